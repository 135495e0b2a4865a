"""The delivery rules as data and pure functions."""
