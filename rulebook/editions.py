"""Editions of an exchange's rules: the parameters and chosen steps that all its products share."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache, cached_property
from typing import Any

from rulebook.errors import Refusal
from rulebook.parameters import DATA, Parameter, Parameters, choose, read_yaml
from rulebook.text import Text


@dataclass(frozen=True)
class Edition:
    name: str
    exchange: str
    exchange_en: str
    exchange_zh: str
    latest: bool
    entries: Mapping[str, Any]

    @cached_property
    def _published(self) -> dict[str, Parameter]:
        return choose(self.entries)

    def parameters(self, settings: Mapping[str, str] | None = None) -> Parameters:
        parameters = Parameters(self._published)
        parameters.set(settings or {})
        return parameters


@cache
def editions() -> dict[str, Edition]:
    files = {path.stem: read_yaml(path) for path in sorted((DATA / "editions").glob("*.yaml"))}
    return {
        name: Edition(
            name,
            data["exchange"],
            data["exchange_en"],
            data["exchange_zh"],
            data.get("latest", False),
            data["parameters"],
        )
        for name, data in files.items()
    }


def edition_named(name: str) -> Edition:
    if name not in editions():
        text = Text(
            "There is no edition “{name}”. Use one of: {known}.", name=name, known=", ".join(editions())
        )
        raise Refusal(text, field="edition")
    return editions()[name]


def latest_edition(exchange: str) -> Edition:
    return next(edition for edition in editions().values() if edition.exchange == exchange and edition.latest)
