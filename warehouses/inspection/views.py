"""The pages of inspections."""

from collections.abc import Iterator
from typing import Any

import django_tables2 as tables
from django.utils.translation import gettext_lazy as _

from portal.core.permissions import Permission
from portal.web.lists import Status
from rulebook.text import Text
from warehouses.goods.views import GoodsList, GoodsPage, GoodsTable
from warehouses.models import Inspection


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

    def buttons(self) -> list[dict[str, Any]]:
        filed = self.row.state == Inspection.State.REPORTED
        return [one | {"title": Text("Amend the report")} if filed else one for one in super().buttons()]

    def sections(self) -> Iterator[str]:
        yield self.working(Text("Grading"), self.row.working)
