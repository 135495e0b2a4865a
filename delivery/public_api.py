"""The API routes that need no sign-in."""

from typing import Any

from django.db.models import F
from rest_framework import mixins, serializers, viewsets
from rest_framework.permissions import AllowAny

from delivery.models import (
    Auction,
    BondedPrice,
    EfpIntention,
)
from delivery.selectors import public
from portal.api.cases import serializer_of
from portal.api.paging import NewestFirst
from portal.api.resources import (
    RowSerializer,
)


class _BySerial(NewestFirst):
    ordering = "-serial"


class _Public(mixins.ListModelMixin, viewsets.GenericViewSet):
    permission_classes = [AllowAny]
    pagination_class = _BySerial


class PublishedSerializer(serializers.Serializer):
    day = serializers.DateField()
    contract = serializers.CharField()
    process = serializers.CharField()
    place = serializers.CharField()
    bonded = serializers.BooleanField()
    lots = serializers.IntegerField(source="total")


class Published(_Public):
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


class Pairings(_Public):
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


class BondedPrices(_Public):
    queryset = BondedPrice.objects.annotate(serial=F("pk"))
    serializer_class = BondedPriceSerializer
    filterset_fields = ["contract", "day", "process"]


class EfpTotalSerializer(serializers.Serializer):
    day = serializers.DateField()
    contract = serializers.CharField()
    goods = serializers.CharField()
    bonded = serializers.BooleanField()
    count = serializers.IntegerField()
    lots = serializers.IntegerField(source="total")


class EfpTotals(_Public):
    queryset = public.efps()
    serializer_class = EfpTotalSerializer
    filterset_fields = ["contract", "day"]


class LadingIntentTotalSerializer(serializers.Serializer):
    day = serializers.DateField()
    contract = serializers.CharField()
    place = serializers.CharField()
    lots = serializers.IntegerField(source="total")


class LadingIntentTotals(_Public):
    queryset = public.lading_intents()
    serializer_class = LadingIntentTotalSerializer
    filterset_fields = ["contract", "day"]


class PublicAuctions(_Public):
    queryset = Auction.objects.annotate(serial=F("pk"))
    serializer_class = serializer_of(Auction)
    filterset_fields = ["contract", "day", "state"]


class PublicEfpIntentionSerializer(RowSerializer):
    class Meta:
        model = EfpIntention
        fields = ["contract", "side", "lots", "terms", "contact", "last_day"]


class PublicEfpIntentions(_Public):
    serializer_class = PublicEfpIntentionSerializer
    filterset_fields = ["contract", "side"]

    def get_queryset(self) -> Any:
        return (
            EfpIntention.objects.none()
            if getattr(self, "swagger_fake_view", False)
            else public.efp_intentions().annotate(serial=F("pk"))
        )


RESOURCES = {
    "public/declarations": Published,
    "public/pairings": Pairings,
    "public/bonded-prices": BondedPrices,
    "public/efps": EfpTotals,
    "public/lading-intents": LadingIntentTotals,
    "public/efp-intentions": PublicEfpIntentions,
    "public/auctions": PublicAuctions,
}
