"""Refusals: what is wrong, the limit, and the article."""

from collections.abc import Callable

from rulebook.text import Text, cite


class Refusal(Exception):
    """The rules, or the input, do not allow this. `field` names the input to correct."""

    def __init__(self, text: Text, *, article: str = "", field: str = "") -> None:
        super().__init__(text)
        self.text = text
        self.article = article
        self.field = field

    def __str__(self) -> str:
        return f"{self.text} ({cite(self.article)})" if self.article else str(self.text)


class UnknownProduct(Refusal):
    """A contract code names a product that the rulebook does not have."""


class MissingInput(Refusal):
    """Something that exchange staff must supply is not there yet: a quote, positions, a parameter."""


class MissingParameter(MissingInput):
    """No text gives this figure, it has no sensible default, and nobody has set it."""


def refusal_of(check: Callable[..., object], *arguments: object) -> Text | None:
    """What a check would refuse with, or None if it passes."""
    try:
        check(*arguments)
    except Refusal as refusal:
        return refusal.text
    return None
