"""The board of sellers' intentions, and the lists of a member's responses and opt-outs."""

from typing import Any

import django_tables2 as tables
from django.db.models import QuerySet
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from delivery.core import registry
from delivery.core.views.lists import DeliveryListPage, OfAccountTable
from delivery.models import Declaration, OptOut, Response
from delivery.processes.zce import forms, public
from portal.core import clock
from portal.models import User
from portal.web.actions import button
from portal.web.cases import ActionsColumn
from portal.web.lists import WRAP, Buttons, Figure, Goods, Status, WorkingColumn, number_column
from rulebook.text import Text


def open_to(user: User) -> QuerySet[Any]:
    rows = public.intentions()
    return rows.filter(contract__exchange=user.party_id) if user.is_exchange else rows


class BoardTable(tables.Table):
    number = number_column(linkify=False)
    contract = tables.Column(_("Contract"), accessor="contract_id")
    place = tables.Column(attrs=WRAP)
    bonded = Goods()
    goods = WorkingColumn(_("Goods"))
    left = Figure(_("Lots left"))
    buttons = Buttons(
        lambda user, row: button(user, forms.Respond, "responses-new", query=f"declaration={row.number}")
    )


class Board(DeliveryListPage):
    model = Declaration
    table = BoardTable
    title = Text("Sellers' intentions")
    intro = Text(
        "What sellers offer at ZCE today. The first buyer to respond gets the lots. This list keeps itself up to date."
    )
    empty = Text("No seller's intention is open just now.")
    related = ["place"]
    search = ["contract__code", "place__code", "place__name", "place__name_en"]
    ordering = ["contract_id", "pk"]
    refresh = 3

    def rows(self) -> QuerySet[Any]:
        rows = public.still_taking_responses(open_to(self.user), clock.now())
        contract = self.request.GET.get("contract", "").replace("\0", "")
        return rows.filter(contract=contract) if contract else rows

    def buttons(self) -> list[dict[str, Any]]:
        lists = [
            {"title": page.title, "url": reverse(page.model.section)} for page in (ResponseList, OptOutList)
        ]
        return registry.buttons("intentions", self.user) + lists


class ResponseTable(OfAccountTable):
    contract = tables.Column(_("Contract"), accessor="declaration__contract_id")
    at = tables.Column()
    place = tables.Column(_("Place"), accessor="declaration__stock__label", order_by="declaration__place_id")
    lots = Figure()


class ResponseList(DeliveryListPage):
    model = Response
    table = ResponseTable
    title = Text("Responses")
    intro = Text("Each becomes a delivery at the close of its day, as far as both sides still hold the lots.")
    empty = Text("None yet. A buyer responds from the list of sellers' intentions.")
    related = ["account__client", "declaration"]
    search = ["declaration__contract__code", "account__code"]


class OptOutTable(OfAccountTable):
    state = Status()
    buttons = ActionsColumn()


class OptOutList(DeliveryListPage):
    model = OptOut
    table = OptOutTable
    title = Text("Opt-outs")
    empty = Text(
        "None yet. On the last trading day, a client can keep its long and short lots from offsetting."
    )
    related = ["account__client"]
    search = ["contract__code", "account__code"]

    def buttons(self) -> list[dict[str, Any]]:
        return button(self.user, forms.FileOptOut, "opt-outs-new")
