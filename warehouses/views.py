from typing import Any

import django_tables2 as tables
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext_lazy as _

from portal.permissions import Permission
from portal.web.actions import button, signed_in, visible
from portal.web.lists import WRAP, Figure, Goods, ListPage, number_column
from rulebook.text import Text
from warehouses import forms, selectors
from warehouses.models import Receipt


class ReceiptTable(tables.Table):
    number = number_column()
    product = tables.Column(_("Product"), accessor="registration__product")
    lots = Figure()
    place = tables.Column(_("Place"), accessor="registration__place", attrs=WRAP)
    bonded = Goods(accessor="registration__bonded")
    owner = tables.Column(attrs=WRAP)
    held_for = tables.Column()


class ReceiptList(ListPage):
    model = Receipt
    table = ReceiptTable
    title = Text("Receipts")
    empty = Text("No receipts yet. The exchange registers them once goods are in a warehouse.")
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

    def buttons(self) -> list[dict[str, Any]]:
        return button(self.user, forms.Register, "receipt-register")


def receipt(request: HttpRequest, number: str) -> HttpResponse:
    user = signed_in(request, Permission.SEE_RECEIPTS)
    row = visible(Receipt, user, number)
    return render(
        request, "warehouses/receipt.html", {"receipt": row, "history": selectors.history(user, row)}
    )
