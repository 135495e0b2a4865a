"""The API routes of bill-of-lading delivery."""

from rest_framework import serializers

from delivery.core.api import PublicList
from delivery.models import Application, Lading, LadingPaper
from delivery.processes.lading import applications, intent_forms
from portal.api.cases import resource
from portal.api.resources import routes
from portal.core.permissions import Permission


class LadingIntentTotalSerializer(serializers.Serializer):
    day = serializers.DateField()
    contract = serializers.CharField()
    place = serializers.CharField()
    lots = serializers.IntegerField(source="total")


class LadingIntentTotals(PublicList):
    queryset = applications.published_totals()
    serializer_class = LadingIntentTotalSerializer
    filterset_fields = ["contract", "day"]


urlpatterns = routes(
    {
        **resource(
            Application,
            Permission.SEE_DELIVERIES,
            ["contract", "account", "side", "day", "state"],
            intent_forms.APPLICATION,
        ),
        **resource(Lading, Permission.SEE_HANDOVERS, ["place", "state"]),
        **resource(LadingPaper, Permission.SEE_HANDOVERS, ["kind"]),
        "public/lading-intents": LadingIntentTotals,
    }
)
