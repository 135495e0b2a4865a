"""The lists of positions, declarations, intents, deliveries and defaults."""

from typing import Any

import django_tables2 as tables
from django.db.models import QuerySet
from django.db.models.functions import Coalesce
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from delivery.core import forms, registry
from delivery.models import Declaration, Default, Delivery, Intent
from delivery.models.offers import process_title
from portal.core import clock, market
from portal.core.permissions import Permission
from portal.models import Position
from portal.uploads.buttons import file_button
from portal.web.actions import button
from portal.web.cases import ActionsColumn
from portal.web.lists import WRAP, Figure, ListPage, Money, Status, number_column
from rulebook.text import Text

BY_CLIENT = ["contract__code", "account__code", "account__client__name", "account__client__name_en"]


class DeliveryListPage(ListPage):
    permission = Permission.SEE_DELIVERIES


class OfAccountTable(tables.Table):
    number = number_column(linkify=False)
    contract = tables.Column(_("Contract"), accessor="contract_id")
    account = tables.Column(attrs=WRAP)


class PositionTable(tables.Table):
    contract = tables.Column(
        _("Contract"), accessor="book__contract_id", linkify=("contract", [tables.A("book__contract_id")])
    )
    account = tables.Column(attrs=WRAP)
    side = tables.Column()
    opened = tables.Column()
    lots = Figure()
    day = tables.Column(_("As at the close of"), accessor="book__day")


class PositionList(DeliveryListPage):
    model = Position
    table = PositionTable
    title = Text("Positions")
    empty = Text("No open positions. The exchange loads them after each close.")
    related = ["book", "account__client"]
    search = ["book__contract__code", *BY_CLIENT[1:]]
    filters = ["side"]

    def rows(self) -> QuerySet[Position]:
        books = list(market.latest_books(clock.today()).values_list("pk", flat=True))
        return super().rows().filter(book__in=books, lots__gt=0)

    def buttons(self) -> list[dict[str, Any]]:
        return [
            *registry.buttons("positions", self.user),
            *button(self.user, forms.FileIntent, "intent-file"),
            *file_button(self.user, "positions"),
            *file_button(self.user, "clients", Text("Load clients")),
        ]


class ProcessColumn(tables.Column):
    """The process under the name that the contract's edition gives it."""

    def render(self, record: Any) -> str:
        return str(process_title(record.process, record.contract_id, record.contract.edition))


class DeclarationTable(OfAccountTable):
    process = ProcessColumn()
    day = tables.Column()
    place = tables.Column(_("Place"), accessor="stock__label", order_by="place_id")
    lots = Figure()
    state = Status()
    buttons = ActionsColumn()


class DeclarationList(DeliveryListPage):
    model = Declaration
    table = DeclarationTable
    title = Text("Declarations")
    empty = Text(
        "No declarations yet. A seller declares in the morning of a rolling day, or hands in receipts "
        "after the last trading day."
    )
    related = ["account__client", "contract", "place"]
    search = [*BY_CLIENT, "place__code"]
    filters = ["state", "process", "day"]

    def buttons(self) -> list[dict[str, Any]]:
        return registry.buttons("declarations", self.user) + file_button(self.user, "declarations")


class IntentTable(OfAccountTable):
    day = tables.Column()
    first = tables.Column(
        _("First intent"), accessor="first__label", order_by="first_place_id", default=_("Any place")
    )
    second = tables.Column(_("Second intent"), accessor="second__label", order_by="second_place_id")
    lots = Figure(default=_("All"))
    state = Status()
    outcome = tables.Column(_("Outcome"), orderable=False, attrs=WRAP)
    buttons = ActionsColumn()

    def render_outcome(self, value: Any) -> str:
        return " ".join(str(line.text) for line in value)


class IntentList(DeliveryListPage):
    model = Intent
    table = IntentTable
    title = Text("Intents")
    empty = Text(
        "No intents yet. A buyer can name a first and a second place once the day's goods are published."
    )
    related = ["account__client", "contract"]
    search = BY_CLIENT
    filters = ["state", "day"]

    def buttons(self) -> list[dict[str, Any]]:
        return button(self.user, forms.FileIntent, "intent-file") + file_button(self.user, "intents")


class DeliveryTable(tables.Table):
    number = number_column()
    contract = tables.Column(_("Contract"), accessor="contract_id")
    seller = tables.Column(_("Seller"), accessor="seller_id")
    buyer = tables.Column(_("Buyer"), accessor="buyer_id")
    place = tables.Column(_("Place"), accessor="stock__label", order_by="place_id")
    lots = Figure()
    delivered_lots = Figure(_("Lots delivered"))
    settled_quantity = Figure(_("Quantity paid for"))
    payment = Money(_("Payment (yuan)"), accessor="current_payment", order_by="shown_payment")
    handover_day = tables.Column()
    state = Status()


class DeliveryList(DeliveryListPage):
    model = Delivery
    table = DeliveryTable
    title = Text("Deliveries")
    empty = Text("No deliveries yet. They appear after the close that matches them.")
    search = [
        "contract__code",
        "place__code",
        *(
            f"{side}__{name}"
            for side in ("seller", "buyer")
            for name in ("code", "client__name", "client__name_en")
        ),
    ]
    search_rank = 4
    filters = ["state", "process", "handover_day"]

    def rows(self) -> QuerySet[Delivery]:
        rows = super().rows().defer("working", "reasons")
        return rows.annotate(shown_payment=Coalesce("settled_payment", "payment"))


class DefaultTable(tables.Table):
    subject = tables.Column(
        _("Subject"), order_by="pk", linkify=lambda record: f"{reverse('documents')}?q={record.subject}"
    )
    day = tables.Column()
    contract = tables.Column(_("Contract"), accessor="contract_id")
    seller = tables.Column(_("Seller"), accessor="seller_id")
    buyer = tables.Column(_("Buyer"), accessor="buyer_id")
    cause = tables.Column(attrs=WRAP)
    summary = tables.Column(_("Outcome"), order_by="amount", attrs=WRAP)


class DefaultList(DeliveryListPage):
    model = Default
    table = DefaultTable
    title = Text("Defaults")
    empty = Text("No defaults.")
    search = ["contract__code", "seller__code", "buyer__code"]
    filters = ["cause", "day"]
