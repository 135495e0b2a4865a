"""This app's API routes."""

from typing import Any

from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import decorators, serializers, viewsets
from rest_framework.request import Request
from rest_framework.response import Response

from invoicing.forms.funds import RecordFunds
from invoicing.forms.statements import ChooseStatement
from invoicing.models import Billing, CloseOut, Entry, FundsRequest, Invoice, Leg, Terms
from invoicing.selectors import balances
from invoicing.selectors.statements import Statement
from invoicing.services import statements
from invoicing.services.invoices import pass_invoice
from invoicing.services.terms import propose
from invoicing.statement_sheet import statement_sheet
from portal.api.cases import with_transitions
from portal.api.errors import invalid
from portal.api.resources import (
    Listing,
    Resource,
    RowSerializer,
    WithWarnings,
    Working,
    file_route,
    money_field,
    post,
    routes,
    single,
)
from portal.core import hours
from portal.core.permissions import Permission
from portal.files.cells import read_date
from portal.web import downloads
from portal.web.actions import signed_in
from portal.web.transitions import form_of


class MoneyResource(Resource):
    permission = Permission.SEE_MONEY


class EntrySerializer(RowSerializer):
    class Meta:
        model = Entry
        fields = ["number", "day", "kind", "subject", "amount", "working"]


@with_transitions
class Entries(Resource):
    serializer_class = EntrySerializer
    permission = Permission.KEEP_LEDGER
    filterset_fields = ["day", "kind", "subject"]


class LegSerializer(RowSerializer):
    entry = serializers.CharField()
    kind = serializers.CharField(source="entry.kind")
    subject = serializers.CharField(source="entry.subject")
    working = Working(source="entry.working")

    class Meta:
        model = Leg
        fields = ["entry", "day", "kind", "subject", "party", "account", "pot", "amount", "working"]


class Ledger(Listing):
    """Movements in the accounts of the user's firm."""

    serializer_class = LegSerializer
    permission = Permission.SEE_MONEY
    related = ["entry"]
    filterset_fields = ["day", "pot", "party", "account", "entry", "entry__subject"]


class FundsRequestSerializer(WithWarnings, RowSerializer):
    class Meta:
        model = FundsRequest
        fields = ["number", "member", "kind", "amount", "bank_reference", "state", "reason", "warnings"]


@with_transitions
class FundsRequests(MoneyResource):
    serializer_class = FundsRequestSerializer
    filterset_fields = ["member", "state"]
    create = post(RecordFunds, FundsRequestSerializer)


class InvoiceSerializer(WithWarnings, RowSerializer):
    status = serializers.CharField(
        help_text="As `state`, but `void` where the payment came out lower than the invoice, and `unanswered` "
        "where the invoicing ended first."
    )

    class Meta:
        model = Invoice
        fields = [
            "number",
            "billing",
            "serial",
            "amount",
            "state",
            "passed_on",
            "reason",
            "file_sha256",
            "status",
            "total",
            "warnings",
        ]


@with_transitions
class Invoices(MoneyResource):
    serializer_class = InvoiceSerializer
    related = ["billing"]
    filterset_fields = ["billing", "state"]
    file = file_route("file", downloads.attachment)


class TermsSerializer(WithWarnings, RowSerializer):
    class Meta:
        model = Terms
        fields = [
            "number",
            "billing",
            "proposer",
            "due_day",
            "daily_rate",
            "vat_waived",
            "note",
            "state",
            "ending",
            "warnings",
        ]


@with_transitions
class InvoiceTerms(MoneyResource):
    serializer_class = TermsSerializer
    filterset_fields = ["billing", "state"]


class BillingSerializer(RowSerializer):
    late_fee = serializers.DecimalField(18, 2, source="late_fee_paid", read_only=True)

    class Meta:
        model = Billing
        fields = [
            "number",
            "contract",
            "seller",
            "buyer",
            "kind",
            "leg",
            "withheld",
            "amount",
            "due_day",
            "details",
            "state",
            "late_fee",
            "daily_rate",
            "vat_waived",
            "excused_days",
        ]


@with_transitions
class Billings(MoneyResource):
    """The invoicing of a delivery, under the delivery's number."""

    serializer_class = BillingSerializer
    filterset_fields = ["contract", "seller", "buyer", "state"]
    invoices = post(form_of(pass_invoice), InvoiceSerializer, "invoices")
    terms = post(form_of(propose), TermsSerializer, "terms")


class CloseOutSerializer(RowSerializer):
    class Meta:
        model = CloseOut
        fields = ["day", "account", "contract", "side", "lots", "price", "previous_price", "profit"]


class CloseOuts(Listing):
    """Positions that delivery closed, with the profit or loss for the clearing system to book."""

    serializer_class = CloseOutSerializer
    permission = Permission.SEE_MONEY
    filterset_fields = ["day", "account", "contract"]


class StatementLineSerializer(serializers.Serializer):
    day = serializers.DateField()
    kind = serializers.CharField()
    subject = serializers.CharField()
    account = serializers.CharField(allow_null=True)
    amount = money_field()
    balance = money_field()


class HeldLineSerializer(StatementLineSerializer):
    pot = serializers.CharField()


class SummaryLineSerializer(serializers.Serializer):
    kind = serializers.CharField()
    amount = money_field()


class HeldSerializer(serializers.Serializer):
    pot = serializers.CharField()
    amount = money_field()


class StatementCloseOutSerializer(CloseOutSerializer):
    account = serializers.CharField()
    contract = serializers.CharField()


class StatementSerializer(serializers.Serializer):
    member = serializers.CharField()
    account = serializers.CharField(allow_null=True)
    first = serializers.DateField()
    last = serializers.DateField()
    opening = money_field()
    closing = money_field()
    lines = StatementLineSerializer(many=True)
    held = HeldSerializer(many=True)
    held_opening = money_field()
    held_closing = money_field()
    held_lines = HeldLineSerializer(many=True)
    total_opening = money_field()
    total_closing = money_field()
    summary = SummaryLineSerializer(many=True)
    close_outs = StatementCloseOutSerializer(many=True)
    close_out_profit = money_field()


_CHOICE = [
    OpenApiParameter("period", description="2025-05-08 or 2025-05"),
    OpenApiParameter("member"),
    OpenApiParameter("account"),
    OpenApiParameter("exchange", description="DCE or ZCE"),
]
_FILE: Any = {(200, "application/octet-stream"): bytes}


class Statements(viewsets.ViewSet):
    permission = Permission.SEE_MONEY

    def _chosen(self, request: Request) -> Statement:
        form = ChooseStatement(request.query_params.dict(), signed_in(request, self.permission))
        if not form.is_valid():
            raise invalid(form)
        return form.statement()

    @extend_schema(parameters=_CHOICE, responses=single(StatementSerializer))
    def list(self, request: Request) -> Response:
        return Response(StatementSerializer(self._chosen(request).facts()).data)

    @extend_schema(parameters=_CHOICE, responses=_FILE)
    @decorators.action(detail=False)
    def pdf(self, request: Request) -> Any:
        chosen = self._chosen(request)
        return downloads.document_pdf(statements.as_document(by=chosen.user, statement=chosen))

    @extend_schema(parameters=_CHOICE, responses=_FILE)
    @decorators.action(detail=False)
    def xlsx(self, request: Request) -> Any:
        return statement_sheet(self._chosen(request), "xlsx")

    @extend_schema(parameters=_CHOICE, responses=_FILE)
    @decorators.action(detail=False)
    def csv(self, request: Request) -> Any:
        return statement_sheet(self._chosen(request), "csv")


class TrialRowSerializer(serializers.Serializer):
    pot = serializers.CharField()
    debits = money_field()
    credits = money_field()
    balance = money_field()


class MemberFundsSerializer(serializers.Serializer):
    member = serializers.CharField()
    funds = money_field()


class TrialBalanceSerializer(serializers.Serializer):
    day = serializers.DateField()
    rows = TrialRowSerializer(many=True)
    debits = money_field()
    credits = money_field()
    members = MemberFundsSerializer(many=True)


class TrialBalance(viewsets.ViewSet):
    permission = Permission.KEEP_LEDGER

    @extend_schema(parameters=[OpenApiParameter("day")], responses=single(TrialBalanceSerializer))
    def list(self, request: Request) -> Response:
        user, typed = signed_in(request, self.permission), request.query_params.get("day")
        day = read_date(typed) if typed else hours.current(user.party_id).business_day
        return Response(TrialBalanceSerializer(balances.trial_balance(user, day)).data)


urlpatterns = routes(
    {
        "entries": Entries,
        "ledger": Ledger,
        "funds-requests": FundsRequests,
        "billings": Billings,
        "invoices": Invoices,
        "invoice-terms": InvoiceTerms,
        "close-outs": CloseOuts,
        "statement": Statements,
        "trial-balance": TrialBalance,
    }
)
