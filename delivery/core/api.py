"""The API routes of what every process of delivery shares."""

from typing import Any

from django.db.models import F
from drf_spectacular.utils import OpenApiParameter, extend_schema, extend_schema_field
from rest_framework import mixins, serializers, viewsets
from rest_framework.permissions import AllowAny
from rest_framework.request import Request
from rest_framework.response import Response

from delivery.core import forms
from delivery.core.views import cash, detail, public, runs
from delivery.models import BondedPrice, Declaration, Default, Delivery, Intent, MatchRun
from portal.api.cases import with_transitions
from portal.api.paging import NewestFirst
from portal.api.resources import (
    LineSerializer,
    Resource,
    RowSerializer,
    file_route,
    money_field,
    post,
    routes,
)
from portal.core.permissions import Permission
from portal.desk.overviews_api import OTHER_PAGES
from portal.web.actions import signed_in


class DeliveryResource(Resource):
    permission = Permission.SEE_DELIVERIES


class DeclarationSerializer(RowSerializer):
    class Meta:
        model = Declaration
        fields = [
            "number",
            "contract",
            "account",
            "process",
            "day",
            "place",
            "bonded",
            "fot",
            "lots",
            "state",
            "reason",
            "goods",
            "automatic",
        ]


class IntentSerializer(RowSerializer):
    class Meta:
        model = Intent
        fields = [
            "number",
            "contract",
            "account",
            "day",
            "first_place",
            "first_bonded",
            "second_place",
            "second_bonded",
            "lots",
            "state",
            "outcome",
        ]


@with_transitions
class Intents(DeliveryResource):
    serializer_class = IntentSerializer
    filterset_fields = ["contract", "account", "day", "state"]
    create = post(forms.FileIntent, IntentSerializer)


class DeliverySerializer(RowSerializer):
    reasons = serializers.SerializerMethodField()

    class Meta:
        model = Delivery
        fields = [
            "number",
            "contract",
            "process",
            "seller",
            "buyer",
            "place",
            "bonded",
            "lots",
            "price",
            "premium",
            "payment",
            "matching_day",
            "handover_day",
            "fot",
            "pay_day",
            "state",
            "delivered_lots",
            "defaulted_lots",
            "settled_quantity",
            "settled_payment",
            "seller_paid_on",
            "working",
            "reasons",
        ]

    @extend_schema_field(LineSerializer(many=True))
    def get_reasons(self, delivery: Delivery) -> list[dict[str, Any]]:
        return [line.shown() for line in detail.reasons_for(self.context["request"].user, delivery)]


@with_transitions
class Deliveries(DeliveryResource):
    serializer_class = DeliverySerializer
    filterset_fields = ["contract", "seller", "buyer", "state", "matching_day", "handover_day", "run"]


class DefaultSerializer(RowSerializer):
    subject = serializers.CharField()

    class Meta:
        model = Default
        fields = [
            "number",
            "subject",
            "contract",
            "day",
            "seller",
            "buyer",
            "cause",
            "buyer_at_fault",
            "seller_at_fault",
            "lots",
            "amount",
            "working",
        ]


class Defaults(DeliveryResource):
    serializer_class = DefaultSerializer
    filterset_fields = ["contract", "day", "cause", "delivery"]


class MatchRunSerializer(RowSerializer):
    class Meta:
        model = MatchRun
        fields = [
            "number",
            "contract",
            "process",
            "day",
            "price",
            "sha256",
            "matcher_version",
            "pairs",
            "lower_bound",
            "place_pairs",
            "place_lower_bound",
        ]


class MatchRuns(Resource):
    serializer_class = MatchRunSerializer
    permission = Permission.RUN_CLOSE
    filterset_fields = ["contract", "day"]
    snapshot = file_route("snapshot", runs.snapshot_file)


class MatchPreviews(viewsets.ViewSet):
    """A contract's next match as it would come out now, in the form that `manage.py match --json` prints."""

    permission = Permission.RUN_CLOSE
    lookup_url_kwarg = "number"

    @extend_schema(responses=dict, parameters=[OpenApiParameter("number", str, "path")])
    def retrieve(self, request: Request, number: str) -> Response:
        return Response(runs.previewed(signed_in(request, self.permission), number)[1].to_json())


class BillSerializer(serializers.Serializer):
    number = serializers.CharField()
    day = serializers.DateField()
    estimate = serializers.BooleanField()
    owed = money_field()
    short = money_field()
    cost = money_field()


class ChargeSerializer(serializers.Serializer):
    subject = serializers.CharField()
    day = serializers.DateField()
    account = serializers.CharField()
    kind = serializers.CharField()
    amount = money_field()


class UnmatchedSerializer(serializers.Serializer):
    contract = serializers.CharField()
    account = serializers.CharField()
    lots = serializers.IntegerField()
    day = serializers.DateField(help_text="The earliest day on which the payment could fall due.")
    amount = serializers.DecimalField(max_digits=18, decimal_places=2, allow_null=True)


class ForecastSerializer(serializers.Serializer):
    exchange = serializers.CharField()
    funds = money_field()
    due = money_field()
    to_deposit = money_field()
    cost = money_field()
    bills = BillSerializer(many=True)
    charges = ChargeSerializer(many=True, help_text="All else that the closes will take. `due` includes it.")
    unmatched = UnmatchedSerializer(
        many=True, help_text="Long positions not yet matched. `due` leaves them out."
    )
    unmatched_estimate = money_field()


class CashDue(viewsets.ViewSet):
    permission = Permission.PAY

    @extend_schema(responses=ForecastSerializer(many=True))
    def list(self, request: Request) -> Response:
        return Response(
            ForecastSerializer(cash.forecasts(signed_in(request, self.permission)), many=True).data
        )


class _BySerial(NewestFirst):
    ordering = "-serial"


class PublicList(mixins.ListModelMixin, viewsets.GenericViewSet):
    permission_classes = [AllowAny]
    pagination_class = _BySerial


class PublishedSerializer(serializers.Serializer):
    day = serializers.DateField()
    contract = serializers.CharField()
    process = serializers.CharField()
    place = serializers.CharField()
    bonded = serializers.BooleanField()
    lots = serializers.IntegerField(source="total")


class Published(PublicList):
    queryset = public.declarations()
    serializer_class = PublishedSerializer
    filterset_fields = ["contract", "day"]


class PairingSerializer(serializers.Serializer):
    contract = serializers.CharField()
    matching_day = serializers.DateField()
    buying_member = serializers.CharField()
    lots = serializers.IntegerField(source="total")
    selling_member = serializers.CharField()
    price = serializers.DecimalField(14, 4, source="settlement_price")


class Pairings(PublicList):
    queryset = public.pairings()
    serializer_class = PairingSerializer
    filterset_fields = ["contract", "matching_day"]


class BondedPriceSerializer(RowSerializer):
    class Meta:
        model = BondedPrice
        fields = [
            "contract",
            "process",
            "day",
            "settlement_price",
            "price",
            "vat_rate",
            "duty_rate",
            "working",
            "premiums",
        ]


class BondedPrices(PublicList):
    queryset = BondedPrice.objects.annotate(serial=F("pk"))
    serializer_class = BondedPriceSerializer
    filterset_fields = ["contract", "day", "process"]


OTHER_PAGES[Delivery] = detail.overview


urlpatterns = routes(
    {
        "intents": Intents,
        "deliveries": Deliveries,
        "defaults": Defaults,
        "match-runs": MatchRuns,
        "match-previews": MatchPreviews,
        "cash-due": CashDue,
        "public/declarations": Published,
        "public/pairings": Pairings,
        "public/bonded-prices": BondedPrices,
    }
)
