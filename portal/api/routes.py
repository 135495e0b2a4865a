"""The portal's own API routes."""

from dataclasses import asdict
from typing import Any

from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import mixins, serializers, viewsets
from rest_framework.permissions import AllowAny
from rest_framework.request import Request
from rest_framework.response import Response

from portal import clock, forms
from portal.api.resources import Listing, Resource, RowSerializer, Working, file_route, post, routes, single
from portal.api.uploads import UploadKinds, Uploads
from portal.models import Account, AuditEvent, Document, Position, Quote, Reminder, Step, Todo
from portal.permissions import Permission
from portal.selectors import market
from portal.selectors.rules import Rulebook
from portal.views import editions
from portal.web import downloads
from rulebook import calculators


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
    filterset_fields = ["account", "side"]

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


class TodoSerializer(RowSerializer):
    class Meta:
        model = Todo
        fields = [
            "number",
            "kind",
            "subject",
            "title",
            "consequence",
            "due_at",
            "amount",
            "optional",
            "state",
            "url",
        ]


class Todos(Resource):
    serializer_class = TodoSerializer
    filterset_fields = ["state", "kind", "subject"]
    dismiss = post(forms.Dismiss, TodoSerializer, "dismiss")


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


class AuditEventSerializer(RowSerializer):
    user = serializers.CharField(allow_null=True)

    class Meta:
        model = AuditEvent
        fields = ["at", "user", "action", "subject", "text"]


class AuditEvents(Listing):
    serializer_class = AuditEventSerializer
    related = ["user"]
    filterset_fields = ["action", "subject"]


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


class TimetableSerializer(serializers.Serializer):
    contract = serializers.CharField()
    first_trading_day = serializers.DateField()
    last_rolling_day = serializers.DateField(allow_null=True)
    last_trading_day = serializers.DateField()
    submission_day = serializers.DateField()
    matching_day = serializers.DateField()
    last_delivery_day = serializers.DateField()
    provisional = serializers.BooleanField()


class Timetables(viewsets.ViewSet):
    permission_classes = [AllowAny]
    lookup_url_kwarg = "contract"

    @extend_schema(responses=TimetableSerializer, parameters=[OpenApiParameter("contract", str, "path")])
    def retrieve(self, request: Request, contract: str) -> Response:
        rules = Rulebook(clock.today()).of_code(contract)
        return Response(TimetableSerializer({"contract": rules.code, **asdict(rules.timetable)}).data)


class RuleSerializer(serializers.Serializer):
    value = serializers.CharField()
    article = serializers.CharField()
    assumed = serializers.BooleanField()


class ComparedRuleSerializer(serializers.Serializer):
    subject = serializers.CharField()
    name = serializers.CharField()
    title = serializers.CharField()
    differs = serializers.BooleanField()
    left = RuleSerializer(allow_null=True)
    right = RuleSerializer(allow_null=True)


class Editions(viewsets.ViewSet):
    """A product's rules under two editions."""

    permission_classes = [AllowAny]

    @extend_schema(
        responses=ComparedRuleSerializer(many=True),
        parameters=[OpenApiParameter(name, str) for name in ("product", "left", "right")],
    )
    def list(self, request: Request) -> Response:
        rows = [
            {"subject": subject, "name": row.name, "title": row.label, "differs": row.differs}
            | {
                side: one and {"value": value, "article": one.article, "assumed": one.assumed}
                for side, (one, value) in zip(("left", "right"), row.cells, strict=True)
            }
            for subject, own in editions.compared(request.query_params)["subjects"]
            for row in own
        ]
        return Response(ComparedRuleSerializer(rows, many=True).data)


class CalculationRequestSerializer(serializers.Serializer):
    calculator = serializers.ChoiceField(list(calculators.CALCULATORS))
    inputs = serializers.DictField()


class CalculationSerializer(serializers.Serializer):
    result = serializers.CharField()
    assumed = serializers.BooleanField()
    working = Working()


class Calculations(viewsets.ViewSet):
    permission_classes = [AllowAny]

    @extend_schema(request=CalculationRequestSerializer, responses={200: CalculationSerializer})
    def create(self, request: Request) -> Response:
        return Response(calculators.shown(calculators.calculate(request.data, Rulebook(clock.today()))))


class VerificationSerializer(RowSerializer):
    class Meta:
        model = Document
        fields = ["number", "kind", "title", "issued_at", "sha256"]


class Verifications(mixins.RetrieveModelMixin, viewsets.GenericViewSet):
    """A document by the token in its QR code. A file is the original if it has this SHA-256."""

    permission_classes = [AllowAny]
    queryset = Document.objects.all()
    serializer_class = VerificationSerializer
    lookup_field, lookup_value_regex = "token", "[A-Za-z0-9_-]+"
    filter_backends = []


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
        "public/documents": Verifications,
        "public/editions": Editions,
        "public/timetables": Timetables,
        "public/calculations": Calculations,
    }
)
