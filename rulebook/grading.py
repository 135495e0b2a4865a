"""Grading measured values against a product's standard, and weighing a re-inspection against the first report."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal

from rulebook.contracts import ContractRules
from rulebook.errors import MissingInput, MissingParameter, Refusal
from rulebook.indicators import Band, Indicator, Ladder, Standard, Values, ladders_of, listed
from rulebook.likelihood import can_be_negative
from rulebook.standards import published_standard
from rulebook.text import Text, figure, trimmed
from rulebook.working import ZERO, Line, to_fen

__all__ = ["Band", "Indicator", "Standard", "Values", "published_standard"]

CELSIUS = "°C"
MOISTURE = "moisture"
WEIGHT = "weight"


def has_quality_limits(standard: Standard) -> bool:
    return any(one.is_limited and not one.packaging for one in standard.values())


def require_quality_limits(rules: ContractRules, standard: Standard) -> None:
    if not has_quality_limits(standard):
        raise MissingInput(
            Text(
                "{product} has no quality standard yet. Exchange staff must enter it under Reference data.",
                product=rules.code.product.name,
            )
        )


@dataclass(frozen=True)
class Grade:
    """The result of grading. For goods going out, `deduction_percent` is the share to weigh out on top."""

    deliverable: bool
    premium: Decimal
    deduction_percent: Decimal
    working: tuple[Line, ...]


def averaged(
    standard: Standard, readings: Mapping[str, Sequence[Decimal]], article: str = ""
) -> tuple[Values, list[Line]]:
    """One value for each indicator: the mean over the samples, which is assumed unless an `article` asks for it."""
    values = {}
    lines = []
    for code, found in readings.items():
        if code not in standard:
            text = Text("“{code}” is not asked for. Use: {known}.", code=code, known=", ".join(standard))
            raise Refusal(text, field=code)
        indicator = standard[code]
        if indicator.unit == "%" and not all(0 <= value <= 100 for value in found):
            raise Refusal(Text("{name} must be from 0 to 100.", name=indicator.label), field=code)
        if indicator.choices:
            values[code] = _worst_choice(indicator, found)
            continue
        if min(found) < 0 and not can_be_negative(indicator):
            raise Refusal(Text("{name} cannot be negative.", name=indicator.label), field=code)
        values[code] = trimmed(round(sum(found, ZERO) / len(found), 6))
        if len(found) > 1:
            text = Text(
                "the mean of {found} is {mean}", found="; ".join(map(figure, found)), mean=values[code]
            )
            lines.append(Line(indicator.says(text).text, article, assumed=not article))
    for indicator in standard.values():
        if not indicator.optional and indicator.code not in values:
            raise Refusal(Text("{field} is missing.", field=indicator.label), field=indicator.code)
    _require_whole_shares(standard, values)
    return values, lines


def _worst_choice(indicator: Indicator, found: Sequence[Decimal]) -> Decimal:
    """Pick the worst of the samples' findings, since grades have no mean."""
    chosen = [choice for value in found if (choice := indicator.choice(value))]
    if len(chosen) < len(found):
        known = listed(
            [Text("{value} = {name}", value=one.value, name=one.name) for one in indicator.choices]
        )
        raise Refusal(
            Text("{name} must be one of: {known}.", name=indicator.label, known=known), field=indicator.code
        )
    return min(chosen, key=lambda one: (one.allowed, one.premium, -one.value)).value


def _require_whole_shares(standard: Standard, values: Values) -> None:
    for codes in dict.fromkeys(one.shares for one in standard.values() if one.shares):
        total = sum((values.get(code, ZERO) for code in codes), ZERO)
        if set(codes) <= set(standard) and round(total, 3) != 100:
            text = Text(
                "These shares must add up to 100, not {total}: {codes}.",
                total=trimmed(total),
                codes=", ".join(codes),
            )
            raise Refusal(text, article=standard[codes[0]].article, field=codes[0])


@dataclass(frozen=True)
class _Step:
    line: Line
    passes: bool = True
    premium: Decimal = ZERO
    weight_percent: Decimal = ZERO
    awaits: str = ""


def _measure(indicator: Indicator, value: Decimal) -> list[_Step]:
    choice = indicator.choice(value)
    terms = {"value": choice.name if choice else value, "limits": indicator.limits}
    if not indicator.allows(value):
        text = (
            Text("{value}, which fails (deliverable: {limits})", **terms)
            if choice
            else Text("{value} fails ({limits})", **terms)
        )
        return [_Step(indicator.says(text), passes=False)]
    if choice:
        found = choice.label if choice.is_priced else choice.name
        steps = [_Step(indicator.says(found), premium=choice.premium, awaits=choice.awaits)]
    else:
        steps = [_Step(indicator.says(Text("{value} passes ({limits})", **terms)))]
    for band in indicator.bands:
        if times := band.times(value):
            applied = Text("{band}; so {effect}", band=band.label, effect=band.effect(times))
            said = indicator.says(applied if band.step else band.label)
            said = replace(said, assumed=said.assumed or band.assumed)
            steps.append(_Step(said, True, band.premium * times, band.deduction_percent * times, band.awaits))
    return steps


def _classify(ladder: Ladder, values: Values) -> _Step:
    if not (found := ladder.class_of(values)):
        terms = listed([Text("{name} ({unit})", name=one.name, unit=one.terms) for one in ladder.classes])
        return _Step(ladder.says(Text("the goods meet none of: {classes}", classes=terms)), passes=False)
    text = Text("{band}; so {effect}", band=found.name, effect=found.effect)
    return _Step(ladder.says(text), premium=found.premium, awaits=found.awaits)


def grade(standard: Standard, values: Values) -> Grade:
    """Grade the values against the standard. An indicator with no value is skipped, as are classes that need it."""
    steps = [
        step for one in standard.values() if one.code in values for step in _measure(one, values[one.code])
    ]
    steps += [_classify(ladder, values) for ladder in ladders_of(standard) if ladder.codes <= set(values)]
    lines = [step.line for step in steps]
    if not all(step.passes for step in steps):
        return Grade(False, ZERO, ZERO, (*lines, Line(Text("Not deliverable."))))
    for step in steps:
        if step.awaits:
            text = Text(
                "The exchange has not announced the premium for these goods. Its staff must set {name}.",
                name=step.awaits,
            )
            raise MissingParameter(text, article=step.line.article)
    premium = to_fen(sum((step.premium for step in steps), ZERO))
    share = trimmed(round(min(sum((step.weight_percent for step in steps), ZERO), Decimal(100)), 4))
    verdict = (
        Text(
            "Deliverable, with a premium of {premium} and a weight addition of {addition}%.",
            premium=trimmed(premium),
            addition=share,
        )
        if any(one.adds_weight for one in standard.values())
        else Text(
            "Deliverable, with a premium of {premium} and a weight deduction of {deduction}%.",
            premium=trimmed(premium),
            deduction=share,
        )
    )
    return Grade(True, premium, share, (*lines, Line(verdict)))


@dataclass(frozen=True)
class Finding:
    """The result of a re-inspection. If `confirmed`, the first report stands. `grade` is the one that now stands."""

    confirmed: bool
    grade: Grade
    premium_change: Decimal
    working: tuple[Line, ...]
    # The further share of the goods that must be weighed out.
    addition_percent: Decimal = ZERO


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
    """Weigh a re-inspection against the first report, whose values stand within the margin (Iron Ore 45-46).

    Where the product goes by grade (LPG 32), or there is no first value, only a change of grade counts.
    Eggs need only meet the standard (DCE 2013 134). With `failed`, the first report failed the goods.
    With `final`, the new values stand in any case, and the margin only says who was right (old Delivery 20).
    """
    test = rules.parameter("reinspection_test")
    standing = {**first, **again}
    differs = False
    lines = []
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
    before = grade(standard, first)
    after = grade(standard, standing)
    owes_more = after.deduction_percent > before.deduction_percent and any(
        one.adds_weight for one in standard.values()
    )
    same = test.value == "standard" or (not differs and not owes_more and after.premium == before.premium)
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
        after.deduction_percent - before.deduction_percent if owes_more else ZERO,
    )
