"""Filling in a form as a user would: from what its page offers, and otherwise with a figure that could be right."""

import json
from datetime import datetime, time, timedelta
from decimal import Decimal
from functools import cached_property
from random import Random
from typing import Any

from django import forms

from portal.core.rules import Rulebook
from portal.models import Account, Contract, User
from portal.web import fields
from portal.web.actions import Action
from rehearsal.simulation.routes import Button
from rulebook.calendar import at
from rulebook.contracts import ContractRules
from rulebook.indicators import Indicator
from warehouses.inspection import inspections

_INDICATOR = "value_"
_WORDS = {
    "tax_number": "91000000000000001N",
    "crop_year": "2024",
    "grade": "2",
    "gross_calorific": "6650",
    "dry_volatile": "28.7",
    "ash_fusibility": "1350",
    "loading_moisture": "6",
    "moisture": "8",
    "tare": "14",
    "daily_rate": "0.0003",
}
# What a standard leaves open, and the rules need within bounds.
_USUAL_READINGS = {"moisture": "8", "calorific": "5500", "iron": "61.4"}
# The optional fields that are left empty less often than the rest.
_MOSTLY_GIVEN = (
    "tonnes",
    "values",
    "side",
    "agency",
    "indicators",
    "stored_at",
    "carrier_licence",
    "beneficiary",
    "days",
)


def _choices(field: forms.Field) -> list[str]:
    return [str(value) for value, _ in getattr(field.widget, "choices", ()) if value != ""]


class Filler:
    def __init__(self, random: Random, now: datetime, user: User, button: Button) -> None:
        self.random = random
        self.now = now
        self.user = user
        self.button = button
        model = button.page.model
        self.target: Any = model and model.objects.restrict(user).numbered(button.number).first()
        self.data: dict[str, Any] = dict(button.given)
        self.closed = False

    def fill(self) -> dict[str, Any]:
        if self.button.page.model and not self.target:
            self.closed = True
            return {}
        form = self._page()
        # A choice on which other fields depend draws the page again.
        for name in [name for name, field in form.fields.items() if "hx-get" in field.widget.attrs]:
            if name in form.fields and (choices := _choices(form.fields[name])):
                shown = form.initial.get(name)
                self.data[name] = shown or self.random.choice(choices)
                form = form if shown else self._page()
        self.closed = bool(form.closed)
        for name, field in form.fields.items():
            if name not in self.data and name in self.button.action.base_fields:
                self.data[name] = self._value(name, field, form.initial.get(name))
                # The page has nothing to choose from.
                self.closed |= field.required and self.data[name] is None
        if asked := [name.removeprefix(_INDICATOR) for name in form.fields if name.startswith(_INDICATOR)]:
            self.data["values"] = json.dumps(self._readings(form, asked))
        return {
            name: value if isinstance(value, list | bool) else str(value)
            for name, value in self.data.items()
            if value not in (None, "")
        }

    def _page(self) -> Action:
        form = self.button.page(user=self.user, target=self.target, initial=dict(self.data))
        form.prepare_page()
        return form

    @cached_property
    def rules(self) -> ContractRules:
        """The rules of the goods that the form is about, or of corn where it is about none."""
        rulebook = Rulebook(self.now.date())
        if contract := Contract.objects.filter(pk=self.data.get("contract")).first():
            return rulebook.of(contract)
        return rulebook.of_goods(self.data.get("product") or getattr(self._case, "product", "c"))

    @property
    def _case(self) -> Any:
        """The row that has the lots: the target, or for a truck or a batch the case that it is part of."""
        parents = (
            getattr(self.target, name, None) for name in ("handover", "shipment", "load_out", "auction")
        )
        return next(filter(None, parents), self.target)

    def _chance(self, share: float) -> bool:
        return self.random.random() < share

    def _value(self, name: str, field: forms.Field, shown: Any) -> Any:
        if isinstance(field, forms.BooleanField):
            return self._chance(0.95 if name == "checked" else 0.7 if name == "agrees" else 0.2)
        if isinstance(field, fields.LotsField) and name == "lots":
            return self._lots(shown) if field.required or self._chance(0.3) else None
        if shown not in (None, "") and self._chance(0.92):
            return shown
        if not field.required and not self._chance(0.9 if name in _MOSTLY_GIVEN else 0.15):
            return None
        if choices := _choices(field):
            chosen = self.random.choice(choices)
            return [chosen] if getattr(field.widget, "allow_multiple_selected", False) else chosen
        if isinstance(field.widget, forms.Select):
            return None
        return _WORDS.get(name) or self._typed(name, field)

    def _lots(self, shown: Any) -> int:
        if shown and self._chance(0.6):
            return int(shown)
        unit = self.rules.unit_lots
        return unit * self.random.randint(1, max(1, int(shown or (8 if unit == 1 else unit)) // unit))

    def _typed(self, name: str, field: forms.Field) -> Any:
        random = self.random
        if isinstance(field, forms.FileField):
            return "scan"
        if isinstance(field, fields.TradingCodeField):
            return random.choice(list(Account.objects.order_by("pk").values_list("pk", flat=True)))
        if isinstance(field, forms.DateTimeField):
            arrival = getattr(self.target, "arrival_day", None) or self.now.date()
            moment = max(self.now + timedelta(hours=11), at(arrival, time(8)))
            return f"{moment + timedelta(days=random.choice([0, 0, 0, -1, 3])):%Y-%m-%d %H:%M}"
        if isinstance(field, fields.DayField):
            return self.now.date() + timedelta(days=self._days_ahead(name))
        if isinstance(field, fields.QuantityField):
            return self._quantity(name)
        if name in ("price", "goods_price"):
            return random.choice([750, 2300, 5000])
        if isinstance(field, fields.PriceField):
            return random.choice([0, 0, 5, -5, "22.5"])
        if isinstance(field, fields.LotsField):
            return random.randint(1, 3)
        if isinstance(field, fields.NumberField):
            return random.choice([10, 100, "333.33", 5000])
        if name in ("serial", "bank_reference", "seal", "vehicle", "declaration"):
            return random.randrange(10**7, 10**8)
        return "Some words" if field.required or type(field) is forms.CharField else None

    def _days_ahead(self, name: str) -> int:
        usual = {
            "produced_on": [-60, -100, -400],
            "valid_until": [10, 400, 400],
            "first_day": [-3, -1, 0],
            "last_day": [-1, 0, 5],
            "storage_paid_through": [-1, 0, 5],
            "arrival_day": [3, 4, 6],
        }
        return self.random.choice(
            [7, 28, 49] if self.button.verb == "postpone" else usual.get(name, [0, 1, 3, 4])
        )

    def _quantity(self, name: str) -> Decimal:
        case = self._case
        whole = getattr(case, "left", None) or self.rules.quantity(getattr(case, "lots", 1))
        share = Decimal(self.random.choice(["1"] * 6 + ["1.01", "0.99", "0.9", "0.5", "1.2"]))
        # Ore is weighed wet, and counted dry.
        wet = Decimal("1.087") if self.rules.code.product.code == "i" and name != "dry_tonnes" else 1
        return Decimal(round(whole * share * wet + (Decimal(_WORDS["tare"]) if name == "gross" else 0), 3))

    def _readings(self, form: Action, codes: list[str]) -> dict[str, Any]:
        standard = getattr(form, "standard", None) or inspections.asked_for(self.target, self.rules)
        samples = len(getattr(self.target, "seals", ())) or 1
        faulty = self.random.choice(codes) if self._chance(0.2) else None
        return {
            code: [self._reading(standard[code], code != faulty) for _ in range(samples)]
            for code in codes
            if form.fields[_INDICATOR + code].required or self._chance(0.3)
        }

    def _reading(self, indicator: Indicator, good: bool) -> str:
        limits = (indicator.minimum, indicator.maximum, indicator.above, indicator.below)
        marks = [one for one in limits if one is not None] + [band.start for band in indicator.bands]
        near = [abs(mark + step) for mark in marks for step in (0, Decimal("0.3"), Decimal("-0.3"))]
        usual = Decimal(_USUAL_READINGS.get(indicator.code, 1))
        values = [one.value for one in indicator.choices] or near or [usual]
        return f"{self.random.choice([one for one in values if indicator.allows(one) == good] or values):f}"
