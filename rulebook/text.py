"""Sentences that are stored once and read in either language."""

from collections.abc import Callable, Mapping
from datetime import date, datetime, time
from decimal import Decimal
from typing import Any

_translate: Callable[[str], str] = str


def use_translator(translate: Callable[[str], str]) -> None:
    """Set the function that turns an English template into the reader's language."""
    global _translate
    _translate = translate


def figure(value: Decimal | int) -> str:
    """A number with separators, and with the decimals that it was given."""
    return f"{value:,}" if isinstance(value, int) else f"{value:,f}"


def trimmed(value: Decimal) -> Decimal:
    """The same number without trailing zeros, and never in exponent form."""
    return Decimal(f"{value.normalize():f}")


def percent(share: Decimal) -> str:
    return f"{trimmed(share * 100)}%"


def _spelled(value: object) -> "str | Text":
    if isinstance(value, Text):
        return value
    if isinstance(value, Decimal | int):
        return figure(value)
    if isinstance(value, datetime):
        return f"{value:%Y-%m-%d %H:%M}"
    if isinstance(value, time):
        return f"{value:%H:%M}"
    return value.isoformat() if isinstance(value, date) else str(value)


class Text:
    """An English template with `{named}` values. It is translated when it is shown, not when it is made."""

    __slots__ = ("template", "values")

    def __init__(self, template: str, /, **values: object) -> None:
        self.template = template
        self.values = {name: _spelled(value) for name, value in values.items()}

    def __str__(self) -> str:
        return _translate(self.template).format_map(self.values) if self.template else ""

    def __repr__(self) -> str:
        return f"Text({self.template!r}, **{self.values!r})"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Text) and (self.template, self.values) == (other.template, other.values)

    def __hash__(self) -> int:
        return hash(self.template)

    def to_json(self) -> dict[str, Any]:
        values = {name: v.to_json() if isinstance(v, Text) else v for name, v in self.values.items()}
        return {"text": self.template, "values": values}

    @classmethod
    def from_json(cls, stored: Mapping[str, Any]) -> "Text":
        values = {
            name: cls.from_json(v) if isinstance(v, dict) else v for name, v in stored["values"].items()
        }
        return cls(stored["text"], **values)


_RULE_TEXTS = {
    title.template
    for title in (
        Text("Delivery {number}"),
        Text("old Delivery {number}"),
        Text("Clearing {number}"),
        Text("old Clearing {number}"),
        Text("Trading {number}"),
        Text("DCE 2013 {number}"),
        Text("ZCE {number}"),
        Text("Iron Ore {number}"),
        Text("LPG {number}"),
        Text("Egg {number}"),
        Text("Live Hog {number}"),
        Text("Fiberboard {number}"),
        Text("Product rules {number}"),
    )
}


def cite(article: str) -> str:
    """A citation such as "Delivery 11" in the reader's language."""
    name, _, number = article.rpartition(" ")
    template = name + " {number}"
    # The translation of this chapter has lost its articles' numbers.
    if article == "Trading V":
        return str(Text("Trading, chapter V"))
    return str(Text(template, number=number)) if template in _RULE_TEXTS else article
