"""The actions on receipts, and the field that names goods at a place."""

from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from portal.models.market import product_choices
from portal.permissions import Permission
from portal.web.actions import Action
from portal.web.fields import AccountField, LotsField, RowField
from rulebook.matching import Stock
from rulebook.text import Text
from warehouses import services
from warehouses.models import Place, Receipt


def stock_key(stock: Stock) -> str:
    return f"{stock.place}:bonded" if stock.bonded else stock.place


def read_stock(key: str) -> Stock:
    return Stock(key.removesuffix(":bonded"), key.endswith(":bonded"))


class StockField(forms.CharField):
    """`W1` for duty-paid goods at W1, and `W1:bonded` for bonded ones."""

    widget = forms.Select
    schema = {"type": "string", "pattern": "^[A-Za-z0-9_-]+(:bonded)?$"}

    def clean(self, value: Any) -> Stock | None:
        key = super().clean(value)
        return read_stock(key) if key else None


class Register(Action):
    title = button = Text("Register receipts")
    done = Text("The receipts are registered.")
    permission = Permission.REGISTER_RECEIPTS
    confirm = True

    owner = AccountField(
        widget=forms.TextInput(attrs={"class": "medium", "inputmode": "numeric"}),
        help_text=_("The trading code."),
    )
    product = forms.ChoiceField(label=_("Product"), choices=product_choices)
    place = RowField(Place, _("Place"))
    lots = LotsField(label=_("Lots"))
    bonded = forms.BooleanField(label=_("Bonded"), required=False)

    def perform(self) -> Receipt:
        return services.register(by=self.user, **self.cleaned_data)
