"""Delivery places, their standards and what the public sees of them."""
