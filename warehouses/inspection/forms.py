"""An inspector's report: a field for each indicator on the page, and one object in the API."""

import re
from decimal import Decimal
from typing import Any

from django import forms
from django.utils.html import escape
from django.utils.translation import gettext_lazy as _

from portal.files import cells
from portal.models.market import as_validation_error
from portal.web.actions import Facts
from portal.web.transitions import TransitionForm, form_for
from rulebook.errors import MissingInput, Refusal
from rulebook.indicators import NO, YES, Indicator, listed
from rulebook.text import Text
from warehouses.goods.fields import hide
from warehouses.inspection import inspections
from warehouses.models import Dispute, Inspection

_PREFIX = "value_"
_ANSWERS = dict.fromkeys(("yes", "true", "是"), str(YES)) | dict.fromkeys(("no", "false", "否"), str(NO))


def _readings(typed: Any) -> list[Decimal]:
    """Read one value, or one for each sample, from a list or from text parted by spaces or semicolons."""
    parts = typed if isinstance(typed, list) else re.findall(r"[^\s;；]+", str(typed))
    with as_validation_error():
        values = [cells.read_decimal(_ANSWERS.get(str(part).lower(), str(part))) for part in parts]
    if not all(abs(value) < 10**9 and value == round(value, 6) for value in values):
        raise forms.ValidationError(_("Enter figures below a billion, with at most six decimals."))
    return values


class _Readings(forms.CharField):
    def clean(self, value: Any) -> list[Decimal]:
        return _readings(super().clean(value))


def indicator_field(indicator: Indicator, samples: int, required: bool) -> _Readings:
    hint = indicator.limits
    widget: forms.Widget = forms.TextInput(attrs={"class": "medium", "autocomplete": "off"})
    if indicator.choices and samples == 1:
        widget = forms.Select(choices=[("", "—"), *((one.value, str(one.name)) for one in indicator.choices)])
        hint = Text("Deliverable: {limits}", limits=hint) if indicator.is_limited else Text("")
    elif indicator.choices:
        hint = listed([Text("{value} = {name}", value=one.value, name=one.name) for one in indicator.choices])
    elif indicator.shares and not indicator.is_limited:
        hint = Text("The shares add up to 100. One left empty counts as 0.")
    if samples > 1:
        hint = Text(
            "{limits}. One value for each of the {count} samples, with spaces between.",
            limits=hint,
            count=samples,
        )
    return _Readings(
        label=str(indicator.label), help_text=escape(str(hint)), required=required, widget=widget
    )


class ValuesField(forms.JSONField):
    schema = {
        "type": "object",
        "additionalProperties": {
            "oneOf": [{"type": "string"}, {"type": "array", "items": {"type": "string"}}]
        },
    }

    def clean(self, value: Any) -> dict[str, list[Decimal]]:
        values = super().clean(value)
        if not isinstance(values, dict):
            raise forms.ValidationError(_("Give an object with a value for each indicator."))
        return {ascii(code)[1:-1]: _readings(typed) for code, typed in values.items()}


class SendReport(TransitionForm):
    values = ValuesField(
        label=_("Values"), help_text=_("By the indicator's code. With several samples, a list.")
    )


@form_for(inspections.report)
class FileReport(TransitionForm):
    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        job: Inspection = self.target
        try:
            self.standard = inspections.asked_for(job, self.rules)
        except MissingInput:
            self.standard = {}
        for code, indicator in self.standard.items():
            required = bool(job.indicators) or not indicator.optional
            self.fields[_PREFIX + code] = indicator_field(indicator, len(job.seals) or 1, required)
        self.fields["fee"] = self.fields.pop("fee")

    def prepare_page(self) -> None:
        super().prepare_page()
        hide(self, fee=self.target.purpose == Inspection.Purpose.CERTIFICATE)
        for code, value in self.target.values.items():
            # Only the mean of several samples is stored.
            self.initial[_PREFIX + code] = " ".join([value] * (len(self.target.seals) or 1))
        if self.target.fee:
            self.initial["fee"] = self.target.fee

    def about(self) -> Facts:
        filed = [
            Text(
                "{name}: {finding}",
                name=one.label,
                finding=choice.name if (choice := one.choice(value)) else value,
            )
            for code, one in self.standard.items()
            if (value := self.target.measured.get(code)) is not None
        ]
        return [*super().about(), *([(_("Replaces"), listed(filed))] if filed else [])]

    def perform(self) -> Any:
        data = self.cleaned_data
        values = {
            name.removeprefix(_PREFIX): found for name, found in data.items() if name != "fee" and found
        }
        return inspections.report(self.target, by=self.user, values=values, fee=data["fee"])

    def refuse(self, refusal: Refusal) -> None:
        if _PREFIX + refusal.field in self.fields:
            refusal.field = _PREFIX + refusal.field
        super().refuse(refusal)

    def consequences(self, result: Inspection) -> Facts:
        *findings, verdict = result.working
        facts = [*((_("Finding"), line.text) for line in findings), (_("Result"), verdict.text)]
        if dispute := Dispute.objects.filter(inspection=result).first():
            facts.append((_("This decides the dispute"), dispute.working[-1].text))
        if inspections.why_closed(result):
            facts.append((_("Note"), Text("The report takes effect at once, and cannot be amended.")))
        return facts
