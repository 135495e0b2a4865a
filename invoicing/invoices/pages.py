"""The pages of invoices, and their place in the menu."""

import django_tables2 as tables
from django.http import FileResponse, HttpRequest
from django.urls import path
from django.utils.translation import gettext_lazy as _

from invoicing.models import Billing, Invoice, Terms
from portal.core.permissions import Permission
from portal.web import downloads
from portal.web.actions import signed_in, visible
from portal.web.lists import ListPage, Money, Status
from portal.web.navigation import MONEY, Link, add
from portal.web.transitions import transition_paths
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


urlpatterns = [
    path("invoicing/", BillingList.as_view(), name="billings"),
    path("invoicing/invoices/<number>/file/", invoice_file, name="invoice-file"),
    *transition_paths(Billing, "invoicing"),
    *transition_paths(Invoice, "invoicing/invoices"),
    *transition_paths(Terms, "invoicing/terms"),
]

add(Link(MONEY, 10, Text("Invoices"), "billings", Permission.SEE_DELIVERIES))
