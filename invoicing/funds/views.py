"""The list of deposits and withdrawals."""

from typing import Any

import django_tables2 as tables

from invoicing.funds.forms import RecordFunds
from invoicing.models import FundsRequest
from portal.core.permissions import Permission
from portal.uploads.buttons import file_button
from portal.web.actions import button
from portal.web.cases import ActionsColumn
from portal.web.lists import ListPage, Money, Status, number_column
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
