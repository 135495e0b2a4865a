"""What the lists and pages of cases about goods share."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import Any, ClassVar

import django_tables2 as tables
from django.template.loader import render_to_string
from django.utils.translation import gettext_lazy as _

from invoicing.invoices.panels import Invoicing
from invoicing.ledger import balances
from portal.core.permissions import Permission
from portal.web.cases import ActionsColumn, CasePage
from portal.web.lists import WRAP, Figure, ListPage, Money, Status, WorkingColumn, number_column
from rulebook.text import Text
from warehouses.models import Fee, Inspection, Movement, Paper


class GoodsTable(tables.Table):
    number = number_column()
    product = tables.Column()
    place = tables.Column(attrs=WRAP)
    owner = tables.Column(attrs=WRAP)


class LotsTable(GoodsTable):
    lots = Figure()


class GoodsList(ListPage):
    permission = Permission.SEE_RECEIPTS
    related = ["place", "owner__client"]
    search = ["owner__code", "owner__client__name", "owner__client__name_en", "place__code", "product"]
    filters: ClassVar[Sequence[str]] = ["state"]


class TruckTable(tables.Table):
    vehicle = tables.Column(_("Vehicle"))
    weighed = Figure(_("Weighed"))
    buttons = ActionsColumn()
    state = Status()
    moisture = Figure(_("Moisture (%)"))
    counted = Figure(_("Counted"))
    day = tables.Column(_("Day"))


class PaperTable(tables.Table):
    kind = tables.Column(_("Kind"), linkify=("papers-file", [tables.A("number")]))
    sender = tables.Column(_("Sent by"), accessor="sender_id")
    state = Status()
    buttons = ActionsColumn()


class ReportTable(tables.Table):
    number = number_column()
    purpose = tables.Column(_("Purpose"))
    inspector = tables.Column(_("Inspector"), accessor="inspector_id")
    state = Status()
    result = tables.Column(_("Result"), empty_values=(), attrs=WRAP)

    def render_result(self, record: Inspection) -> str:
        return str(record.working[-1].text) if record.working else "—"


class FeeTable(tables.Table):
    day = tables.Column(_("Day"))
    kind = tables.Column(_("Kind"))
    working = WorkingColumn()
    amount = Money(_("Owner pays (yuan)"))


class GoodsPage(CasePage):
    permission = Permission.SEE_RECEIPTS

    def within(self, model: Any) -> Any:
        return model.objects.filter(subject=self.row.number).select_related("place").order_by("pk")

    def papers(self) -> str:
        return self.table(Text("Documents of brand and origin"), PaperTable, self.within(Paper))

    def reports(self) -> str:
        return self.table(Text("Inspections"), ReportTable, self.within(Inspection))

    def fees(self) -> str:
        return self.table(Text("Settled directly between owner and warehouse"), FeeTable, self.within(Fee))

    def money(self) -> str:
        return render_to_string(
            "invoicing/entries.html", {"entries": balances.entries_about(self.user, self.row.number)}
        )

    def movements(self) -> str:
        movements = Movement.objects.filter(subject=self.row.number).order_by("pk")
        if not movements:
            return ""
        html = render_to_string("warehouses/movements.html", {"movements": movements})
        return self.section(Text("Receipts"), html=html, rows=[one.shown() for one in movements])


class SalePage(GoodsPage):
    """A case in which receipts are sold, and which therefore has invoices."""

    @cached_property
    def invoicing(self) -> Invoicing:
        return Invoicing(self.user, self.row.number)

    def subjects(self) -> list[str]:
        return super().subjects() + self.invoicing.subjects

    def buttons(self) -> list[dict[str, Any]]:
        return super().buttons() + self.invoicing.buttons()

    def sections(self) -> Iterator[str]:
        yield self.money()
        yield self.invoicing.html()
        yield self.movements()
