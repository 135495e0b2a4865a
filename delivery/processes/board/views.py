"""The list of shipments, and a shipment's page."""

from collections.abc import Iterator
from functools import cached_property
from typing import Any

import django_tables2 as tables
from django.utils.html import format_html
from django.utils.translation import gettext_lazy as _

from delivery.core.views.after_handover import AfterHandoverPage
from delivery.models.board import Batch, Claim, Shipment
from delivery.processes.board import deadlines, figures, forms
from invoicing.ledger import balances
from portal.core import clock
from portal.core.permissions import Permission
from portal.core.rules import Rulebook
from portal.web.actions import Facts, button
from portal.web.cases import ActionsColumn
from portal.web.lists import WRAP, Figure, Money, Status, number_column
from rulebook import board
from rulebook.contracts import ContractRules
from rulebook.text import Text
from warehouses.goods.views import GoodsList


class ShipmentTable(tables.Table):
    number = number_column()
    contract = tables.Column(_("Contract"), accessor="delivery__contract_id")
    place = tables.Column(_("Place"), accessor="place_id")
    owner = tables.Column(_("Seller"), accessor="owner_id")
    buyer = tables.Column(_("Buyer"), accessor="buyer_id")
    quantity = Figure(_("Tonnes"))
    paid_for = Figure(_("Paid for (t)"), accessor="delivery__settled_quantity")
    conveyance = tables.Column()
    start_day = tables.Column()
    state = Status()


class ShipmentList(GoodsList):
    model = Shipment
    table = ShipmentTable
    title = Text("Board deliveries")
    empty = Text("None yet. One is opened when a seller's board intention is matched.")
    permission = Permission.SEE_DELIVERIES
    related = ["delivery"]
    search = ["owner__code", "buyer__code", "place__code", "product"]

    def buttons(self) -> list[dict[str, Any]]:
        return button(self.user, forms.Offer, "board-intentions-new")


class BatchTable(tables.Table):
    number = tables.Column(_("Batch"))
    carrier = tables.Column(_("Ship or vehicles"), attrs=WRAP)
    day = tables.Column(_("Day"))
    tonnes = Figure(_("Tonnes weighed"))
    state = Status()
    buttons = ActionsColumn()


class ClaimTable(tables.Table):
    number = tables.Column(_("Number"))
    kind = tables.Column(_("Kind"))
    side = tables.Column(_("Asked by"))
    grounds = tables.Column(_("Grounds"), attrs=WRAP)
    amount = Money(_("Amount (yuan)"))
    state = Status()
    buttons = ActionsColumn()

    def render_grounds(self, record: Claim) -> str:
        days = " – ".join(str(day) for day in (record.first_day, record.last_day) if day)
        words = f"{days}: {record.grounds}" if days else record.grounds
        if not record.file_sha256:
            return words
        return format_html('{} <a href="{}">{}</a>', words, record.address("file"), _("Open the file"))


class ShipmentPage(AfterHandoverPage):
    model = Shipment
    title = Text("Board delivery")
    permission = Permission.SEE_DELIVERIES

    @cached_property
    def rules(self) -> ContractRules:
        return Rulebook(clock.today()).agreed(self.row.delivery)

    def facts(self) -> Facts:
        rules = self.rules
        day = figures.last_day(self.row, rules)
        assumed = rules.parameter("board_last_day_months").assumed and day == board.last_delivery_day(rules)
        return [
            *super().facts(),
            (_("Last delivery day"), Text("{day} (assumed)", day=day) if assumed else day),
        ]

    def subjects(self) -> list[str]:
        parts = [*self.parts(), *filter(None, [self.row.intention])]
        return [*deadlines.subjects(self.row), *(part.number for part in parts)]

    def lead(self) -> str:
        batches = self.table(Text("Batches"), BatchTable, self.row.batches.order_by("pk"))
        claims = self.table(Text("Applications and objections"), ClaimTable, self.row.claims.order_by("pk"))
        return format_html("{}{}", batches, claims)

    def sections(self) -> Iterator[str]:
        row = self.row
        if row.working:
            yield self.working(Text("Working"), row.working)
        elif figures.batches(row, Batch.State.CONFIRMED):
            yield self.working(Text("The payment so far"), figures.payment(row, self.rules).working)
        if row.intention:
            yield self.working(Text("What the seller declared"), row.intention.declaration.goods)
        for batch in row.batches.exclude(state=Batch.State.VOID).order_by("pk"):
            title = Text("Quality of {batch}", batch=batch.number)
            if report := batch.report_that_counts:
                title = Text(
                    "Quality of {batch}, by report {number}", batch=batch.number, number=report.number
                )
            yield self.working(title, batch.grading)
        yield self.reports()
        if balances.entries_about(self.user, row.number):
            yield self.money()
