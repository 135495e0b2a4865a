"""Rule figures, each with its source, and the data files that hold them."""

import re
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from datetime import time
from decimal import Decimal
from functools import cache
from pathlib import Path
from typing import Any

import yaml

from rulebook.calendar import Period
from rulebook.errors import MissingParameter, Refusal
from rulebook.text import Text, figure, percent, trimmed

DATA = Path(__file__).parent / "data"
# These define the contract. Changing one would revalue deliveries that are under way.
_FIXED = ("multiplier", "lot_size")
# The steps of a day run at these times for every product.
EXCHANGE_WIDE = (
    "night_ends",
    "publication_time",
    "market_close",
    "night_starts",
    "payment_deadline",
    "notice_deadline",
    "response_deadline",
)
# The most decimals that a setting of each kind may have. Prices and premiums are stored with four.
_DECIMALS = {"amount": 4, "positive": 4, "percentage": 4, "multiple": 6, "share": 6}
# Release 0.1.0 stored settings with any exponent. They count to this many decimals.
_STORED_DECIMALS = 18


@dataclass(frozen=True)
class Parameter:
    """A figure and where it comes from: an article, a published `source`, or our own assumption."""

    name: str
    value: Any
    article: str = ""
    source: str = ""
    assumed: bool = False


def _amount(raw: Any) -> Decimal:
    number = Decimal(str(raw))
    if not 0 <= number < 10**9:
        raise ValueError
    if abs(int(number.as_tuple().exponent)) > _STORED_DECIMALS:
        return trimmed(round(number, _STORED_DECIMALS))
    return number


def _positive(raw: Any) -> Decimal:
    if not (number := _amount(raw)):
        raise ValueError
    return number


def _share(raw: Any) -> Decimal:
    if (number := _amount(raw)) > 1:
        raise ValueError
    return number


def _count(raw: Any) -> int:
    if not 0 < (number := int(raw)) <= 10_000:
        raise ValueError
    return number


def _time(raw: Any) -> time:
    if (parsed := time.fromisoformat(raw)).tzinfo:
        raise ValueError
    return parsed


def _percentage(raw: Any) -> Decimal:
    if (number := _amount(raw)) >= 100:
        raise ValueError
    return number


def _period(raw: Any) -> Period:
    found = re.fullmatch(r"([0-9]{1,3}) (trading|working|calendar) days?", str(raw).strip())
    if not found:
        raise ValueError
    return Period(int(found[1]), found[2])


def _switch(raw: Any) -> bool:
    if str(raw).lower() not in ("true", "false"):
        raise ValueError
    return str(raw).lower() == "true"


_READERS: dict[str, tuple[Callable[[Any], Any], str]] = {
    "amount": (_amount, "1.5"),
    "positive": (_positive, "1.5"),
    "multiple": (_positive, "1.25"),
    "share": (_share, "0.13"),
    "count": (_count, "7"),
    "percentage": (_percentage, "8"),
    "switch": (_switch, "true"),
    "time": (_time, "21:00"),
    "period": (_period, "10 working days"),
}


def read_yaml(path: Path) -> Any:
    loader = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
    return yaml.load(path.read_text(encoding="utf-8"), Loader=loader)


@cache
def _kinds() -> dict[str, str]:
    files = map(read_yaml, sorted((DATA / "parameters").glob("*.yaml")))
    return {name: kind for kinds in files for name, kind in kinds.items()}


def spelled(parameter: Parameter) -> str:
    if isinstance(parameter.value, Period):
        return str(parameter.value.label)
    as_percent = _kinds()[parameter.name] in ("share", "multiple")
    return percent(parameter.value) if as_percent else figure(parameter.value)


def settable_names() -> list[str]:
    """The parameters that are a single figure, which exchange staff can therefore set."""
    return [name for name, kind in _kinds().items() if kind in _READERS and name not in _FIXED]


def kind_of(name: str) -> str:
    return _kinds()[name]


def read_value(name: str, raw: Any) -> Any:
    """A parameter's value as its own type, as exchange staff typed it."""
    value = _read(name, raw)
    if (most := _DECIMALS.get(kind_of(name))) and Decimal(str(raw)) != round(value, most):
        text = Text("“{value}” has more than {limit} decimals. Round it.", value=raw, limit=most)
        raise Refusal(text, field="value")
    return value


def _read(name: str, raw: Any) -> Any:
    if name not in _kinds():
        raise Refusal(Text("There is no parameter named {name}.", name=name))
    if _kinds()[name] not in _READERS:
        return raw
    reader, example = _READERS[_kinds()[name]]
    try:
        return reader(raw)
    except (ValueError, ArithmeticError):
        text = Text(
            "{name} cannot be “{value}”. Write it like {example}.", name=name, value=raw, example=example
        )
        raise Refusal(text, field="value") from None


def _vanishes(name: str, raw: str) -> bool:
    """Whether a stored figure that must be above zero is too small to count. The published one then stands."""
    with suppress(ValueError, ArithmeticError):
        if _kinds().get(name) in ("positive", "multiple"):
            return Decimal(str(raw)) > 0 and not round(_amount(raw), _DECIMALS[kind_of(name)])
    return False


def choose(entries: Mapping[str, Any], contract_month: str = "9999") -> dict[str, Parameter]:
    """The parameters of a data file that hold for a contract month (YYMM).

    An entry is one mapping, or a list of them in which each may say `from` which month it holds.
    """
    chosen = {}
    for name, history in entries.items():
        versions = history if isinstance(history, list) else [history]
        begun = [version for version in versions if version.get("from", "0000") <= contract_month]
        if not begun:
            continue
        entry = begun[-1]
        chosen[name] = Parameter(
            name,
            _read(name, entry["value"]),
            article=entry.get("article", ""),
            source=entry.get("source", ""),
            assumed=entry.get("assumed", False),
        )
    return chosen


class Parameters(dict[str, Parameter]):
    """Parameters by name. One that is absent is an error that names it, never a zero."""

    def __missing__(self, name: str) -> Parameter:
        raise MissingParameter(
            Text(
                "The parameter {name} has no value. Exchange staff must set it, in force from the day "
                "that needs it or earlier.",
                name=name,
            )
        )

    def value(self, name: str) -> Any:
        return self[name].value

    def set(self, settings: Mapping[str, str]) -> None:
        for name, raw in settings.items():
            if not _vanishes(name, raw):
                self[name] = Parameter(name, _read(name, raw), source="set by the exchange")
