"""The API routes that need no sign-in."""

from django.db.models import F
from rest_framework import mixins, serializers, viewsets
from rest_framework.permissions import AllowAny

from delivery.core import public
from delivery.models import BondedPrice
from portal.api.paging import NewestFirst
from portal.api.resources import RowSerializer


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


RESOURCES = {
    "public/declarations": Published,
    "public/pairings": Pairings,
    "public/bonded-prices": BondedPrices,
}
