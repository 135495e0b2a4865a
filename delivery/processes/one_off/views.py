"""The list of one-off obligations."""

from typing import Any

import django_tables2 as tables

from delivery.core.views.lists import BY_CLIENT, DeliveryListPage, OfAccountTable
from delivery.models import Obligation
from portal.web.cases import ActionsColumn
from portal.web.lists import Figure, Money, Status
from rulebook.positions import SHORT
from rulebook.text import Text


class _HandIn(ActionsColumn):
    def buttons_of(self, row: Obligation, table: Any) -> list[dict[str, Any]]:
        owes = row.side == SHORT and row.state == Obligation.State.OPEN
        return super().buttons_of(row.contract, table) if owes else []


class ObligationTable(OfAccountTable):
    side = tables.Column()
    lots = Figure()
    margin = Money()
    state = Status()
    buttons = _HandIn()


class ObligationList(DeliveryListPage):
    model = Obligation
    table = ObligationTable
    title = Text("One-off obligations")
    empty = Text("None. Net positions that are open at a contract's last close appear here.")
    related = ["account__client", "contract"]
    search = BY_CLIENT
    filters = ["side", "state"]
