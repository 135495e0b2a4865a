"""The form fields that the actions of board delivery share."""

from collections.abc import Mapping
from decimal import Decimal
from typing import Annotated, Any

from django import forms
from django.core.files import File
from django.utils.translation import gettext_lazy as _

from delivery.models.board import SIDES
from portal.web.actions import Action
from portal.web.fields import (
    attachment_field,
)
from rulebook import grading
from rulebook.errors import Refusal
from rulebook.text import Text
from warehouses.goods.fields import hide
from warehouses.inspection import forms as reports

_PREFIX = "value_"

Grounds = Annotated[
    str, forms.CharField(label=_("Grounds"), max_length=300, widget=forms.Textarea({"rows": 3}))
]
EvidenceFile = Annotated["File[bytes]", attachment_field(required=True, label=_("The evidence"))]
Side = Annotated[
    str,
    forms.ChoiceField(
        label=_("Acting for"),
        choices=[("", _("Choose…")), *SIDES],
        required=False,
        help_text=_("Needed only where both clients are yours."),
    ),
]


def words_field(label: Any, **options: Any) -> forms.CharField:
    return forms.CharField(label=label, max_length=120, **options)


class _OptionalValues(reports.ValuesField):
    def clean(self, value: Any) -> dict[str, list[Decimal]]:
        return super().clean(value) if value and value != "{}" else {}


class WithValues(Action):
    """Takes the indicators' values: in a field for each on the page, and in the one object `values` in the API."""

    values = _OptionalValues(label=_("Values"), required=False, help_text=_("By the indicator's code."))

    def add_indicators(self, standard: grading.Standard) -> None:
        self.standard = standard
        for code, indicator in standard.items():
            self.fields[_PREFIX + code] = reports.indicator_field(indicator, 1, False)

    def show_indicators(self) -> None:
        """Show a field for each indicator. The page marks it as required, but the service checks that."""
        hide(self, values=True)
        for code, indicator in getattr(self, "standard", {}).items():
            self.fields[_PREFIX + code].required = not indicator.optional

    def fill_indicators(self, values: Mapping[str, str]) -> None:
        self.initial.update({_PREFIX + code: value for code, value in values.items()})

    def arguments(self) -> dict[str, Any]:
        data = {name: value for name, value in self.cleaned_data.items() if not name.startswith(_PREFIX)}
        typed = {
            name.removeprefix(_PREFIX): found for name, found in self.cleaned_data.items() if name not in data
        }
        values: dict[str, Decimal] = {}
        for code, found in (typed | data["values"]).items():
            if len(found) > 1:
                raise Refusal(Text("{code}: give one value.", code=code), field=code)
            if found:
                values[code] = found[0]
        return data | {"values": values}

    def refuse(self, refusal: Refusal) -> None:
        if _PREFIX + refusal.field in self.fields:
            refusal.field = _PREFIX + refusal.field
        super().refuse(refusal)
