"""The lists that the exchange publishes. No row names a client."""

from typing import Any

import django_tables2 as tables
from django.db.models import F, Min, QuerySet, Sum
from django.db.models.functions import Left
from django.utils.translation import gettext_lazy as _

from delivery.models import BondedPrice, Declaration, Delivery
from delivery.models.offers import process_title
from portal.web.lists import WRAP, Figure, Goods, ListPage, WorkingColumn
from rulebook.products import bilingual
from rulebook.text import Text


def declarations() -> QuerySet[Any]:
    """Sum the published lots by place, for both processes (Delivery 11 and 22)."""
    return (
        Declaration.objects.filter(
            state__in=[Declaration.State.PUBLISHED, Declaration.State.MATCHED, Declaration.State.UNMATCHED]
        )
        .values("day", "contract", "contract__edition", "process", "place", "bonded")
        .annotate(name=F("place__name"), name_en=F("place__name_en"), total=Sum("lots"), serial=Min("pk"))
    )


def pairings() -> QuerySet[Any]:
    """Sum the matched lots by pair of members (Delivery 14)."""
    return (
        Delivery.objects.filter(place__isnull=False)
        .values(
            "contract",
            "matching_day",
            buying_member=Left("buyer_id", 4),
            selling_member=Left("seller_id", 4),
            settlement_price=F("run__price"),
        )
        .annotate(total=Sum("lots"), serial=Min("pk"))
    )


class PublishedTable(tables.Table):
    day = tables.Column(_("Matching day"))
    contract = tables.Column(_("Contract"), linkify=("contract", [tables.A("contract")]))
    process = tables.Column(_("Process"))
    place = tables.Column(_("Place"), attrs=WRAP)
    bonded = Goods()
    total = Figure(_("Lots"))

    def render_process(self, record: dict[str, Any]) -> str:
        return str(process_title(record["process"], record["contract"], record["contract__edition"]))

    def render_place(self, record: dict[str, Any]) -> str:
        return f"{record['place']} {bilingual(record['name'], record['name_en'])}"


class PublishedList(ListPage):
    model = Declaration
    table = PublishedTable
    title = Text("Goods on offer")
    intro = Text(
        "Sellers' approved declarations for rolling delivery, and the receipts handed in for one-off "
        "delivery, by place."
    )
    empty = Text("Nothing has been published yet.")
    permission = None
    search = ["contract__code", "place__code"]
    filters = ["process", "day"]
    ordering = ["-day", "contract_id", "place_id", "bonded"]

    def rows(self) -> QuerySet[Any]:
        return declarations()


class PairingTable(tables.Table):
    contract = tables.Column(_("Contract"), linkify=("contract", [tables.A("contract")]))
    matching_day = tables.Column(_("Matching day"))
    buying_member = tables.Column(_("Buying member"))
    total = Figure(_("Matched lots"))
    selling_member = tables.Column(_("Selling member"))
    settlement_price = Figure(_("Delivery price"))


class PairingList(ListPage):
    model = Delivery
    table = PairingTable
    title = Text("Pairings")
    empty = Text("Nothing has been matched yet.")
    permission = None
    search = ["contract__code"]
    filters = ["matching_day"]
    ordering = ["-matching_day", "contract_id", "buying_member", "selling_member"]

    def rows(self) -> QuerySet[Any]:
        return pairings()


class BondedPriceTable(tables.Table):
    day = tables.Column()
    contract = tables.Column(_("Contract"), accessor="contract_id")
    process = tables.Column()
    price = Figure()
    working = WorkingColumn()
    premiums = WorkingColumn(_("Bonded premiums"))


class BondedPriceList(ListPage):
    model = BondedPrice
    table = BondedPriceTable
    title = Text("Bonded prices")
    intro = Text(
        "Published at each rolling match, and at the close of the last trading day for one-off delivery."
    )
    empty = Text("Nothing has been published yet.")
    permission = None
    search = ["contract__code"]
    filters = ["process", "day"]

    def rows(self) -> QuerySet[Any]:
        return BondedPrice.objects.all()
