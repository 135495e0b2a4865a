"""The API routes of invoices and their terms."""

from rest_framework import serializers

from invoicing.invoices.invoices import pass_invoice
from invoicing.invoices.terms import propose
from invoicing.models import Billing, Invoice, Terms
from portal.api.cases import with_transitions
from portal.api.resources import Resource, RowSerializer, WithWarnings, file_route, post, routes
from portal.core.permissions import Permission
from portal.web import downloads
from portal.web.transitions import form_of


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
class Invoices(Resource):
    serializer_class = InvoiceSerializer
    permission = Permission.SEE_MONEY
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
class InvoiceTerms(Resource):
    serializer_class = TermsSerializer
    permission = Permission.SEE_MONEY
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
class Billings(Resource):
    """The invoicing of a delivery, under the delivery's number."""

    serializer_class = BillingSerializer
    permission = Permission.SEE_MONEY
    filterset_fields = ["contract", "seller", "buyer", "state"]
    invoices = post(form_of(pass_invoice), InvoiceSerializer, "invoices")
    terms = post(form_of(propose), TermsSerializer, "terms")


urlpatterns = routes({"billings": Billings, "invoices": Invoices, "invoice-terms": InvoiceTerms})
