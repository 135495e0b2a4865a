from drf_spectacular.utils import extend_schema
from rest_framework import serializers, viewsets
from rest_framework.request import Request
from rest_framework.response import Response

from portal.api.resources import routes
from portal.core.permissions import Permission
from portal.operations import alerts
from portal.web.actions import signed_in


class AlertSerializer(serializers.Serializer):
    name = serializers.ChoiceField(alerts.NAMES)
    text = serializers.CharField()


class Alerts(viewsets.ViewSet):
    """What is wrong just now, such as a late close, a silent beat or a full disk."""

    permission = Permission.RUN_CLOSE

    @extend_schema(responses=AlertSerializer(many=True))
    def list(self, request: Request) -> Response:
        firing = alerts.firing(signed_in(request, self.permission).party_id)
        return Response(AlertSerializer(firing, many=True).data)


urlpatterns = routes({"alerts": Alerts})
