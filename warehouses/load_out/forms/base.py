"""What the actions at the desk and at the gate of a load-out share."""

from typing import Any

from django import forms

from portal.core import clock
from portal.core.rules import Rulebook
from rulebook.contracts import ContractRules
from warehouses.goods.terms import rules_of
from warehouses.models import (
    LoadOut,
)


def short_text(label: Any, max_length: int, **options: Any) -> forms.CharField:
    widget = forms.TextInput(attrs={"class": "medium", "autocomplete": "off", **options.pop("attrs", {})})
    return forms.CharField(label=label, max_length=max_length, widget=widget, **options)


def agreed_rules(load_out: LoadOut) -> ContractRules:
    return rules_of(load_out, Rulebook(clock.today()))
