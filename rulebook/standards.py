"""The standard that the rule texts give, read from a product's file for one stage and one day.

A row's `load_out` overrides its keys for goods going out, and its `board` does so in board delivery, which
otherwise follows `load_out`. A `season` overrides them between two days of each year, both included.
"""

from collections.abc import Mapping
from dataclasses import replace
from datetime import date
from decimal import Decimal
from typing import Any

from rulebook import crops
from rulebook.contracts import ContractRules
from rulebook.errors import Refusal
from rulebook.indicators import (
    NO,
    YES,
    Band,
    Choice,
    Indicator,
    Ladder,
    QualityClass,
    Standard,
    Values,
    ladders_of,
)
from rulebook.products import bilingual
from rulebook.text import Text
from rulebook.working import ZERO

LOAD_IN = "load_in"
LOAD_OUT = "load_out"
BOARD = "board"
STAGES = {LOAD_IN: Text("Load-in"), LOAD_OUT: Text("Load-out"), BOARD: Text("Board delivery")}
Row = Mapping[str, Any]


def has_stages(rules: ContractRules) -> bool:
    """Whether goods are graded differently on their way out, where weight is added and not deducted."""
    return rules.has_rule("graded_by_stage")


def _at_stage(row: Row, stage: str) -> Row:
    return {**row, **row.get(stage, row.get(LOAD_OUT, {}) if stage == BOARD else {})}


def _limits(row: Row) -> dict[str, Any]:
    names = {"minimum": "min", "maximum": "max", "above": "above", "below": "below"}
    return {name: None if row.get(key) is None else Decimal(row[key]) for name, key in names.items()}


def _price(rules: ContractRules, row: Row) -> dict[str, Any]:
    """Read a row's premium: a figure of the text, or a parameter for one that the exchange announces."""
    for key, sign in (("announced_premium", 1), ("announced_discount", -1)):
        if name := row.get(key):
            announced = rules.parameters.get(name)
            return {"premium": sign * announced.value} if announced else {"awaits": name}
    return {"premium": Decimal(row.get("premium", ZERO))}


def _name(row: Row) -> Text:
    return bilingual(row["zh"], row["en"])


def _choices(rules: ContractRules, row: Row) -> tuple[Choice, ...]:
    if "answer" in row:
        return (
            Choice(YES, Text("Yes"), row["answer"] in (True, "either"), **_price(rules, row)),
            Choice(NO, Text("No"), row["answer"] in (False, "either")),
        )
    return tuple(
        Choice(Decimal(value), _name(one), not one.get("fails"), **_price(rules, one))
        for value, one in row.get("choices", {}).items()
    )


def _band(rules: ContractRules, row: Row) -> Band:
    return Band(
        Decimal(row["from"] if "from" in row else row["past"]),
        Decimal(row["to"]),
        deduction_percent=Decimal(row.get("weight", ZERO)),
        step=Decimal(row["each"]) if "each" in row else None,
        steps=row.get("steps", ""),
        includes_start="from" in row,
        assumed=row.get("assumed", False),
        **_price(rules, row),
    )


def _in_season(indicator: Indicator, row: Row, day: date) -> Indicator:
    if not (season := row.get("season")):
        return indicator
    within = replace(indicator, **_limits({**row, **season}))
    first = season["from"]
    last = season["to"]
    today = f"{day:%m-%d}"
    seasons = Text(
        "From {first} to {last}: {limits}. At other times: {otherwise}.",
        first=first,
        last=last,
        limits=within.limits,
        otherwise=indicator.limits,
    )
    inside = first <= today <= last if first <= last else not last < today < first
    return replace(within if inside else indicator, seasons=seasons)


def _indicator(rules: ContractRules, code: str, row: Row, rows: Mapping[str, Row]) -> Indicator:
    whole = row.get("share_of")
    return Indicator(
        code,
        _name(row),
        row.get("unit", ""),
        bands=tuple(_band(rules, band) for band in row.get("bands", ())),
        optional=row.get("optional", False),
        packaging=row.get("packaging", False),
        article=row["article"],
        choices=_choices(rules, row),
        shares=tuple(other for other, one in rows.items() if whole and one.get("share_of") == whole),
        **_limits(row),
    )


def _condition(indicator: Indicator, row: Row) -> Indicator:
    choices = tuple(replace(one, allowed=one.value == row["is"]) for one in indicator.choices)
    return Indicator(indicator.code, indicator.name, indicator.unit, choices=choices, **_limits(row))


def _ladder(rules: ContractRules, code: str, row: Row, standard: Standard, stage: str) -> Ladder:
    classes = tuple(
        QualityClass(
            _name(one),
            tuple(
                _condition(standard[name], terms) for name, terms in _at_stage(one, stage)["needs"].items()
            ),
            from_crop_month=one.get("from_crop_month"),
            **_price(rules, one),
        )
        for one in row["classes"]
    )
    return Ladder(
        code, _name(row), classes, row["article"], row.get("kept", False), row.get("assumed", False)
    )


def _table(rules: ContractRules, name: str) -> Mapping[str, Row]:
    return rules.value(name) if name in rules.parameters else {}


def published_standard(
    rules: ContractRules,
    stage: str = LOAD_IN,
    day: date | None = None,
    *,
    at_factory: bool = False,
    entered: Standard | None = None,
) -> dict[str, Indicator]:
    """The indicators that staff have `entered`, and then whatever else the rule texts give.

    With no `day`, the season is that of the first day of the contract's month.
    """
    if stage not in STAGES:
        text = Text("There is no stage “{name}”. Use one of: {known}.", name=stage, known=", ".join(STAGES))
        raise Refusal(text, field="stage")
    rows = _table(rules, "standard")
    published = {}
    for code, general in rows.items():
        row = general if at_factory and general.get("factory_as_load_in") else _at_stage(general, stage)
        if stage in row.get("stages", STAGES):
            published[code] = _in_season(_indicator(rules, code, row, rows), row, day or rules.code.first_day)
    ladders = [
        _ladder(rules, code, row, published, stage) for code, row in _table(rules, "quality_classes").items()
    ]
    adds = stage != LOAD_IN and has_stages(rules)
    standard = dict(entered or {})
    standard |= {code: one for code, one in published.items() if code not in standard}
    return {
        code: replace(
            one,
            bands=tuple(replace(band, adds_weight=adds) for band in one.bands),
            ladders=tuple(ladder for ladder in ladders if code in ladder.codes),
            adds_weight=adds,
        )
        for code, one in standard.items()
    }


def held_to(standard: Standard, at_load_in: Standard, first: Values) -> Standard:
    """The standard for goods that came in with these values, where they must keep their class (ZCE 36)."""
    names = {
        ladder.code: found.name
        for ladder in ladders_of(at_load_in)
        if ladder.kept and (found := ladder.class_of(first))
    }

    def narrowed(ladder: Ladder) -> Ladder:
        classes = tuple(one for one in ladder.classes if one.name == names.get(ladder.code, one.name))
        return replace(ladder, classes=classes)

    return {code: replace(one, ladders=tuple(map(narrowed, one.ladders))) for code, one in standard.items()}


def require_class_in_season(
    rules: ContractRules, standard: Standard, values: Values, produced_on: date | None, day: date
) -> None:
    """Refuse a class that serves only a crop's last contracts, while it could still reach others (ZCE 19)."""
    for ladder in ladders_of(standard):
        found = ladder.class_of(values)
        if found and found.from_crop_month and produced_on:
            first = crops.month_of(rules, produced_on, found.from_crop_month)
            if day < first:
                text = Text(
                    "{name} serves only the last contracts of its crop, so it can be registered from {day}.",
                    name=found.name,
                    day=first,
                )
                raise Refusal(text, article=ladder.article)
