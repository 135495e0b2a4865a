"""What the actions of board delivery share."""

from decimal import Decimal
from typing import Any, ClassVar

from django import forms
from django.utils.translation import gettext_lazy as _

from delivery.models.board import SIDES, Shipment
from portal import clock
from portal.permissions import Permission
from portal.selectors.rules import Rulebook
from portal.web.actions import Action
from portal.web.cases import CaseAction
from portal.web.fields import (
    reason_field,
)
from rulebook import grading
from rulebook.contracts import ContractRules
from rulebook.errors import Refusal
from rulebook.text import Text
from warehouses.forms import reports
from warehouses.forms.fields import hide

State = Shipment.State
BOTH_SIDES = ("member", "buyer_member")
_PREFIX = "value_"


def rules_of(row: Shipment) -> ContractRules:
    return Rulebook(clock.today()).of(row.delivery.contract)


def words_field(label: Any, **options: Any) -> forms.CharField:
    return forms.CharField(label=label, max_length=120, **options)


def grounds_field() -> forms.CharField:
    field = reason_field()
    field.label = _("Grounds")
    return field


def side_field() -> forms.ChoiceField:
    return forms.ChoiceField(
        label=_("Acting for"),
        choices=[("", _("Choose…")), *SIDES],
        required=False,
        help_text=_("Needed only where both clients are yours."),
    )


class _OptionalValues(reports.ValuesField):
    def clean(self, value: Any) -> dict[str, list[Decimal]]:
        return super().clean(value) if value and value != "{}" else {}


class WithValues(Action):
    """Indicators: a field for each on the page, and the one object `values` in the API."""

    values = _OptionalValues(label=_("Values"), required=False, help_text=_("By the indicator's code."))

    def add_indicators(self, standard: grading.Standard) -> None:
        self.standard = standard
        for code, indicator in standard.items():
            self.fields[_PREFIX + code] = reports.indicator_field(indicator, 1, False)

    def show_indicators(self) -> None:
        """The service says what is missing, so the fields are marked as required only for the eye."""
        hide(self, values=True)
        for code, indicator in getattr(self, "standard", {}).items():
            self.fields[_PREFIX + code].required = not indicator.optional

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


class Step(CaseAction):
    model: ClassVar[Any] = Shipment
    permission = Permission.DECLARE
    states: ClassVar[Any] = (State.LOADING,)
    actors: ClassVar[Any] = BOTH_SIDES

    def prepare_page(self) -> None:
        super().prepare_page()
        if "side" in self.fields:
            hide(self, side=self.target.member != self.target.buyer_member)


class Ruling(Step):
    permission, actors = Permission.REVIEW, ("exchange_id",)
