"""The fields that name goods, and the form that picks some of an owner's free receipts."""

import re
from collections import Counter
from typing import Any, ClassVar

from django import forms
from django.db.models import Sum
from django.utils.translation import gettext_lazy as _

from portal.core.permissions import Permission
from portal.files.cells import plain
from portal.models import Account
from portal.web.cases import NewCase
from portal.web.fields import (
    AccountField,
    DayField,
    LotsField,
    PlainText,
    RowField,
    offer,
    product_field,
    refreshing_select,
    row_by_code,
)
from rulebook.matching import Stock
from rulebook.products import product_named
from rulebook.text import Text
from warehouses.models import Brand, Place, Receipt

_BONDED_MARK = re.compile(r" ?(?:: ?(?:bonded|保税)|\((?:bonded|保税)\))$", re.IGNORECASE)


def stock_key(stock: Stock) -> str:
    return f"{stock.place}:bonded" if stock.bonded else stock.place


def read_stock(key: str) -> Stock:
    """Read a stock's key, or the way in which lists write it: `W1 (bonded)`, `W1（保税）`."""
    place, marks = _BONDED_MARK.subn("", plain(key))
    return Stock(place, bool(marks))


def known_stock(key: str) -> Stock:
    """Read a stock, and spell its place's code as the portal does. The service refuses an unknown place."""
    stock = read_stock(key)
    place = row_by_code(Place.objects.all(), stock.place)
    return Stock(place.pk, stock.bonded) if place else stock


class StockField(PlainText):
    """`W1` for duty-paid goods at W1, and `W1:bonded` for bonded ones."""

    widget = forms.Select
    schema = {"type": "string", "pattern": "^[A-Za-z0-9_-]+(:bonded)?$"}

    def clean(self, value: Any) -> Stock | None:
        key = super().clean(value)
        return known_stock(key) if key else None


class BatchField(PlainText):
    """A registration, by its number."""

    widget = forms.Select

    def clean(self, value: Any) -> int | None:
        typed = super().clean(value)
        if typed and not re.fullmatch(r"[Gg]0*[1-9][0-9]{0,14}", typed):
            raise forms.ValidationError(_("A batch has a number like G000012."))
        return int(typed[1:]) if typed else None


def paid_through_field() -> DayField:
    return DayField(
        label=_("Storage paid up to"),
        required=False,
        help_text=_(
            "The exchange collects storage from the day after. If left empty, it is today at DCE, and yesterday at ZCE."
        ),
    )


def bonded_field() -> forms.BooleanField:
    return forms.BooleanField(label=_("Bonded"), required=False)


def brand_field() -> RowField:
    return RowField(Brand, _("Brand"), required=False)


def hide(form: forms.BaseForm, **unneeded: bool) -> None:
    """Leave off the page the fields that do not apply, unless one of them has an error to show."""
    for name, hidden in unneeded.items():
        if hidden and not (form.is_bound and name in form.errors):
            del form.fields[name]


class OnFreeReceipts(NewCase):
    permission = Permission.OWN_GOODS
    confirm = True
    # Where the action is for bonded receipts only, or for duty-paid ones.
    bonded: ClassVar[bool | None] = None

    owner = AccountField(widget=refreshing_select())
    product = product_field(widget=refreshing_select())
    place = StockField(label=_("Place"), widget=refreshing_select())
    lots = LotsField(label=_("Lots"))
    batch = BatchField(
        label=_("Batch"), required=False, help_text=_("Without one, the oldest receipts are taken.")
    )

    def prepare_page(self) -> None:
        free = Receipt.objects.restrict(self.user).filter(held_for="")
        if self.bonded is not None:
            free = free.filter(registration__bonded=self.bonded)
        if self.user.is_exchange:
            # Exchange staff come here from a receipt. A list of every owner would run to thousands.
            free = free.filter(owner=str(self["owner"].value()).replace("\0", ""))
        owners = list(Account.objects.filter(pk__in=free.values("owner")).select_related("client"))
        if not owners:
            self.closed = Text("There are no free receipts to choose from. Start from a receipt in the list.")
        free = free.filter(owner=offer(self, "owner", [(one.pk, one) for one in owners]))
        products = sorted(set(free.values_list("registration__product", flat=True)))
        self.chosen_product = offer(self, "product", [(code, product_named(code).name) for code in products])
        batches = free.filter(registration__product=self.chosen_product).order_by("registration_id")
        rows = list(
            batches.values_list("registration", "registration__place", "registration__bonded").annotate(
                total=Sum("lots")
            )
        )
        lots: Counter[Stock] = Counter()
        for _batch, place, bonded, total in rows:
            lots[Stock(place, bonded)] += total
        places = Place.objects.in_bulk({stock.place for stock in lots})
        stocks = []
        for one, total in sorted(lots.items()):
            name = places[one.place].local_name
            label = Text("{place} {name} · {lots} lots", place=one.label, name=name, lots=total)
            stocks.append((stock_key(one), label))
        self.stock = read_stock(offer(self, "place", stocks))
        here = [
            (f"G{batch:06}", Text("{batch} · {lots} lots", batch=f"G{batch:06}", lots=total))
            for batch, place, bonded, total in rows
            if Stock(place, bonded) == self.stock
        ]
        offer(self, "batch", here)
        if lots[self.stock] and not self.initial.get("lots"):
            self.initial["lots"] = lots[self.stock]
        hide(self, batch=len(here) < 2)
