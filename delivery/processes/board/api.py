"""The API routes of board delivery."""

from delivery.models.board import Batch, BoardIntention, Claim, Shipment
from delivery.processes.board import forms
from portal.api.cases import resource, serializer_of
from portal.api.resources import post, routes
from portal.core.permissions import Permission

urlpatterns = routes(
    {
        **resource(
            BoardIntention,
            Permission.SEE_DELIVERIES,
            [],
            create=post(forms.Offer, serializer_of(BoardIntention)),
        ),
        **resource(Shipment, Permission.SEE_DELIVERIES, ["place", "product", "state"]),
        **resource(Batch, Permission.SEE_INSPECTIONS, ["state"]),
        **resource(Claim, Permission.SEE_DELIVERIES, ["kind", "state"]),
    }
)
