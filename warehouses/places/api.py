"""The API routes of places and their standards, most of which need no sign-in."""

from datetime import date
from typing import Any

from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import mixins, serializers, viewsets
from rest_framework.permissions import AllowAny
from rest_framework.request import Request
from rest_framework.response import Response

from portal.api.cases import resource
from portal.api.resources import Listing, Resource, RowSerializer, routes
from portal.core import clock
from portal.core.permissions import Permission
from portal.core.rules import Rulebook
from portal.files import cells
from rulebook.standards import LOAD_IN, STAGES
from warehouses import models
from warehouses.goods.standards import standard_of
from warehouses.models import Designation, Place


class DesignationSerializer(RowSerializer):
    class Meta:
        model = Designation
        fields = [
            "product",
            "premium",
            "capacity_lots",
            "daily_speed",
            "load_in_cap",
            "load_out_cap",
            "service_cap",
        ]


class PlaceSerializer(RowSerializer):
    designations = DesignationSerializer(many=True)

    class Meta:
        model = Place
        fields = ["code", "name", "name_en", "kind", "group", "takes_bonded", "designations"]


class BrandSerializer(RowSerializer):
    class Meta:
        model = models.Brand
        fields = ["code", "product", "name", "manufacturer", "premium", "is_active"]


class BandSerializer(serializers.Serializer):
    start = serializers.CharField()
    end = serializers.CharField()
    premium = serializers.CharField()
    deduction_percent = serializers.CharField()
    step = serializers.CharField(allow_null=True)
    steps = serializers.CharField(help_text="completed, begun, or empty for pro rata")
    includes_start = serializers.BooleanField()
    adds_weight = serializers.BooleanField()
    awaits = serializers.CharField(help_text="The parameter of a premium that is not yet announced")
    assumed = serializers.BooleanField()
    text = serializers.CharField(source="label")


class ChoiceSerializer(serializers.Serializer):
    value = serializers.CharField()
    name = serializers.CharField()
    allowed = serializers.BooleanField()
    premium = serializers.CharField()
    awaits = serializers.CharField()


class QualityClassSerializer(serializers.Serializer):
    name = serializers.CharField()
    terms = serializers.CharField()
    premium = serializers.CharField()
    awaits = serializers.CharField()


class LadderSerializer(serializers.Serializer):
    code = serializers.CharField()
    name = serializers.CharField()
    classes = QualityClassSerializer(many=True)
    article = serializers.CharField()
    assumed = serializers.BooleanField()


class IndicatorSerializer(serializers.Serializer):
    code = serializers.CharField()
    name = serializers.CharField()
    unit = serializers.CharField()
    minimum = serializers.CharField(allow_null=True)
    maximum = serializers.CharField(allow_null=True)
    error_margin = serializers.CharField(allow_null=True)
    bands = BandSerializer(many=True)
    optional = serializers.BooleanField()
    article = serializers.CharField()
    example = serializers.BooleanField()
    above = serializers.CharField(allow_null=True)
    below = serializers.CharField(allow_null=True)
    limits = serializers.CharField()
    seasons = serializers.CharField(allow_null=True)
    choices = ChoiceSerializer(many=True)
    shares = serializers.ListField(child=serializers.CharField())
    ladders = LadderSerializer(many=True)


class Standards(viewsets.ViewSet):
    permission_classes = [AllowAny]
    lookup_url_kwarg = "product"

    @extend_schema(
        responses=IndicatorSerializer(many=True),
        parameters=[
            OpenApiParameter("product", str, "path"),
            OpenApiParameter("stage", str, enum=list(STAGES)),
            OpenApiParameter("day", date),
        ],
    )
    def retrieve(self, request: Request, product: str) -> Response:
        query = request.query_params
        day = cells.read_date(query["day"]) if query.get("day") else clock.today()
        standard = standard_of(Rulebook(clock.today()).of_goods(product), query.get("stage", LOAD_IN), day)
        return Response(IndicatorSerializer(standard.values(), many=True).data)


class StockLevelSerializer(RowSerializer):
    class Meta:
        model = models.StockLevel
        fields = ["day", "place", "product", "bonded", "lots", "change"]


class ReceiptReport(mixins.ListModelMixin, viewsets.GenericViewSet):
    permission_classes = [AllowAny]
    queryset = models.StockLevel.objects.all()
    serializer_class = StockLevelSerializer
    filterset_fields = ["day", "place", "product"]


class PublicPointSerializer(RowSerializer):
    name = serializers.CharField(source="label")

    class Meta:
        model = models.PickupPoint
        fields = ["number", "name", "product", "dynamic", "premium"]


class PublicPlaceSerializer(PlaceSerializer):
    operator = serializers.CharField(source="operator.local_name")
    points = PublicPointSerializer(many=True)

    class Meta:
        model = Place
        fields = ["code", "name", "name_en", "kind", "operator", "designations", "points"]


class PublicPlaces(viewsets.ReadOnlyModelViewSet):
    permission_classes = [AllowAny]
    queryset = Place.objects.select_related("operator").prefetch_related("designations", "points")
    serializer_class = PublicPlaceSerializer
    lookup_url_kwarg = "code"
    lookup_value_regex = "[A-Za-z0-9_-]+"
    filterset_fields = ["kind"]


class PublicBrands(mixins.ListModelMixin, viewsets.GenericViewSet):
    permission_classes = [AllowAny]
    queryset = models.Brand.objects.filter(is_active=True)
    serializer_class = BrandSerializer
    filterset_fields = ["product"]


class Places(Resource):
    serializer_class = PlaceSerializer
    filterset_fields = ["kind", "group"]

    def get_queryset(self) -> Any:
        return super().get_queryset().prefetch_related("designations")


class Brands(Listing):
    serializer_class = BrandSerializer
    filterset_fields = ["product"]


urlpatterns = routes(
    {
        "places": Places,
        "brands": Brands,
        **resource(models.PickupPoint, Permission.SEE_RECEIPTS, ["place", "product"]),
        "public/warehouses": PublicPlaces,
        "public/brands": PublicBrands,
        "public/standards": Standards,
        "public/receipt-report": ReceiptReport,
    }
)
