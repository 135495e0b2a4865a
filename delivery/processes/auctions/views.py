"""The pages of choices after a default, and of procurements and auctions."""

from collections.abc import Iterator
from typing import Any

import django_tables2 as tables
from django.db.models import QuerySet
from django.template.loader import render_to_string
from django.utils.html import format_html
from django.utils.translation import gettext_lazy as _

from delivery.models import Allotment, Auction, Bid, Bidder, Remedy
from delivery.processes.auctions import bidding
from invoicing.ledger import balances
from portal.core import clock
from portal.core.permissions import Permission, may
from portal.models import Todo
from portal.web.actions import Facts
from portal.web.cases import ActionsColumn, CasePage
from portal.web.lists import WRAP, Figure, ListPage, Money, Status, WorkingColumn, number_column
from rulebook.text import Text
from warehouses.goods.views import GoodsPage, SalePage


def _address(record: Auction, table: tables.Table) -> str | None:
    """Link to the auction's page, unless the user may not open it. It is for members and its own exchange."""
    user = table.request.user
    if user.is_authenticated:
        elsewhere = user.is_exchange and user.party_id != record.exchange_id
        if elsewhere or not may(user, AuctionPage.permission):
            return None
    return record.get_absolute_url()


class AuctionTable(tables.Table):
    number = number_column(linkify=_address)
    day = tables.Column()
    contract = tables.Column(_("Contract"), accessor="contract_id")
    kind = tables.Column()
    lots = Figure()
    working = WorkingColumn(_("Terms and result"))
    state = Status()


class AuctionList(ListPage):
    model = Auction
    table = AuctionTable
    title = Text("Procurements and auctions")
    intro = Text(
        "Receipts that the exchange buys or sells after a default. Clients take part through a member."
    )
    empty = Text("None has been announced.")
    permission = None
    search = ["contract__code"]
    filters = ["kind", "state"]

    def rows(self) -> QuerySet[Any]:
        return Auction.objects.all()


class BidderTable(tables.Table):
    account = tables.Column(_("Client"), attrs=WRAP)
    place = tables.Column(_("Place"), accessor="place_id")
    lots = Figure(_("Lots"))
    deposit = Money(_("Deposit (yuan)"))
    buttons = ActionsColumn()


class BidTable(tables.Table):
    at = tables.Column(_("Time"))
    account = tables.Column(_("Client"), accessor="bidder__account_id")
    price = Figure(_("Price"))
    lots = Figure(_("Lots"))


class AllotmentTable(tables.Table):
    number = number_column()
    seller = tables.Column(_("Seller"), accessor="seller_id")
    buyer = tables.Column(_("Buyer"), accessor="buyer_id")
    place = tables.Column(_("Place"), accessor="place_id")
    lots = Figure(_("Lots"))
    price = Figure(_("Price"))
    payment = Money(_("Paid by the buyer (yuan)"))
    proceeds = Money(_("Due to the seller (yuan)"))
    state = Status()


class AuctionPage(CasePage):
    model = Auction
    title = Text("Procurement or auction")
    permission = Permission.SEE_DELIVERIES

    def subjects(self) -> list[str]:
        return [self.row.number, *bidding.bidders_and_bids(self.row, self.user)]

    def deadlines(self) -> QuerySet[Todo]:
        return super().deadlines().filter(party=self.user.party_id)

    def lead(self) -> str:
        live = self.row.state == Auction.State.ANNOUNCED and self.row.day == clock.today()
        return render_to_string("delivery/bidding.html", {"auction": self.row}) if live else ""

    def sections(self) -> Iterator[str]:
        row = self.row
        user = self.user
        bidders = (
            Bidder.objects.restrict(user).filter(auction=row).select_related("account__client", "auction")
        )
        bids = Bid.objects.restrict(user).filter(bidder__auction=row).select_related("bidder")
        yield self.table(Text("Clients entered"), BidderTable, bidders.order_by("pk"))
        yield self.table(Text("Orders"), BidTable, bids.order_by("-pk"))
        yield self.working(Text("Terms and result"), row.working)
        allotments = Allotment.objects.restrict(user).filter(bidder__auction=row)
        yield self.table(Text("Trades"), AllotmentTable, allotments.order_by("pk"))


class RemedyPage(GoodsPage):
    model = Remedy
    title = Text("After the default")
    permission = Permission.SEE_DELIVERIES

    def facts(self) -> Facts:
        (label, delivery), *rest = self.row.facts()
        link = '<a href="{}">{}</a>'
        facts = [(label, format_html(link, self.row.default.delivery.get_absolute_url(), delivery)), *rest]
        if auction := self.row.auction:
            facts.append(
                (auction.get_kind_display(), format_html(link, auction.get_absolute_url(), auction.number))
            )
        return facts

    def money(self) -> str:
        """Show the remedy's ledger entries and those of its trades, which hold the price difference."""
        cases = (self.row, *self.row.allotments.all())
        entries = [entry for one in cases for entry in balances.entries_about(self.user, one.number)]
        entries.sort(key=lambda one: one["entry"].pk)
        return render_to_string("invoicing/entries.html", {"entries": entries})

    def sections(self) -> Iterator[str]:
        yield self.working(Text("Working"), self.row.working)
        yield self.table(Text("Trades"), AllotmentTable, self.row.allotments.order_by("pk"))
        yield self.money()
        yield self.movements()


class AllotmentPage(SalePage):
    model = Allotment
    title = Text("Trade")
    permission = Permission.SEE_DELIVERIES

    def sections(self) -> Iterator[str]:
        yield self.working(Text("Working"), self.row.working)
        yield from super().sections()
