"""The form of the calculator page, built from the inputs that a calculator names."""

from collections.abc import Callable
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from portal import files
from portal.access.forms import refusals_on
from portal.core import clock
from portal.core.rules import Rulebook
from portal.files.words import without_exchange
from portal.models import Quote
from portal.models.market import edition_choices, stored_contracts
from portal.web.fields import AmountField, DayField, LotsField, NumberField, PlainText, product_field
from rulebook.calculators import CALCULATORS, calculate
from rulebook.contracts import parse_contract
from rulebook.errors import Refusal
from rulebook.text import Text
from rulebook.working import Worked

_FIELDS: dict[str, Callable[[], forms.Field]] = {
    "contract": lambda: PlainText(
        label=_("Contract"), widget=forms.TextInput(attrs={"class": "short", "placeholder": "c2505"})
    ),
    "edition": lambda: forms.ChoiceField(label=_("Edition"), choices=edition_choices),
    "price": lambda: NumberField(label=_("Price")),
    "premium": lambda: NumberField(label=_("Premium"), initial=0),
    "lots": lambda: LotsField(label=_("Lots")),
    "payment": lambda: AmountField(label=_("Payment (yuan)")),
    "invoice_charges.due": lambda: DayField(label=_("Invoice due on")),
    "delivered": lambda: DayField(label=_("Invoice passed on")),
    "vat_rate": lambda: NumberField(label=_("VAT rate"), help_text=_("A fraction, like 0.13.")),
    "due": lambda: AmountField(label=_("Payment due (yuan)")),
    "paid": lambda: AmountField(label=_("Paid, with the advance (yuan)")),
    "product": product_field,
    "tonnes": lambda: NumberField(label=_("Tonnes")),
    "day": lambda: DayField(
        label=_("Matching day"),
        required=False,
        help_text=_("For ZCE. For DCE, this gives the one-off price."),
    ),
    "first_day": lambda: DayField(label=_("First day")),
    "last_day": lambda: DayField(label=_("Last day")),
    "rate": lambda: NumberField(
        label=_("Yuan for each tonne and day"),
        required=False,
        help_text=_("Needed only where the rulebook has no rate for the product."),
    ),
    "deregistered": lambda: DayField(label=_("Deregistered on")),
    "picked_up": lambda: DayField(label=_("Picked up on")),
    "behind_tonnes": lambda: NumberField(label=_("Tonnes behind the daily speed"), initial=0),
    "undelivered_tonnes": lambda: NumberField(label=_("Tonnes not consigned in time"), initial=0),
    "refunded": lambda: forms.BooleanField(label=_("Refunded, with no goods in their place"), required=False),
    "bonded": lambda: forms.BooleanField(
        label=_("Bonded goods, whose invoice is due on the handover day"), required=False
    ),
    "fees": lambda: NumberField(label=_("Import fees for each tonne")),
    "duty_rate": lambda: NumberField(label=_("Duty rate"), initial=0),
    "consumption_tax": lambda: NumberField(label=_("Consumption tax for each tonne"), initial=0),
    "moisture": lambda: NumberField(label=_("Moisture (%)")),
    "calorific": lambda: NumberField(label=_("Net calorific value found (kcal/kg)")),
    "declared_calorific": lambda: NumberField(label=_("Net calorific value declared (kcal/kg)")),
    "sulphur": lambda: NumberField(label=_("Sulphur (%)")),
    "volatile": lambda: NumberField(label=_("Volatile matter (%)")),
    "ash": lambda: NumberField(label=_("Ash (%)")),
    "prescribed_tonnes": lambda: NumberField(label=_("Tonnes prescribed")),
    "actual_tonnes": lambda: NumberField(label=_("Tonnes loaded")),
    "quotes": lambda: forms.CharField(
        label=_("Daily quotes"),
        required=False,
        widget=forms.Textarea(attrs={"rows": 6, "placeholder": "date,contract,settle,volume,turnover"}),
        help_text=_(
            "Paste rows with their header, or leave this empty to use the quotes that the exchange has "
            "loaded."
        ),
    ),
}


class CalculatorForm(forms.Form):
    def __init__(self, calculator: str, data: Any) -> None:
        super().__init__(data, label_suffix="")
        self.calculator = calculator
        for name in CALCULATORS[calculator].inputs:
            self.fields[name] = (_FIELDS.get(f"{calculator}.{name}") or _FIELDS[name])()

    @stored_contracts()
    def calculate(self) -> Worked | None:
        if not self.is_valid():
            return None
        inputs: dict[str, Any] = {
            name: value if isinstance(value, bool | None) else str(value)
            for name, value in self.cleaned_data.items()
        }
        with refusals_on(self):
            if "contract" in inputs:
                inputs["contract"] = without_exchange(inputs["contract"])
            if "quotes" in inputs:
                inputs["quotes"] = _quotes(
                    str(parse_contract(inputs["contract"], clock.today())), inputs["quotes"]
                )
            return calculate({"calculator": self.calculator, "inputs": inputs}, Rulebook(clock.today()))
        return None


def _quotes(contract: str, pasted: str) -> list[dict[str, Any]]:
    if not pasted:
        loaded = Quote.objects.filter(contract=contract, day__lte=clock.today())
        return [
            {"date": str(q.day), "settle": q.settle, "volume": q.volume_lots, "turnover": q.turnover}
            for q in loaded
        ]
    reading = files.read_file("quotes", pasted.encode())
    for problem in reading.errors:
        in_row = (
            Text("Row {row}: {message}", row=problem.row, message=problem.message) if problem.row else None
        )
        raise Refusal(in_row or problem.message, field="quotes")
    return [
        {**row.values, "date": str(row.values["date"])}
        for row in reading.rows
        if row.values["contract"] == contract
    ]
