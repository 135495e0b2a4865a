"""The pages of deposits and withdrawals, and their place in the menu and the checklist."""

from typing import Any

import django_tables2 as tables
from django.urls import path

from invoicing.funds.forms import RecordFunds
from invoicing.models import FundsRequest
from portal.core.permissions import Permission
from portal.desk.checklist import ITEMS, Item
from portal.uploads.buttons import file_button
from portal.web.actions import action_path, button
from portal.web.cases import ActionsColumn
from portal.web.lists import ListPage, Money, Status, number_column
from portal.web.navigation import MONEY, Link, add
from portal.web.transitions import transition_paths
from rulebook.text import Text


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


urlpatterns = [
    path("funds/", FundsList.as_view(), name="funds-requests"),
    action_path("funds/new/", RecordFunds, "funds-enter"),
    *transition_paths(FundsRequest, "funds"),
]

add(Link(MONEY, 30, Text("Deposits and withdrawals"), "funds-requests", Permission.SEE_MONEY))
ITEMS.append(
    Item(
        "deposits",
        90,
        Text("Load the members' deposits"),
        Text("Your colleague then approves them. A buyer with too little money defaults."),
        "upload-new",
        lambda exchange: FundsRequest.objects.filter(exchange=exchange, state="approved").exists(),
        "kind=deposits",
    )
)
