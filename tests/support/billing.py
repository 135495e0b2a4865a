"""Agreed terms for the invoice of D000001, and what was paid on it."""

TERMS = {"due_day": "2025-05-30", "daily_rate": "0.0001", "note": "Agreed by letter"}


def money(world):
    return tuple(
        world.moved(kind, subject="D000001") for kind in ("late_fee", "vat_compensation", "retention_release")
    )
