"""The portal's own API routes."""

from datetime import date
from typing import Any

from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import decorators, serializers, viewsets
from rest_framework.request import Request
from rest_framework.response import Response

from portal import forms
from portal.api.errors import invalid
from portal.api.resources import Listing, Resource, RowSerializer, file_route, post, routes, single
from portal.core import clock, market
from portal.core.permissions import Permission
from portal.desk import bulk
from portal.desk.api import VIEW_SETS, TodoSerializer
from portal.desk.records import ChooseDay
from portal.market import public_api
from portal.models import Account, AuditEvent, Document, Position, Quote, Reminder, Step
from portal.uploads.api import UploadKinds, Uploads
from portal.web import downloads
from portal.web.actions import signed_in


class AccountSerializer(RowSerializer):
    name = serializers.CharField(source="client.name")
    kind = serializers.CharField(source="client.kind")

    class Meta:
        model = Account
        fields = ["code", "member", "client", "name", "kind"]


class Accounts(Resource):
    serializer_class = AccountSerializer
    permission = Permission.SEE_DELIVERIES
    related = ["client"]
    filterset_fields = ["member", "client"]


class PositionSerializer(RowSerializer):
    contract = serializers.CharField(source="book.contract_id")
    day = serializers.DateField(source="book.day")

    class Meta:
        model = Position
        fields = ["contract", "day", "account", "side", "opened", "lots"]


class Positions(Listing):
    """The open lots in each contract's latest positions."""

    serializer_class = PositionSerializer
    permission = Permission.SEE_DELIVERIES
    related = ["book"]
    filterset_fields = ["account", "side", "book__contract"]

    def get_queryset(self) -> Any:
        rows = super().get_queryset()
        return (
            rows
            if rows.query.is_empty()
            else rows.filter(book__in=market.latest_books(clock.today()), lots__gt=0)
        )


class QuoteSerializer(RowSerializer):
    class Meta:
        model = Quote
        fields = ["contract", "day", "settle", "volume_lots", "turnover"]


class Quotes(Listing):
    serializer_class = QuoteSerializer
    filterset_fields = ["contract", "day"]


class Todos(Resource):
    serializer_class = TodoSerializer
    filterset_fields = ["state", "kind", "subject"]
    dismiss = post(forms.Dismiss, TodoSerializer, "dismiss")
    dismiss_all = post(bulk.DismissAll, TodoSerializer, "dismiss_all", many=True)
    complete_all = post(bulk.CompleteAll, TodoSerializer, "complete_all", many=True)


class ReminderSerializer(RowSerializer):
    todo = TodoSerializer()

    class Meta:
        model = Reminder
        fields = ["stage", "due_at", "raised_at", "todo"]


class Reminders(Listing):
    serializer_class = ReminderSerializer
    related = ["todo"]
    filterset_fields = ["stage"]


class DocumentSerializer(RowSerializer):
    class Meta:
        model = Document
        fields = ["number", "kind", "title", "subject", "party", "issued_at", "sha256"]


class Documents(Resource):
    serializer_class = DocumentSerializer
    filterset_fields = ["kind", "subject"]
    pdf = file_route("pdf", downloads.document_pdf)

    @extend_schema(
        summary="A day's documents as one zip",
        parameters=[OpenApiParameter("day", date, required=True)],
        responses={(200, "application/zip"): bytes},
    )
    @decorators.action(detail=False, filter_backends=[], pagination_class=None)
    def zip(self, request: Request) -> Any:
        user, form = signed_in(request, self.permission), ChooseDay(request.query_params)
        if not form.is_valid():
            raise invalid(form)
        return downloads.documents_of_day(user, form.cleaned_data["day"])


class AuditEventSerializer(RowSerializer):
    user = serializers.CharField(allow_null=True)

    class Meta:
        model = AuditEvent
        fields = ["at", "user", "key", "action", "subject", "text"]


class AuditEvents(Listing):
    serializer_class = AuditEventSerializer
    related = ["user"]
    filterset_fields = ["action", "subject", "key"]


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


urlpatterns = routes(
    {
        "accounts": Accounts,
        "positions": Positions,
        "quotes": Quotes,
        "todos": Todos,
        "reminders": Reminders,
        "documents": Documents,
        "audit-events": AuditEvents,
        "uploads": Uploads,
        "upload-kinds": UploadKinds,
        "steps": Steps,
        "clock": Clock,
        **VIEW_SETS,
        **public_api.RESOURCES,
    }
)
