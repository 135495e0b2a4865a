"""The API routes of procurements and auctions."""

from django.db.models import F

from delivery.core.api import PublicList
from delivery.models import Allotment, Auction, Bid, Bidder, Remedy
from portal.api.cases import resource, serializer_of
from portal.api.resources import routes
from portal.core.permissions import Permission


class PublicAuctions(PublicList):
    queryset = Auction.objects.annotate(serial=F("pk"))
    serializer_class = serializer_of(Auction)
    filterset_fields = ["contract", "day", "state"]


urlpatterns = routes(
    {
        **resource(Remedy, Permission.SEE_DELIVERIES, ["state"]),
        **resource(Auction, Permission.SEE_DELIVERIES, ["contract", "day", "state"]),
        **resource(Bidder, Permission.SEE_DELIVERIES, ["account", "state"]),
        **resource(Bid, Permission.SEE_DELIVERIES, []),
        **resource(Allotment, Permission.SEE_DELIVERIES, ["seller", "buyer", "state"]),
        "public/auctions": PublicAuctions,
    }
)
