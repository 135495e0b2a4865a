"""The pages of the ledger and of the trial balance, and their place in the menu."""

from typing import Any

import django_tables2 as tables
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import path
from django.utils.translation import gettext_lazy as _

from invoicing.ledger import balances
from invoicing.models import Entry, Leg
from portal.core import hours
from portal.core.permissions import Permission
from portal.files.cells import read_date
from portal.models import User
from portal.web.actions import signed_in
from portal.web.exports import exportable
from portal.web.lists import Buttons, ListPage, Money
from portal.web.navigation import MONEY, Link, add
from portal.web.transitions import buttons, transition_paths
from rulebook.errors import Refusal
from rulebook.text import Text


def _correction(user: User, leg: Leg) -> list[dict[str, Any]]:
    """Give the entry's buttons to one of its two legs: the one that received the money."""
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


def trial_balance(request: HttpRequest) -> HttpResponse:
    user = signed_in(request, Permission.KEEP_LEDGER)
    try:
        day = read_date(request.GET.get("day", ""))
    except Refusal:
        day = hours.current(user.party_id).business_day
    return render(request, "invoicing/trial_balance.html", balances.trial_balance(user, day))


urlpatterns = [
    path("ledger/", LedgerList.as_view(), name="ledger"),
    path("trial-balance/", exportable(trial_balance), name="trial-balance"),
    *transition_paths(Entry, "ledger"),
]

add(
    Link(MONEY, 40, Text("Ledger"), "ledger", Permission.SEE_MONEY),
    Link(MONEY, 50, Text("Trial balance"), "trial-balance", Permission.KEEP_LEDGER),
)
