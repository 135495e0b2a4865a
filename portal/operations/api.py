"""The API routes of alerts, the steps of the day and the clock."""

from drf_spectacular.utils import extend_schema
from rest_framework import serializers, viewsets
from rest_framework.request import Request
from rest_framework.response import Response

from portal.api.resources import Resource, RowSerializer, post, routes, single
from portal.core import clock
from portal.core.permissions import Permission
from portal.models import Step
from portal.operations import alerts, forms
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


class StepSerializer(RowSerializer):
    class Meta:
        model = Step
        fields = ["number", "day", "kind", "contract", "due_at", "state", "report", "finished_at"]


class Steps(Resource):
    serializer_class = StepSerializer
    permission = Permission.RUN_CLOSE
    filterset_fields = ["day", "state", "contract", "kind"]
    retry = post(forms.Retry, StepSerializer, "retry")


class ClockSerializer(serializers.Serializer):
    now = serializers.DateTimeField()
    rehearsal = serializers.BooleanField(default=True)


class Clock(viewsets.ViewSet):
    advance = post(forms.Advance, ClockSerializer, "advance")

    @extend_schema(responses=single(ClockSerializer))
    def list(self, request: Request) -> Response:
        return Response(ClockSerializer({"now": clock.now(), "rehearsal": bool(clock.rehearsal())}).data)


urlpatterns = routes({"alerts": Alerts, "steps": Steps, "clock": Clock})
