"""Months of random, often wrong, business, with the audit after each day (docs/operators/rehearsals.md)."""
