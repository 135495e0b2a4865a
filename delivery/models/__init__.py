from delivery.models.deliveries import BondedPrice, Default, Delivery, MatchRun
from delivery.models.efp import Efp, Proof
from delivery.models.handovers import Deferral, Evidence, Handover, Load
from delivery.models.offers import Ban, Declaration, Expiry, Intent, Obligation, Process

__all__ = [
    "Ban",
    "BondedPrice",
    "Declaration",
    "Default",
    "Deferral",
    "Delivery",
    "Efp",
    "Evidence",
    "Expiry",
    "Handover",
    "Intent",
    "Load",
    "MatchRun",
    "Obligation",
    "Process",
    "Proof",
]
