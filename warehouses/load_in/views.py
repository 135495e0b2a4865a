"""The pages of load-ins."""

from collections.abc import Iterator
from itertools import chain
from typing import Any

import django_tables2 as tables

from portal.models import Case
from portal.uploads.buttons import file_button
from portal.web.actions import Facts, button
from portal.web.lists import Status
from rulebook.text import Text
from warehouses.goods.views import GoodsList, GoodsPage, LotsTable, TruckTable
from warehouses.load_in import applications, forms
from warehouses.models import Inspection, LoadIn, Paper


class LoadInTable(LotsTable):
    arrival_day = tables.Column()
    state = Status()


class LoadInList(GoodsList):
    model = LoadIn
    table = LoadInTable
    title = Text("Load-ins")
    empty = Text(
        "None yet. A member forecasts goods for a storage warehouse, and a factory applies for receipts itself."
    )

    def buttons(self) -> list[dict[str, Any]]:
        return [
            one for action in forms.NEW for one in button(self.user, action, f"load-ins-{action.slug}")
        ] + file_button(self.user, "weights_in", Text("Load weight slips"))


class InTruckTable(TruckTable):
    class Meta:
        exclude = ["moisture", "counted"]


class LoadInPage(GoodsPage):
    model = LoadIn
    title = Text("Load-in")

    def facts(self) -> Facts:
        return [*super().facts(), *self.why_not(applications.apply), *self.why_not(applications.approve)]

    def parts(self) -> Iterator[Case]:
        return chain(self.within(Paper), self.within(Inspection))

    def sections(self) -> Iterator[str]:
        yield self.working(Text("From weight to receipts"), self.row.working)
        yield self.reports()
        yield self.papers()
        yield self.table(Text("Trucks"), InTruckTable, self.row.trucks.all())
        yield self.fees()
        yield self.money()
