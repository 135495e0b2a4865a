"""What the actions of board delivery share."""

from collections.abc import Callable, Mapping
from decimal import Decimal
from functools import cached_property
from typing import Any, ClassVar

from django import forms
from django.utils.translation import gettext_lazy as _

from delivery.models.board import SIDES, Batch, Shipment
from delivery.processes.board import batches, stakes
from delivery.processes.board.standard import agreed as agreed_standard
from portal.core import clock, hours
from portal.core.permissions import Permission
from portal.core.rules import Rulebook
from portal.web.actions import Action, Facts
from portal.web.cases import CaseAction
from portal.web.fields import (
    LotsField,
    QuantityField,
    reason_field,
)
from rulebook import grading
from rulebook.contracts import ContractRules
from rulebook.errors import Refusal
from rulebook.text import Text
from warehouses.goods.fields import hide
from warehouses.inspection import forms as reports

State = Shipment.State
BOTH_SIDES = ("member", "buyer_member")
_PREFIX = "value_"


def rules_of(row: Shipment) -> ContractRules:
    return Rulebook(clock.today()).agreed(row.delivery)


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


class Step(CaseAction):
    model: ClassVar[Any] = Shipment
    permission = Permission.DECLARE
    states: ClassVar[Any] = (State.LOADING,)
    actors: ClassVar[Any] = BOTH_SIDES
    # The service's own check of `(row, rules, moment)`, so that the page refuses just what the service would.
    guard: ClassVar[Callable[..., None] | None] = None

    @classmethod
    def obstacle(cls, row: Any) -> Text | None:
        if (why := super().obstacle(row)) or not cls.guard:
            return why
        moment = hours.current(row.exchange_id)
        try:
            cls.guard(row, moment.rulebook.agreed(getattr(row, "shipment", row).delivery), moment)
        except Refusal as refusal:
            return refusal.text
        return None

    @property
    def shipment(self) -> Shipment:
        row: Shipment = getattr(self.target, "shipment", self.target)
        return row

    @cached_property
    def rules(self) -> ContractRules:
        return rules_of(self.shipment)

    def effect(self) -> Text | None:
        """What taking this action leads to, and what it costs."""
        return None

    def about(self) -> Facts:
        effect = None if self.closed else self.effect()
        return [
            *super().about(),
            *([(_("What happens next"), effect)] if effect else []),
        ]

    def prepare_page(self) -> None:
        super().prepare_page()
        if "side" in self.fields:
            hide(self, side=self.target.member != self.target.buyer_member)


class Ruling(Step):
    permission, actors = Permission.REVIEW, ("exchange_id",)


class WithFigures(WithValues, Step):
    """The weight and the quality that the seller enters for a batch."""

    carrier = words_field(_("Ship or vehicles"))
    tonnes = QuantityField(label=_("Tonnes weighed"), required=False)
    pieces = LotsField(label=_("Spot check: all the pieces"), required=False)
    checked_pieces = LotsField(label=_("Spot check: pieces weighed"), required=False)
    gross_kilograms = QuantityField(label=_("Spot check: their gross weight (kg)"), required=False)
    container_kilograms = QuantityField(label=_("Spot check: their containers (kg)"), required=False)

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        if not self.rules.has_rule("board_agency_inspects"):
            self.add_indicators(agreed_standard(self.shipment, self.rules, clock.today()))

    def prepare_page(self) -> None:
        super().prepare_page()
        self.show_indicators()
        hide(self, tonnes=bool(self.shipment.agency_id))
        hide(self, **dict.fromkeys(batches.SPOT_CHECK, not self.rules.has_rule("board_spot_check")))

    def consequences(self, result: Batch) -> Facts:
        effect = [] if result.report_id else [(_("Result"), stakes.of_batch(result, self.rules))]
        return [*result.facts(), *effect]
