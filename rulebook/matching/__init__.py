"""Matching buyers with places and sellers, from a sealed snapshot."""

from rulebook.matching.matcher import MATCHER_VERSION, Match, Outcome, match
from rulebook.matching.snapshot import Intent, Offer, Snapshot, Stock
from rulebook.matching.verification import broken_rules

__all__ = [
    "MATCHER_VERSION",
    "Intent",
    "Match",
    "Offer",
    "Outcome",
    "Snapshot",
    "Stock",
    "broken_rules",
    "match",
]
