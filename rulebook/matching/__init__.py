"""Matching buyers with places and sellers, from a sealed snapshot."""

from rulebook.matching.matcher import MATCHER_VERSION, Match, Outcome, match
from rulebook.matching.snapshot import Answer, Intent, Offer, Request, Response, Snapshot, Stock
from rulebook.matching.verification import broken_rules

__all__ = [
    "MATCHER_VERSION",
    "Answer",
    "Intent",
    "Match",
    "Offer",
    "Outcome",
    "Request",
    "Response",
    "Snapshot",
    "Stock",
    "broken_rules",
    "match",
]
