"""The list of one-off obligations."""

from collections.abc import Iterator
from typing import Any

import django_tables2 as tables

from delivery.core.guarded import Guarded
from delivery.core.views.lists import BY_CLIENT, DeliveryListPage, GuardedButtons, OfAccountTable
from delivery.models import Obligation
from delivery.processes.one_off.forms import SubmitTable
from portal.web.lists import Figure, Money, Status
from rulebook.positions import SHORT
from rulebook.text import Text


def _obligation_routes(row: Obligation) -> Iterator[tuple[type[Guarded], str, Any]]:
    if row.side == SHORT and row.state == Obligation.State.OPEN:
        yield SubmitTable, "submit-receipts", row.contract


class ObligationTable(OfAccountTable):
    side = tables.Column()
    lots = Figure()
    margin = Money()
    state = Status()
    buttons = GuardedButtons(_obligation_routes)


class ObligationList(DeliveryListPage):
    model = Obligation
    table = ObligationTable
    title = Text("One-off obligations")
    empty = Text("None. Net positions that are open at a contract's last close appear here.")
    related = ["account__client", "contract"]
    search = BY_CLIENT
    filters = ["side", "state"]
