"""Deregistered goods on their way out."""
