"""The fields that more than one action of a load-out has."""

from decimal import Decimal
from typing import Annotated, Any

from django import forms
from django.utils.translation import gettext_lazy as _

from portal.web.fields import QuantityField
from warehouses.models import Clearance, Truck

Means = Annotated[
    str,
    forms.ChoiceField(
        label=_("Means of transport"),
        choices=Truck.Means.choices,
        required=False,
        help_text=_("The weight is checked against what this usually carries. Without one, it is a truck."),
    ),
]
Moisture = Annotated[Decimal | None, QuantityField(label=_("Moisture (%)"), required=False)]


def short_text(label: Any, max_length: int, **options: Any) -> forms.CharField:
    widget = forms.TextInput(attrs={"class": "medium", "autocomplete": "off", **options.pop("attrs", {})})
    return forms.CharField(label=label, max_length=max_length, widget=widget, **options)


def purpose_field(*, required: bool) -> forms.ChoiceField:
    return forms.ChoiceField(
        label=_("The bonded goods will be"),
        choices=[("", _("Choose…")), *Clearance.Purpose.choices],
        required=required,
        help_text=_(
            "A statement for customs is issued only on import, and only for receipts got by futures delivery."
        ),
    )
