"""The API routes of EFPs."""

from typing import Any

from django.db.models import F
from rest_framework import serializers

from delivery.core.api import PublicList
from delivery.models import Efp, EfpIntention, Proof
from delivery.processes.efp import forms, views
from portal.api.cases import resource
from portal.api.resources import RowSerializer, routes
from portal.core.permissions import Permission


class EfpTotalSerializer(serializers.Serializer):
    day = serializers.DateField()
    contract = serializers.CharField()
    goods = serializers.CharField()
    bonded = serializers.BooleanField()
    count = serializers.IntegerField()
    lots = serializers.IntegerField(source="total")


class EfpTotals(PublicList):
    queryset = views.totals_done()
    serializer_class = EfpTotalSerializer
    filterset_fields = ["contract", "day"]


class PublicEfpIntentionSerializer(RowSerializer):
    class Meta:
        model = EfpIntention
        fields = ["contract", "side", "lots", "terms", "contact", "last_day"]


class PublicEfpIntentions(PublicList):
    serializer_class = PublicEfpIntentionSerializer
    filterset_fields = ["contract", "side"]

    def get_queryset(self) -> Any:
        if getattr(self, "swagger_fake_view", False):
            return EfpIntention.objects.none()
        return views.published_intentions().annotate(serial=F("pk"))


urlpatterns = routes(
    {
        **resource(EfpIntention, Permission.SEE_DELIVERIES, ["contract", "state"], [forms.Publish]),
        **resource(
            Efp, Permission.SEE_DELIVERIES, ["contract", "seller", "buyer", "day", "state"], [forms.Propose]
        ),
        **resource(Proof, Permission.SEE_DELIVERIES, ["kind"]),
        "public/efps": EfpTotals,
        "public/efp-intentions": PublicEfpIntentions,
    }
)
