"""The pages of receipts, of what is done with them while they are held, and of their fees and premiums."""

from collections.abc import Iterator
from typing import Any
from urllib.parse import urlencode

import django_tables2 as tables
from django.db.models import Q
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext_lazy as _

from portal.core import clock, hours
from portal.core.permissions import Permission
from portal.core.rules import Rulebook
from portal.uploads.buttons import file_button
from portal.web.actions import button, found, signed_in
from portal.web.cases import ActionsColumn
from portal.web.lists import WRAP, Figure, Goods, ListPage, Money, Status, WorkingColumn, number_column
from portal.web.searching import Term
from rulebook.errors import MissingParameter
from rulebook.text import Text
from rulebook.working import Line
from warehouses.goods import stock
from warehouses.goods.fields import OnFreeReceipts, stock_key
from warehouses.goods.views import FeeTable, GoodsList, GoodsPage, GoodsTable, LotsTable, SalePage
from warehouses.models import (
    Certificate,
    Fee,
    Hold,
    Place,
    PremiumInvoice,
    Receipt,
    Registration,
    StorageBill,
    StorageCharge,
    Transfer,
)
from warehouses.receipts import forms, storage_days
from warehouses.receipts.values import Valuer

# The forms that take goods out of store, by their routes. The load-outs add theirs.
WAYS_OUT: dict[str, type[OnFreeReceipts]] = {}


class ReceiptTable(tables.Table):
    number = number_column()
    product = tables.Column(_("Product"), accessor="registration__product")
    lots = Figure()
    place = tables.Column(_("Place"), accessor="registration__place", attrs=WRAP)
    bonded = Goods(accessor="registration__bonded")
    owner = tables.Column(attrs=WRAP)
    expires_on = tables.Column(_("Expires on"), accessor="registration__expires_on")
    state = Status(order_by=["deregistered", "held_for"])
    held_for = tables.Column()


class ReceiptList(ListPage):
    model = Receipt
    table = ReceiptTable
    title = Text("Receipts")
    empty = Text("No receipts yet. They start with a forecast under Load-ins.")
    permission = Permission.SEE_RECEIPTS
    related = ["registration__place", "owner__client"]
    search = [
        "owner__code",
        "owner__client__name",
        "owner__client__name_en",
        "registration__place__code",
        "registration__product",
        "held_for",
    ]
    search_rank = 3
    ordering = ["deregistered", "-pk"]

    def matching(self, term: Term) -> Q:
        """Match a place's whole code exactly, so that W1 does not find W10. It can also be a receipt's number."""
        if (
            term.text.isdigit()
            or term.contract
            or " " in term.text
            or not (place := Place.objects.filter(code=term.text).values_list("pk", flat=True).first())
        ):
            return super().matching(term)
        key = Receipt.key_of(term.text)
        return Q(registration__place=place) | (Q(pk=key) if key else Q())

    def buttons(self) -> list[dict[str, Any]]:
        return [
            *button(self.user, forms.Register, "receipt-register"),
            *file_button(self.user, "receipts"),
            *(one for route, form in WAYS_OUT.items() for one in button(self.user, form, route)),
        ]


_USES: dict[str, type[OnFreeReceipts]] = {
    "transfers-new": forms.Propose,
    "transfers-bonded": forms.ProposeBonded,
    "holds-new": forms.AskHold,
    "holds-order": forms.OrderFreeze,
}


def _storage_so_far(row: Receipt) -> tuple[Line, ...]:
    """Work out the storage that the owner has run up on this batch since the last bill."""
    goods = row.registration
    today = clock.today()
    held = storage_days.unbilled(Registration.objects.filter(pk=goods.pk), today)
    spells = held.get(storage_days.Holder(goods.product, goods.place_id, row.owner_id))
    try:
        return storage_days.fee(Rulebook(today), goods.product, spells).working if spells else ()
    except MissingParameter as missing:
        return (Line(missing.text),)


def receipt(request: HttpRequest, number: str) -> HttpResponse:
    user = signed_in(request, Permission.SEE_RECEIPTS)
    row = found(Receipt.objects.restrict(user).select_related(*ReceiptList.related), number)
    goods = row.registration
    query = urlencode(
        {
            "owner": row.owner_id,
            "product": goods.product,
            "place": stock_key(goods.stock),
            "lots": row.lots,
            "batch": goods,
        }
    )
    uses = [(route, use) for route, use in (WAYS_OUT | _USES).items() if use.bonded in (None, goods.bonded)]
    buttons = [one for route, use in uses for one in button(user, use, route, query=query)]
    context = {
        "receipt": row,
        "history": stock.as_read_by(user, list(stock.chain_of_title(row))),
        "buttons": [] if row.held_for else buttons,
        "storage": _storage_so_far(row),
        "fees": Fee.objects.restrict(user).filter(subject=row.number).order_by("pk"),
    }
    return render(request, "warehouses/receipt.html", context)


class HoldTable(LotsTable):
    kind = tables.Column()
    state = Status()


class HoldList(GoodsList):
    model = Hold
    table = HoldTable
    title = Text("Pledges and margin")
    empty = Text("No receipts are pledged, used as margin, or frozen by an order.")
    filters = ["kind", "state"]

    def buttons(self) -> list[dict[str, Any]]:
        return button(self.user, forms.AskHold, "holds-new")


class HoldPage(GoodsPage):
    model = Hold
    title = Text("Hold")

    def sections(self) -> Iterator[str]:
        if self.row.kind == Hold.Kind.MARGIN and self.row.state in Hold.STANDING:
            _value, working = Valuer(hours.current(self.row.exchange_id)).margin_value(self.row)
            yield self.working(Text("Value as margin"), working)
        yield self.movements()


class TransferTable(LotsTable):
    buyer = tables.Column(_("Buyer"), accessor="buyer_id")
    state = Status()


class TransferList(GoodsList):
    model = Transfer
    table = TransferTable
    title = Text("Transfers")
    empty = Text("No receipts have been transferred outside a delivery.")

    def buttons(self) -> list[dict[str, Any]]:
        return [
            one
            for action in forms.NEW_TRANSFERS
            for one in button(self.user, action, f"transfers-{action.slug}")
        ]


class TransferPage(SalePage):
    model = Transfer
    title = Text("Transfer")

    def sections(self) -> Iterator[str]:
        yield self.working(Text("Working"), self.row.working)
        yield from super().sections()


class CertificateTable(tables.Table):
    serial = tables.Column(linkify=("certificates-file", [tables.A("number")]))
    account = tables.Column(attrs=WRAP)
    product = tables.Column()
    valid_until = tables.Column()
    filed_at = tables.Column()
    state = Status()
    buttons = ActionsColumn()


class CertificateList(ListPage):
    model = Certificate
    table = CertificateTable
    title = Text("Qualification certificates")
    empty = Text("None filed. A client needs one for LPG, and to deliver eggs at some FOT sites.")
    permission = Permission.SEE_DELIVERIES
    related = ["account__client"]
    search = ["serial", "account__code", "account__client__name", "account__client__name_en"]
    filters = ["state"]

    def buttons(self) -> list[dict[str, Any]]:
        return button(self.user, forms.FileCertificate, "certificates-new")


class PremiumInvoiceTable(GoodsTable):
    recipient = tables.Column(attrs=WRAP)
    amount = Money()
    deposit = Money()
    due_day = tables.Column()
    state = Status()


class PremiumInvoiceList(GoodsList):
    model = PremiumInvoice
    table = PremiumInvoiceTable
    title = Text("Premium invoices")
    empty = Text("None yet. At ZCE one is due when another client deregisters receipts that carry a premium.")
    related = [*GoodsList.related, "recipient__client"]


class PremiumInvoicePage(GoodsPage):
    model = PremiumInvoice
    title = Text("Premium invoice")

    def sections(self) -> Iterator[str]:
        yield self.table(
            Text("Settled directly between owner and warehouse"),
            FeeTable,
            self.within(Fee).restrict(self.user),
        )


class ChargeTable(tables.Table):
    due_day = tables.Column(_("Collected on"))
    owner = tables.Column(_("Owner"), attrs=WRAP)
    product = tables.Column(_("Product"))
    place = tables.Column(_("Place"), accessor="place_id")
    working = WorkingColumn()
    amount = Money(_("Amount (yuan)"))


class ChargeList(GoodsList):
    model = StorageCharge
    table = ChargeTable
    title = Text("Storage fees")
    intro = Text(
        "Each month is billed at the next month's first close, and taken from the member's funds on "
        "the day shown, even if its balance goes below zero. A receipt's page shows what has run up "
        "since."
    )
    empty = Text("No month has been billed yet.")
    filters = ["due_day"]


class BillTable(tables.Table):
    number = number_column()
    place = tables.Column(attrs=WRAP)
    product = tables.Column()
    through = tables.Column()
    amount = Money()
    state = Status()


class BillList(ListPage):
    model = StorageBill
    table = BillTable
    title = Text("Storage bills")
    empty = Text("No month has been billed yet.")
    permission = Permission.SEE_STORAGE_BILLS
    related = ["place"]
    search = ["place__code", "product", "serial"]
    filters = ["state"]


class BillPage(GoodsPage):
    model = StorageBill
    title = Text("Storage bill")

    def sections(self) -> Iterator[str]:
        yield self.table(
            Text("Holders"), ChargeTable, self.row.charges.select_related("owner__client").order_by("pk")
        )
        yield self.money()
