"""Raising a dispute, and deciding it."""
