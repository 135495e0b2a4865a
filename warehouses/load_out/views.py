"""The pages of load-outs, pick-ups and customs."""

from collections.abc import Iterator
from itertools import chain
from typing import Any

import django_tables2 as tables
from django.utils.html import format_html
from django.utils.translation import gettext_lazy as _

from portal.core import clock
from portal.core.rules import Rulebook
from portal.models import Case
from portal.uploads.buttons import file_button
from portal.web.actions import Facts, button
from portal.web.cases import ActionsColumn
from portal.web.lists import Figure, Status, number_column
from rulebook.errors import MissingParameter
from rulebook.text import Text
from rulebook.working import Line
from warehouses.goods.terms import rules_of
from warehouses.goods.views import GoodsList, GoodsPage, GoodsTable, TruckTable
from warehouses.load_out import consignments, forms
from warehouses.models import Clearance, Inspection, LoadOut, Pickup
from warehouses.receipts.views import PremiumInvoiceTable


class LoadOutTable(GoodsTable):
    quantity = Figure()
    loaded = Figure()
    last_day = tables.Column()
    state = Status()


class LoadOutList(GoodsList):
    model = LoadOut
    table = LoadOutTable
    title = Text("Load-outs")
    empty = Text("None yet. A load-out starts when a member deregisters receipts.")

    def buttons(self) -> list[dict[str, Any]]:
        return button(self.user, forms.Deregister, "load-outs-new") + file_button(
            self.user, "weights_out", Text("Load weight slips")
        )


class AppointmentTable(tables.Table):
    day = tables.Column(_("Day"))
    quantity = Figure(_("Quantity"))
    carrier = tables.Column(_("Carrier"))
    sampler = tables.Column(_("Samples taken by"), accessor="sampler_id")
    state = Status()
    buttons = ActionsColumn()


class PickupTable(tables.Table):
    number = number_column()
    day = tables.Column(_("Day"))
    carrier = tables.Column(_("Carrier"))
    quantity = Figure(_("Quantity"))
    state = Status()


class SampleTable(tables.Table):
    seal = tables.Column(_("Seal number"))
    day = tables.Column(_("Sealed on"))
    keep_until = tables.Column(_("Kept until"))
    sampler = tables.Column(_("Samples taken by"), accessor="sampler_id")


class DisputeTable(GoodsTable):
    kind = tables.Column(_("Kind"))
    day = tables.Column(_("Filed on"))
    state = Status()


class OwnDisputeTable(DisputeTable):
    class Meta:
        exclude = ["product", "place", "owner"]


class ClearanceTable(GoodsTable):
    purpose = tables.Column(_("The bonded goods will be"))
    due_day = tables.Column(_("Clear by"))
    state = Status()


class OwnClearanceTable(ClearanceTable):
    class Meta:
        exclude = ["product", "place", "owner"]


class LoadOutPage(GoodsPage):
    model = LoadOut
    title = Text("Load-out")

    def parts(self) -> Iterator[Case]:
        return chain(
            self.row.appointments.all(),
            self.row.pickups.all(),
            Clearance.objects.filter(load_out=self.row),
            self.within(Inspection),
        )

    def _late_fee(self) -> tuple[Line, ...]:
        row = self.row
        today = clock.today()
        if not row.daily_speed or (row.late_fee_working and not row.late_fee_due):
            return row.late_fee_working or ()
        try:
            return consignments.late_fee(row, rules_of(row, Rulebook(today)), today).working
        except MissingParameter as missing:
            return (Line(missing.text),)

    def sections(self) -> Iterator[str]:
        row = self.row
        yield self.working(Text("From receipts to weight"), row.working)
        yield self.table(
            Text("Appointments"),
            AppointmentTable,
            row.appointments.select_related("place").order_by("day", "pk"),
        )
        yield self.table(Text("Customs"), OwnClearanceTable, Clearance.objects.filter(load_out=row))
        yield self.table(Text("Pick-ups"), PickupTable, row.pickups.order_by("pk"))
        yield self.table(Text("Samples"), SampleTable, row.samples.all())
        yield self.table(Text("Disputes"), OwnDisputeTable, row.disputes.order_by("pk"))
        yield self.working(
            Text("Late fee") if row.finished_on else Text("Late fee, if the rest went today"),
            self._late_fee(),
        )
        for report in consignments.first_reports(row):
            yield self.working(Text("Quality, by report {number}", number=report.number), report.working)
        yield self.papers()
        yield self.fees()
        yield self.table(Text("Premium invoices"), PremiumInvoiceTable, row.premium_invoices.order_by("pk"))
        yield self.money()
        yield self.movements()


def _with_link_to_load_out(row: Pickup | Clearance) -> Facts:
    link = format_html('<a href="{}">{}</a>', row.load_out.get_absolute_url(), row.load_out.number)
    return [(_("Load-out"), link), *(fact for fact in row.facts() if fact[1] != row.load_out.number)]


class PickupPage(GoodsPage):
    model = Pickup
    title = Text("Pick-up")

    def facts(self) -> Facts:
        load_out = self.row.load_out
        clearance = Clearance.of(load_out)
        is_open = load_out.state == LoadOut.State.OPEN
        return [
            *_with_link_to_load_out(self.row),
            *([(_("Left to load"), self.row.with_unit(load_out.left))] if is_open else []),
            *([(_("Customs"), clearance.at_the_gate)] if clearance and is_open else []),
        ]

    def lead(self) -> str:
        return self.table(Text("Trucks"), TruckTable, self.row.trucks.all())

    def sections(self) -> Iterator[str]:
        yield self.table(Text("Samples"), SampleTable, self.row.samples.all())
        yield self.table(Text("Disputes"), OwnDisputeTable, self.row.disputes.order_by("pk"))


class ClearanceList(GoodsList):
    model = Clearance
    table = ClearanceTable
    title = Text("Customs")
    empty = Text("No bonded receipts have been deregistered.")


class ClearancePage(GoodsPage):
    model = Clearance
    title = Text("Customs")

    def facts(self) -> Facts:
        return [*_with_link_to_load_out(self.row), *self.row.load_out.outcome()]
