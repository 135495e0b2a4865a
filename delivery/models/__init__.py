from delivery.models.deliveries import Default, Delivery, MatchRun
from delivery.models.offers import Ban, Declaration, Expiry, Intent, Obligation, Process

__all__ = [
    "Ban",
    "Declaration",
    "Default",
    "Delivery",
    "Expiry",
    "Intent",
    "MatchRun",
    "Obligation",
    "Process",
]
