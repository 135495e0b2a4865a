"""Grading measured values against a product's standard, and weighing a re-inspection against the first report."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from rulebook.contracts import ContractRules
from rulebook.errors import MissingInput, Refusal
from rulebook.products import bilingual
from rulebook.text import Text, figure, trimmed
from rulebook.working import ZERO, Line, to_fen

MOISTURE, WEIGHT = "moisture", "weight"
Values = Mapping[str, Decimal]


@dataclass(frozen=True)
class Band:
    """Values from `start` to `end` that change the price or the weight.

    It includes `end` but not `start`, and runs downwards when `end` is the lower. With a `step`, the premium
    and the deduction are for each step past `start`, pro rata, and stay at their full size beyond `end`.
    """

    start: Decimal
    end: Decimal
    premium: Decimal = ZERO
    deduction_percent: Decimal = ZERO
    step: Decimal | None = None

    @property
    def label(self) -> Text:
        terms = {"start": trimmed(self.start), "end": trimmed(self.end), "effect": self.effect(Decimal(1))}
        if self.step:
            return Text("past {start}, to {end}: for each {step}, {effect}", step=trimmed(self.step), **terms)
        return Text("past {start}, to {end}: {effect}", **terms)

    def effect(self, times: Decimal) -> Text:
        premium, deduction = (
            trimmed(round(one * times, 4)) for one in (self.premium, self.deduction_percent)
        )
        if premium and deduction:
            return Text("premium {premium}, weight less {deduction}%", premium=premium, deduction=deduction)
        if deduction:
            return Text("weight less {deduction}%", deduction=deduction)
        return Text("premium {premium}", premium=premium)

    def times(self, value: Decimal) -> Decimal:
        past = value - self.start if self.end > self.start else self.start - value
        width = abs(self.end - self.start)
        return max(min(past, width), ZERO) / self.step if self.step else Decimal(0 < past <= width)


@dataclass(frozen=True)
class Indicator:
    """One thing that is measured. Both limits are allowed values."""

    code: str
    name: Text
    unit: str = ""
    minimum: Decimal | None = None
    maximum: Decimal | None = None
    error_margin: Decimal | None = None
    bands: tuple[Band, ...] = ()
    optional: bool = False
    packaging: bool = False
    hygiene: bool = False
    article: str = ""
    example: bool = False

    @property
    def label(self) -> Text:
        return Text("{name} ({unit})", name=self.name, unit=self.unit) if self.unit else self.name

    @property
    def limits(self) -> Text:
        low, high = (None if one is None else trimmed(one) for one in (self.minimum, self.maximum))
        if low is not None and high is not None:
            return (
                Text("{low} to {high}", low=low, high=high) if low < high else Text("exactly {low}", low=low)
            )
        if low is not None:
            return Text("at least {low}", low=low)
        return Text("no limit") if high is None else Text("at most {high}", high=high)

    def allows(self, value: Decimal) -> bool:
        return (self.minimum is None or value >= self.minimum) and (
            self.maximum is None or value <= self.maximum
        )

    def says(self, text: Text) -> Line:
        return Line(Text("{name}: {finding}", name=self.label, finding=text), self.article, self.example)


Standard = Mapping[str, Indicator]


def published_standard(rules: ContractRules) -> dict[str, Indicator]:
    """The indicators that the rule texts give. The quality annexes are not among those texts."""
    shipped = rules.parameters.get("standard")
    rows: Mapping[str, dict[str, Any]] = shipped.value if shipped else {}
    return {
        code: Indicator(
            code,
            bilingual(row["zh"], row["en"]),
            row.get("unit", ""),
            minimum=Decimal(row["min"]) if "min" in row else None,
            maximum=Decimal(row["max"]) if "max" in row else None,
            optional=row.get("optional", False),
            packaging=row.get("packaging", False),
            article=row["article"],
        )
        for code, row in rows.items()
    }


def require_quality_limits(rules: ContractRules, standard: Standard) -> None:
    if all(one.packaging or (one.minimum, one.maximum) == (None, None) for one in standard.values()):
        raise MissingInput(
            Text(
                "{product} has no quality standard yet. Exchange staff must enter it under Reference data.",
                product=rules.code.product.name,
            )
        )


@dataclass(frozen=True)
class Grade:
    deliverable: bool
    premium: Decimal
    deduction_percent: Decimal
    working: tuple[Line, ...]


def averaged(standard: Standard, readings: Mapping[str, Sequence[Decimal]]) -> tuple[Values, list[Line]]:
    """One value for each indicator: the mean over the samples (LPG 32)."""
    values, lines = {}, []
    for code, found in readings.items():
        if code not in standard:
            text = Text("“{code}” is not asked for. Use: {known}.", code=code, known=", ".join(standard))
            raise Refusal(text, field=code)
        indicator = standard[code]
        if indicator.unit == "%" and not all(0 <= value <= 100 for value in found):
            raise Refusal(Text("{name} must be from 0 to 100.", name=indicator.label), field=code)
        values[code] = trimmed(round(sum(found, ZERO) / len(found), 6))
        if len(found) > 1:
            text = Text(
                "the mean of {found} is {mean}", found="; ".join(map(figure, found)), mean=values[code]
            )
            lines.append(Line(indicator.says(text).text, "LPG 32"))
    for indicator in standard.values():
        if not indicator.optional and indicator.code not in values:
            raise Refusal(Text("{field} is missing.", field=indicator.label), field=indicator.code)
    return values, lines


def grade(standard: Standard, values: Values) -> Grade:
    deliverable, premium, deduction, lines = True, ZERO, ZERO, []
    for indicator in (one for one in standard.values() if one.code in values):
        value = values[indicator.code]
        if not indicator.allows(value):
            deliverable = False
            lines.append(
                indicator.says(Text("{value} fails ({limits})", value=value, limits=indicator.limits))
            )
            continue
        lines.append(indicator.says(Text("{value} passes ({limits})", value=value, limits=indicator.limits)))
        for band in indicator.bands:
            if times := band.times(value):
                premium += band.premium * times
                deduction += band.deduction_percent * times
                applied = Text("{band}; so {effect}", band=band.label, effect=band.effect(times))
                lines.append(indicator.says(applied if band.step else band.label))
    premium, deduction = to_fen(premium), trimmed(round(min(deduction, Decimal(100)), 4))
    if not deliverable:
        return Grade(False, ZERO, ZERO, (*lines, Line(Text("Not deliverable."))))
    verdict = Text(
        "Deliverable, with a premium of {premium} and a weight deduction of {deduction}%.",
        premium=trimmed(premium),
        deduction=deduction,
    )
    return Grade(True, premium, deduction, (*lines, Line(verdict)))


@dataclass(frozen=True)
class Finding:
    """`confirmed` means that the first report stands. `grade` is the one that now stands."""

    confirmed: bool
    grade: Grade
    premium_change: Decimal
    working: tuple[Line, ...]


def require_error_margins(
    rules: ContractRules, standard: Standard, first: Values, codes: Sequence[str]
) -> None:
    for code in codes:
        if (
            rules.value("reinspection_test") == "margin"
            and code in first
            and standard[code].error_margin is None
        ):
            raise MissingInput(
                Text(
                    "{name} has no error margin. Exchange staff must enter it in the standard.",
                    name=standard[code].label,
                )
            )


def compare(
    rules: ContractRules,
    standard: Standard,
    first: Values,
    again: Values,
    *,
    failed: bool = False,
    final: bool = False,
) -> Finding:
    """A difference within the error margin leaves the first value standing (Iron Ore 45-46).

    Where the product goes by grade (LPG 32), or there is no first value, only a change of grade counts.
    Eggs need only meet the standard (DCE 2013 134). With `failed`, the first report failed the goods.
    With `final`, the new values stand in any case, and the margin only says who was right (old Delivery 20).
    """
    test = rules.parameter("reinspection_test")
    standing, differs, lines = {**first, **again}, False, []
    for code, value in again.items():
        margin = standard[code].error_margin
        if test.value != "margin" or code not in first or margin is None:
            continue
        figures = {"again": value, "first": first[code], "margin": trimmed(margin)}
        if abs(value - first[code]) <= margin:
            standing[code] = value if final else first[code]
            text = (
                Text("{again} is within {margin} of {first}", **figures)
                if final
                else Text("{again} is within {margin} of {first}, which stands", **figures)
            )
        else:
            differs = True
            text = Text("{again} is more than {margin} from {first}, and replaces it", **figures)
        lines.append(Line(standard[code].says(text).text, test.article, test.assumed))
    before, after = grade(standard, first), grade(standard, standing)
    same = test.value == "standard" or (not differs and after.premium == before.premium)
    confirmed = not after.deliverable if failed else after.deliverable and same
    confirmed = not differs if final else confirmed
    verdict = (
        Text("The re-inspection bears the first report out.")
        if confirmed
        else Text("The re-inspection does not bear the first report out.")
    )
    return Finding(
        confirmed,
        after,
        after.premium - before.premium if after.deliverable and not confirmed else ZERO,
        (*lines, *after.working, Line(verdict, test.article, test.assumed)),
    )
