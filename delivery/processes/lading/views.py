"""The pages of bill-of-lading delivery."""

from collections.abc import Iterator
from typing import Any

import django_tables2 as tables
from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _

from delivery.core.views.after_handover import AfterHandoverPage
from delivery.core.views.lists import BY_CLIENT, DeliveryListPage, OfAccountTable
from delivery.models import Application, Lading
from delivery.processes.lading import applications, figures, intent_forms, stakes
from portal.core.permissions import Permission
from portal.web.actions import Facts, button
from portal.web.cases import ActionsColumn
from portal.web.lists import WRAP, Figure, ListPage, Status, number_column
from rulebook.text import Text
from warehouses.goods.views import GoodsList
from warehouses.load_out.views import OwnDisputeTable
from warehouses.models import Dispute


class ApplicationTable(OfAccountTable):
    side = tables.Column()
    day = tables.Column()
    places = tables.Column(_("Port"), order_by="place_id")
    lots = Figure()
    state = Status()
    outcome = tables.Column(orderable=False, attrs=WRAP)
    buttons = ActionsColumn()

    def render_places(self, value: tuple[str, ...]) -> str:
        return ", ".join(value)


class ApplicationList(DeliveryListPage):
    model = Application
    table = ApplicationTable
    title = Text("Bill-of-lading intents")
    empty = Text(
        "None yet. Buyers file them in the month before delivery, under the editions that have this process."
    )
    related = ["account__client"]
    search = [*BY_CLIENT, "place__code"]
    filters = ["side", "state", "day"]

    def buttons(self) -> list[dict[str, Any]]:
        return button(self.user, intent_forms.FileIntent, "lading-intents-new") + button(
            self.user, intent_forms.Answer, "lading-intents-answer"
        )


class PublishedTable(tables.Table):
    day = tables.Column(_("Matching day"))
    contract = tables.Column(_("Contract"), linkify=("contract", [tables.A("contract")]))
    place = tables.Column(_("Port"), linkify=("place", [tables.A("place")]))
    total = Figure(_("Lots"))


class PublishedList(ListPage):
    model = Application
    table = PublishedTable
    title = Text("Buyers' intents at ports")
    intro = Text("What buyers would take by bill of lading. Sellers answer on the matching day.")
    empty = Text("Nothing has been published yet.")
    permission = None
    search = ["contract__code", "place__code"]
    filters = ["day"]
    ordering = ["-day", "contract_id", "place_id"]

    def rows(self) -> QuerySet[Any]:
        return applications.published_totals()


class LadingTable(tables.Table):
    number = number_column()
    contract = tables.Column(_("Contract"), accessor="delivery__contract_id")
    place = tables.Column(_("Port"), accessor="place_id")
    owner = tables.Column(_("Seller"), accessor="owner_id")
    buyer = tables.Column(_("Buyer"), accessor="buyer_id")
    lots = Figure()
    vessel = tables.Column(attrs=WRAP)
    arrival_day = tables.Column()
    state = Status()


class LadingList(GoodsList):
    model = Lading
    table = LadingTable
    title = Text("Bills of lading")
    empty = Text("None yet. One is opened when a buyer's intent and a seller's answer are matched.")
    permission = Permission.SEE_HANDOVERS
    related = ["delivery"]
    search = ["owner__code", "buyer__code", "place__code", "vessel"]

    def buttons(self) -> list[dict[str, Any]]:
        return button(self.user, intent_forms.FileIntent, "lading-intents-new")


class PaperTable(tables.Table):
    kind = tables.Column(_("Kind"), linkify=("lading-papers-file", [tables.A("number")]))
    day = tables.Column(_("Day"))


class LadingPage(AfterHandoverPage):
    model = Lading
    title = Text("Bill of lading")

    def facts(self) -> Facts:
        row = self.row
        contacts = [(_("Seller's contact"), row.seller_contact), (_("Buyer's contact"), row.buyer_contact)]
        rules = figures.rules_of(row)
        return [*super().facts(), *stakes.price_facts(row, rules), *contacts, *stakes.outlook(row, rules)]

    def subjects(self) -> list[str]:
        return [
            *super().subjects(),
            *(one.number for one in self.within(Dispute)),
            *figures.reports(self.row),
            f"{self.row.number} customs",
        ]

    def sections(self) -> Iterator[str]:
        row = self.row
        if row.quantity is not None:
            yield self.working(Text("The payment as it was notified"), row.delivery.working)
        elif row.state != Lading.State.ENDED and (row.by_letter or not row.failed):
            priced = figures.priced(row, figures.rules_of(row))
            yield self.working(Text("Working"), priced.payment.working if priced else None)
        for default in row.delivery.defaults.all() if row.default_summary else ():
            yield self.working(Text("Default"), default.working)
        quality = Text("The report, which the letter replaces") if row.by_letter else Text("Quality")
        yield self.working(quality, figures.grading(row))
        yield self.table(
            Text("Documents of brand and origin"),
            PaperTable,
            row.papers.filter(cargo=row.cargo).order_by("pk"),
        )
        yield self.reports()
        yield self.table(Text("Disputes"), OwnDisputeTable, self.within(Dispute))
