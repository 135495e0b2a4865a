"""Figures that show their working."""

from collections.abc import Mapping
from dataclasses import dataclass
from decimal import ROUND_HALF_UP, Decimal
from typing import Any

from rulebook.parameters import Parameter
from rulebook.text import Text

FEN = Decimal("0.01")
ZERO = Decimal("0.00")


def to_fen(amount: Decimal) -> Decimal:
    return amount.quantize(FEN, ROUND_HALF_UP)


def down_to_tick(price: Decimal, tick: Decimal) -> Decimal:
    return price // tick * tick


@dataclass(frozen=True, slots=True)
class Line:
    """One step of a calculation, or one reason for a decision."""

    text: Text
    article: str = ""
    assumed: bool = False

    def to_json(self) -> dict[str, Any]:
        return {**self.text.to_json(), "article": self.article, "assumed": self.assumed}

    @classmethod
    def from_json(cls, stored: Mapping[str, Any]) -> "Line":
        return cls(Text.from_json(stored), stored["article"], stored["assumed"])

    def saying(self, text: Text) -> "Line":
        """Other words that rest on the same source."""
        return Line(text, self.article, self.assumed)

    def shown(self) -> dict[str, Any]:
        """The line as the API and the commands give it."""
        return {"text": str(self.text), "article": self.article, "assumed": self.assumed}


def line(text: Text, *rests_on: Parameter, article: str = "") -> Line:
    """A line that takes its article, and the mark `assumed`, from the parameters that it rests on."""
    article = article or next((parameter.article for parameter in rests_on if parameter.article), "")
    return Line(text, article, any(parameter.assumed for parameter in rests_on))


@dataclass(frozen=True, slots=True)
class Worked:
    result: Decimal
    working: tuple[Line, ...]

    @classmethod
    def of(cls, result: Decimal, text: Text, *rests_on: Parameter, article: str = "") -> "Worked":
        return cls(result, (line(text, *rests_on, article=article),))

    @property
    def assumed(self) -> bool:
        return any(step.assumed for step in self.working)
