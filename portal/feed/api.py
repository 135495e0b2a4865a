"""The route of the feed of events."""

from typing import Any

from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import serializers, viewsets
from rest_framework.request import Request
from rest_framework.response import Response

from portal.api.resources import RowSerializer, routes, single
from portal.core.permissions import Permission
from portal.desk.records_api import DocumentSerializer, TodoSerializer
from portal.feed import publishing, reading
from portal.models import AuditEvent, Event
from portal.web.actions import signed_in


class RecordSerializer(RowSerializer):
    """It names no user, because the other side reads it too."""

    class Meta:
        model = AuditEvent
        fields = ["action", "text"]


class EventSerializer(RowSerializer):
    cursor = serializers.SerializerMethodField()
    todo = TodoSerializer(allow_null=True, help_text="As it stands now.")
    document = DocumentSerializer(allow_null=True)
    record = RecordSerializer(source="audit", allow_null=True)

    class Meta:
        model = Event
        fields = ["cursor", "type", "at", "subject", "state", "todo", "document", "record"]

    @extend_schema_field(str)
    def get_cursor(self, event: Event) -> str:
        return reading.cursor_of(event)


class FeedSerializer(serializers.Serializer):
    results = EventSerializer(many=True)
    cursor = serializers.CharField(help_text="Send it with the next poll.")
    more = serializers.BooleanField(help_text="Whether to poll again at once.")


class PollSerializer(serializers.Serializer):
    cursor = serializers.CharField(
        default=reading.START, help_text="From the last answer or event; or `start`, or `latest`."
    )
    limit = serializers.IntegerField(default=100, min_value=1, max_value=1000)


class Events(viewsets.ViewSet):
    """What has happened that concerns the firm, oldest first. Following the cursor never skips an event."""

    permission = Permission.SIGNED_IN

    @extend_schema(parameters=[PollSerializer], responses=single(FeedSerializer))
    def list(self, request: Request) -> Response:
        user = signed_in(request, self.permission)
        poll: Any = PollSerializer(data=request.query_params)
        poll.is_valid(raise_exception=True)
        # The worker does the same at each tick, and clears what a peak day's close leaves.
        publishing.publish_batch()
        return Response(FeedSerializer(reading.page(user, **poll.validated_data)).data)


urlpatterns = routes({"events": Events})
