"""The pages of load-ins and inspections."""

from collections.abc import Iterator
from itertools import chain
from typing import Any

import django_tables2 as tables
from django.utils.translation import gettext_lazy as _

from portal.models import Case
from portal.permissions import Permission
from portal.web.actions import button
from portal.web.lists import Status
from portal.web.uploads import file_button
from rulebook.text import Text
from warehouses.forms import load_ins, reports
from warehouses.models import Inspection, LoadIn, Paper
from warehouses.views.goods import GoodsList, GoodsPage, GoodsTable, LotsTable, TruckTable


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
            one for action in load_ins.NEW for one in button(self.user, action, f"load-ins-{action.slug}")
        ] + file_button(self.user, "weights_in", Text("Load weight slips"))


class InTruckTable(TruckTable):
    class Meta:
        exclude = ["moisture", "counted"]


class LoadInPage(GoodsPage):
    model = LoadIn
    title = Text("Load-in")
    actions = load_ins.LOAD_IN

    def parts(self) -> Iterator[Case]:
        return chain(self.within(Paper), self.within(Inspection))

    def sections(self) -> Iterator[str]:
        yield self.working(Text("From weight to receipts"), self.row.working)
        yield self.reports()
        yield self.papers()
        yield self.table(Text("Trucks"), InTruckTable, self.row.trucks.all())
        yield self.fees()
        yield self.money()


class InspectionTable(GoodsTable):
    purpose = tables.Column()
    inspector = tables.Column(_("Inspector"), accessor="inspector_id")
    due_day = tables.Column()
    state = Status()


class InspectionList(GoodsList):
    model = Inspection
    table = InspectionTable
    title = Text("Inspections")
    empty = Text("None yet. A warehouse orders one for goods coming in, and the exchange for a dispute.")
    permission = Permission.SEE_INSPECTIONS
    filters = ["purpose", "state"]


class InspectionPage(GoodsPage):
    model = Inspection
    title = Text("Inspection")
    permission = Permission.SEE_INSPECTIONS
    actions = [reports.FileReport]

    def buttons(self) -> list[dict[str, Any]]:
        filed = self.row.state == Inspection.State.REPORTED
        return [one | {"title": Text("Amend the report")} if filed else one for one in super().buttons()]

    def sections(self) -> Iterator[str]:
        yield self.working(Text("Grading"), self.row.working)
