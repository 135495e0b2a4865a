"""The pages of money: the ledger, deposits, invoices, statements and the trial balance."""

from typing import Any

import django_tables2 as tables
from django.db.models import QuerySet
from django.http import FileResponse, HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import render
from django.utils.translation import gettext_lazy as _

from invoicing.forms.funds import RecordFunds
from invoicing.forms.statements import ChooseStatement
from invoicing.models import Billing, FundsRequest, Invoice, Leg
from invoicing.selectors import balances
from invoicing.services import statements
from invoicing.statement_sheet import statement_sheet
from portal.core import hours
from portal.core.permissions import Permission
from portal.files.cells import read_date
from portal.models import User
from portal.uploads.buttons import file_button
from portal.web import downloads
from portal.web.actions import button, signed_in, visible
from portal.web.cases import ActionsColumn
from portal.web.choices import coded_names
from portal.web.lists import Buttons, ListPage, Money, Status, number_column
from portal.web.transitions import buttons
from rulebook.errors import Refusal
from rulebook.text import Text


def _correction(user: User, leg: Leg) -> list[dict[str, Any]]:
    """An entry has two legs, and its button stands beside the one that received the money."""
    return buttons(user, leg.entry) if leg.amount > 0 else []


class LegTable(tables.Table):
    entry = tables.Column(_("Entry"), order_by="pk")
    day = tables.Column()
    kind = tables.Column(_("Kind"), accessor="entry__kind")
    subject = tables.Column(_("Subject"), accessor="entry__subject")
    party = tables.Column(_("Firm"), accessor="party_id")
    account = tables.Column(_("Client"), accessor="account_id")
    pot = tables.Column()
    amount = Money()
    buttons = Buttons(_correction)


class LedgerList(ListPage):
    model = Leg
    table = LegTable
    title = Text("Ledger")
    empty = Text("No money has moved yet.")
    permission = Permission.SEE_MONEY
    related = ["entry__reversal"]
    search = ["entry__subject", "party__code", "account__code"]
    filters = ["pot", "day"]

    def rows(self) -> QuerySet[Leg]:
        return super().rows().prefetch_related("entry__legs")


class FundsTable(tables.Table):
    number = number_column(linkify=False)
    member = tables.Column()
    kind = tables.Column()
    amount = Money()
    bank_reference = tables.Column()
    state = Status()
    buttons = ActionsColumn()


class FundsList(ListPage):
    model = FundsRequest
    table = FundsTable
    title = Text("Deposits and withdrawals")
    empty = Text("None yet. Exchange staff enter each transfer from the bank's advice.")
    permission = Permission.SEE_MONEY
    related = ["member", "entered_by"]
    search = ["member__code", "bank_reference"]
    filters = ["kind", "state"]

    def buttons(self) -> list[dict[str, Any]]:
        return button(self.user, RecordFunds, "funds-enter") + file_button(self.user, "deposits")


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


def statement(request: HttpRequest) -> HttpResponseBase:
    user = signed_in(request, Permission.SEE_MONEY)
    form = ChooseStatement(request.GET.dict(), user)
    context: dict[str, Any] = {"form": form}
    if form.is_valid():
        chosen = form.statement()
        if request.GET.get("export") == "pdf":
            return downloads.document_pdf(statements.as_document(by=user, statement=chosen))
        if "export" in request.GET:
            return statement_sheet(chosen, request.GET["export"])
        context |= {"statement": chosen, **chosen.facts()}
    # A list of every client at the exchange would run to thousands, so it waits for a member.
    clients = form.fields["account"].queryset.filter(member=form.cleaned_data.get("member"))  # type: ignore[attr-defined]
    form.fields["account"].widget.choices = [("", _("All")), *coded_names(clients)]
    return render(request, "invoicing/statement.html", context)


def trial_balance(request: HttpRequest) -> HttpResponse:
    user = signed_in(request, Permission.KEEP_LEDGER)
    try:
        day = read_date(request.GET.get("day", ""))
    except Refusal:
        day = hours.current(user.party_id).business_day
    return render(request, "invoicing/trial_balance.html", balances.trial_balance(user, day))
