"""Contracts, the calendar, positions and quotes."""
