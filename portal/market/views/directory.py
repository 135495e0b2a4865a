"""The lists of clients, contracts and quotes."""

from typing import Any

import django_tables2 as tables
from django.db.models import Q
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from portal.core.permissions import Permission
from portal.models import Account, Contract, Quote, User
from portal.uploads.buttons import file_button
from portal.web.lists import WRAP, Buttons, Figure, ListPage, Money
from portal.web.searching import Term
from rulebook.products import products
from rulebook.text import Text

# The lists that a client's row leads to, as (title, route). The apps that have them add them.
CLIENT_LISTS: list[tuple[Text, str]] = []


def _business(user: User, account: Account) -> list[dict[str, Any]]:
    return [{"title": title, "url": f"{reverse(route)}?q={account.pk}"} for title, route in CLIENT_LISTS]


class ClientTable(tables.Table):
    code = tables.Column()
    name = tables.Column(_("Name"), accessor="client__local_name", order_by="client__name", attrs=WRAP)
    kind = tables.Column(accessor="client__kind")
    buttons = Buttons(_business)


class ClientList(ListPage):
    model = Account
    table = ClientTable
    title = Text("Clients")
    empty = Text("No clients yet. Exchange staff add each trading code before they load its positions.")
    permission = Permission.SEE_DELIVERIES
    related = ["client"]
    search = ["code", "client__name", "client__name_en"]
    search_rank = 1
    ordering = ["code"]


class ContractTable(tables.Table):
    code = tables.Column(linkify=True)
    product = tables.Column()
    exchange = tables.Column(accessor="exchange_id", verbose_name=_("Exchange"))
    edition = tables.Column()


class ContractList(ListPage):
    model = Contract
    table = ContractTable
    title = Text("Contracts")
    empty = Text("No contracts yet. Each is added when a file first names it.")
    search = ["code"]
    search_rank = 2
    ordering = ["-month", "code"]

    def matching(self, term: Term) -> Q:
        named = [
            code
            for code, one in products().items()
            if term.text.lower() in " ".join((one.name_zh, one.name_en, *one.other_names)).lower()
        ]
        return super().matching(term) | Q(product__in=named)


class QuoteTable(tables.Table):
    day = tables.Column()
    contract = tables.Column(accessor="contract_id")
    settle = Figure()
    volume_lots = Figure()
    turnover = Money()


class QuoteList(ListPage):
    model = Quote
    table = QuoteTable
    title = Text("Daily quotes")
    empty = Text("No quotes have been loaded yet.")
    search = ["contract__code"]
    filters = ["day"]
    ordering = ["-day", "contract_id"]

    def buttons(self) -> list[dict[str, Any]]:
        return file_button(self.user, "quotes")
