"""The actions of board delivery."""

from delivery.board.forms.base import rules_of
from delivery.board.forms.offer import Offer
from delivery.board.forms.parts import BATCH, CLAIM
from delivery.board.forms.shipment import SHIPMENT

__all__ = ["BATCH", "CLAIM", "SHIPMENT", "Offer", "rules_of"]
