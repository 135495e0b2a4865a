"""The actions of board delivery."""

from delivery.processes.board.forms.base import rules_of
from delivery.processes.board.forms.offer import Offer
from delivery.processes.board.forms.parts import BATCH, CLAIM
from delivery.processes.board.forms.shipment import SHIPMENT

__all__ = ["BATCH", "CLAIM", "SHIPMENT", "Offer", "rules_of"]
