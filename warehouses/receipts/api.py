"""The API routes of receipts, and of what is done with them while they are held."""

from functools import cache
from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import decorators, serializers, viewsets
from rest_framework.request import Request
from rest_framework.response import Response

from portal.api.cases import resource
from portal.api.paging import OldestFirst
from portal.api.resources import Listing, Resource, RowSerializer, Working, post, routes
from portal.core import hours
from portal.core.permissions import Permission
from portal.web.actions import signed_in
from warehouses import models
from warehouses.goods import stock
from warehouses.goods.filters import OF_CASE, OF_GOODS
from warehouses.models import Movement, Receipt
from warehouses.receipts import forms
from warehouses.receipts.values import Valuer


class ReceiptSerializer(RowSerializer):
    product = serializers.CharField(source="registration.product")
    place = serializers.CharField(source="registration.place_id")
    bonded = serializers.BooleanField(source="registration.bonded")
    batch = serializers.CharField(source="registration")
    brand = serializers.CharField(source="registration.brand")
    brand_premium = serializers.DecimalField(14, 4, source="registration.brand_premium")
    quality_premium = serializers.DecimalField(14, 4, source="registration.quality_premium")
    produced_on = serializers.DateField(source="registration.produced_on", allow_null=True)
    expires_on = serializers.DateField(source="registration.expires_on", allow_null=True)

    class Meta:
        model = Receipt
        fields = [
            "number",
            "units",
            "product",
            "place",
            "bonded",
            "owner",
            "lots",
            "held_for",
            "deregistered",
            "batch",
            "brand",
            "brand_premium",
            "quality_premium",
            "produced_on",
            "expires_on",
        ]


class MovementSerializer(RowSerializer):
    class Meta:
        model = Movement
        fields = ["at", "kind", "units", "lots", "owner", "subject"]


class Receipts(Resource):
    serializer_class = ReceiptSerializer
    permission = Permission.SEE_RECEIPTS
    related = ["registration"]
    filterset_fields = ["owner", "held_for", "deregistered"]
    create = post(forms.Register, ReceiptSerializer)

    @extend_schema(responses=MovementSerializer(many=True))
    @decorators.action(detail=True, pagination_class=OldestFirst, filter_backends=[])
    def history(self, request: Request, number: str) -> Response:
        """The whole chain of title. A member reads the owner only where that was its own client."""
        page: Any = self.paginate_queryset(stock.chain_of_title(self.get_object()))
        movements = stock.as_read_by(signed_in(request, self.permission), page)
        return self.get_paginated_response(MovementSerializer(movements, many=True).data)


class Movements(Listing):
    serializer_class = MovementSerializer
    permission = Permission.SEE_RECEIPTS
    filterset_fields = ["owner", "subject", "kind"]


class MarginValueSerializer(serializers.Serializer):
    hold = serializers.CharField()
    owner = serializers.CharField()
    value = serializers.DecimalField(18, 2, allow_null=True)
    working = Working()


class MarginValues(viewsets.GenericViewSet):
    """What each hold that is in force as margin is worth, for the clearing system. Null where a quote is missing."""

    serializer_class = MarginValueSerializer
    permission = Permission.SEE_DELIVERIES
    pagination_class = OldestFirst
    filter_backends = []

    def list(self, request: Request) -> Response:
        holds = models.Hold.objects.restrict(signed_in(request, self.permission)).filter(
            kind=models.Hold.Kind.MARGIN, state__in=models.Hold.IN_FORCE
        )
        valuer = cache(lambda exchange: Valuer(hours.current(exchange)))
        rows = []
        for hold in self.paginate_queryset(holds) or ():
            value, working = valuer(hold.exchange_id).margin_value(hold)
            rows.append({"hold": hold.number, "owner": hold.owner_id, "value": value, "working": working})
        return self.get_paginated_response(MarginValueSerializer(rows, many=True).data)


urlpatterns = routes(
    {
        "receipts": Receipts,
        "receipt-movements": Movements,
        "margin-values": MarginValues,
        **resource(models.Hold, Permission.SEE_RECEIPTS, [*OF_CASE, "kind"], forms.NEW_HOLDS),
        **resource(models.Transfer, Permission.SEE_RECEIPTS, [*OF_CASE, "buyer"], forms.NEW_TRANSFERS),
        **resource(
            models.Certificate, Permission.SEE_DELIVERIES, ["account", "state"], [forms.FileCertificate]
        ),
        **resource(models.Fee, Permission.SEE_RECEIPTS, [*OF_GOODS, "subject", "kind"]),
        **resource(models.PremiumInvoice, Permission.SEE_RECEIPTS, [*OF_CASE, "recipient"]),
        **resource(models.StorageBill, Permission.SEE_RECEIPTS, ["place", "product", "state", "through"]),
        **resource(models.StorageCharge, Permission.SEE_RECEIPTS, [*OF_GOODS, "due_day"]),
    }
)
