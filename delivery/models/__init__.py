from delivery.models.deliveries import BondedPrice, Default, Delivery, MatchRun
from delivery.models.efp import Efp, Proof
from delivery.models.offers import Ban, Declaration, Expiry, Intent, Obligation, Process

__all__ = [
    "Ban",
    "BondedPrice",
    "Declaration",
    "Default",
    "Delivery",
    "Efp",
    "Expiry",
    "Intent",
    "MatchRun",
    "Obligation",
    "Process",
    "Proof",
]
