"""The API routes of sellers' intentions and of what members answer under ZCE's rules."""

from typing import Any

from rest_framework import mixins, serializers, viewsets

from delivery.models import Declaration, NoticeAnswer, OptOut, Response
from delivery.processes.zce import forms
from delivery.processes.zce.views import open_to
from portal.api.cases import resource
from portal.api.resources import RowSerializer, routes
from portal.core.permissions import Permission
from portal.web.actions import signed_in


class SellersIntentionSerializer(RowSerializer):
    left = serializers.IntegerField()

    class Meta:
        model = Declaration
        fields = ["number", "contract", "process", "day", "place", "bonded", "fot", "lots", "left", "goods"]


class Intentions(mixins.ListModelMixin, viewsets.GenericViewSet):
    """The sellers' intentions that buyers can respond to now."""

    serializer_class = SellersIntentionSerializer
    permission = Permission.SEE_DELIVERIES
    filterset_fields = ["contract", "place"]

    def get_queryset(self) -> Any:
        if getattr(self, "swagger_fake_view", False):
            return Declaration.objects.none()
        return open_to(signed_in(self.request, self.permission))


urlpatterns = routes(
    {
        "intentions": Intentions,
        **resource(Response, Permission.SEE_DELIVERIES, ["account"], [forms.Respond]),
        **resource(OptOut, Permission.SEE_DELIVERIES, ["contract", "account", "state"], [forms.FileOptOut]),
        **resource(NoticeAnswer, Permission.SEE_DELIVERIES, ["state"]),
    }
)
