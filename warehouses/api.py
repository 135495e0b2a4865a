"""This app's API routes."""

from functools import cache
from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import decorators, serializers, viewsets
from rest_framework.request import Request
from rest_framework.response import Response

from portal.api.cases import resource
from portal.api.paging import OldestFirst
from portal.api.resources import Listing, Resource, RowSerializer, Working, post, routes
from portal.permissions import Permission
from portal.services import hours
from portal.web.actions import signed_in
from warehouses import models, public_api
from warehouses.forms import disputes, holding, load_ins, load_outs, money, reports
from warehouses.models import Movement, Receipt
from warehouses.selectors import stock
from warehouses.selectors.values import Valuer


class Places(Resource):
    serializer_class = public_api.PlaceSerializer
    filterset_fields = ["kind", "group"]

    def get_queryset(self) -> Any:
        return super().get_queryset().prefetch_related("designations")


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
    create = post(holding.Register, ReceiptSerializer)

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


class Brands(Listing):
    serializer_class = public_api.BrandSerializer
    filterset_fields = ["product"]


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


class CustomsNoticeSerializer(RowSerializer):
    class Meta:
        model = models.Clearance
        fields = ["number", "notified_at", "notice"]


class CustomsNotices(Listing):
    """What the exchange has told customs, for a link to its system to collect."""

    serializer_class = CustomsNoticeSerializer
    permission = Permission.REVIEW

    def get_queryset(self) -> Any:
        return super().get_queryset().exclude(notified_at=None)


class CodeSerializer(serializers.Serializer):
    load_out = serializers.CharField()
    code = serializers.CharField()
    tries = serializers.IntegerField()


_SEE, _GOODS = Permission.SEE_RECEIPTS, ["owner", "place", "product"]
_CASE = [*_GOODS, "state"]

urlpatterns = routes(
    {
        "places": Places,
        "brands": Brands,
        "receipts": Receipts,
        "receipt-movements": Movements,
        "customs-notices": CustomsNotices,
        "margin-values": MarginValues,
        **public_api.RESOURCES,
        **resource(models.LoadIn, _SEE, _CASE, (*load_ins.NEW, *load_ins.LOAD_IN)),
        **resource(models.Paper, _SEE, [*_CASE, "subject"], load_ins.PAPER),
        **resource(models.Truck, _SEE, [*_CASE, "day"], load_outs.TRUCK),
        **resource(
            models.Inspection,
            Permission.SEE_INSPECTIONS,
            [*_CASE, "subject", "purpose"],
            [reports.SendReport],
        ),
        **resource(models.Hold, _SEE, [*_CASE, "kind"], (*holding.NEW_HOLDS, *holding.HOLD)),
        **resource(models.Transfer, _SEE, [*_CASE, "buyer"], (*holding.NEW_TRANSFERS, *holding.TRANSFER)),
        **resource(models.Certificate, Permission.SEE_DELIVERIES, ["account", "state"], holding.CERTIFICATE),
        **resource(
            models.LoadOut,
            _SEE,
            _CASE,
            (load_outs.Deregister, *load_outs.LOAD_OUT, *disputes.ON_LOAD_OUT),
            code=post(load_outs.GetCode, CodeSerializer, "code"),
        ),
        **resource(models.Appointment, _SEE, [*_CASE, "day"], load_outs.APPOINTMENT),
        **resource(
            models.Pickup,
            _SEE,
            [*_CASE, "day"],
            (load_outs.Admit, *load_outs.PICKUP, disputes.ObjectToMoisture),
        ),
        **resource(models.Clearance, _SEE, _CASE, load_outs.CLEARANCE),
        **resource(models.Sample, _SEE, [*_GOODS, "day"]),
        **resource(models.Dispute, Permission.SEE_DISPUTES, [*_CASE, "kind"], disputes.DISPUTE),
        **resource(models.Fee, _SEE, [*_GOODS, "subject", "kind"]),
        **resource(models.PremiumInvoice, _SEE, [*_CASE, "recipient"], money.PREMIUM_INVOICE),
        **resource(models.PickupPoint, _SEE, ["place", "product"], [money.Quote]),
        **resource(models.StorageBill, _SEE, ["place", "product", "state", "through"], money.STORAGE_BILL),
        **resource(models.StorageCharge, _SEE, [*_GOODS, "due_day"]),
    }
)
