"""The pages of board delivery."""

from delivery.models.board import Batch, BoardIntention, Claim, Shipment
from delivery.processes.board import forms, views
from portal.core.permissions import Permission
from portal.web.actions import action_path
from portal.web.cases import case_paths
from portal.web.navigation import PROCESSES, Link, add
from rulebook.text import Text

urlpatterns = [
    action_path("board-intentions/new/", forms.Offer, "board-intentions-new"),
    *case_paths(BoardIntention),
    *case_paths(Shipment, (), views.ShipmentList, views.ShipmentPage),
    *case_paths(Batch),
    *case_paths(Claim),
]

add(Link(PROCESSES, 41, Text("Board deliveries"), "shipments", Permission.SEE_DELIVERIES))
