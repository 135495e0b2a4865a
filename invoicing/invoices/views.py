"""The list of invoices owed, and an invoice's file."""

import django_tables2 as tables
from django.http import FileResponse, HttpRequest
from django.utils.translation import gettext_lazy as _

from invoicing.models import Billing, Invoice
from portal.core.permissions import Permission
from portal.web import downloads
from portal.web.actions import signed_in, visible
from portal.web.lists import ListPage, Money, Status
from rulebook.text import Text


class BillingTable(tables.Table):
    id = tables.Column(linkify=True)
    contract = tables.Column(_("Contract"), accessor="contract_id")
    seller = tables.Column(_("Seller"), accessor="seller_id")
    buyer = tables.Column(_("Buyer"), accessor="buyer_id")
    leg = tables.Column()
    amount = Money()
    due_day = tables.Column()
    late_fee = Money(_("Late fee (yuan)"), accessor="late_fee_paid", order_by="late_fee")
    state = Status()


class BillingList(ListPage):
    model = Billing
    table = BillingTable
    title = Text("Invoices")
    empty = Text("No invoice is owed yet. Each delivery needs one from its seller.")
    permission = Permission.SEE_DELIVERIES
    search = ["id", "contract__code", "seller__code", "buyer__code"]
    filters = ["state", "due_day"]


def invoice_file(request: HttpRequest, number: str) -> FileResponse:
    return downloads.attachment(visible(Invoice, signed_in(request), number))
