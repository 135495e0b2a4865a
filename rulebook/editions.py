"""Editions of an exchange's rules: the parameters and chosen steps that all its products share."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cache, cached_property
from typing import Any

from rulebook.errors import Refusal
from rulebook.parameters import DATA, Parameter, Parameters, choose, read_yaml
from rulebook.text import Text

# An edition that has one of these has a rule that others lack.
_SWITCHING = (
    "default_choice_deadline",
    "default_reserve_share",
    "efp_receipts_deadline",
    "efp_review_trading_days",
    "efp_advance_share",
    "lading_brand_period",
    "mean_price_trading_days",
    "notice_deadline",
    "payment_deadline",
    "refused_invoice_days",
)


@dataclass(frozen=True)
class Variation:
    """Where an edition departs from the one that it is based on: for all products, for some, or in one process.

    A parameter that is null is taken away. `articles` gives the edition's own number for an article of its base.
    """

    parameters: Mapping[str, Any]
    articles: Mapping[str, str] = field(default_factory=dict)
    products: Sequence[str] = ()
    process: str = ""

    def covers(self, product: str, process: str) -> bool:
        return (not self.products or product in self.products) and self.process in ("", process)


@dataclass(frozen=True)
class Edition:
    name: str
    exchange: str
    exchange_en: str
    exchange_zh: str
    latest: bool
    entries: Mapping[str, Any]
    variations: Sequence[Variation] = ()

    @cached_property
    def _published(self) -> dict[str, Parameter]:
        return choose(self.entries)

    def departs_in(self, name: str, product: str) -> bool:
        """Whether it has a figure of its own for this product, in place of one that its base has."""
        return (
            not self.latest
            and name in self.entries
            and any(name in one.parameters for one in self.variations if one.covers(product, ""))
        )

    def articles(self, product: str = "", process: str = "") -> dict[str, str]:
        covering = (one for one in self.variations if one.covers(product, process))
        return {cited: own for one in covering for cited, own in one.articles.items()}

    def parameters(
        self,
        settings: Mapping[str, str] | None = None,
        *,
        product: str = "",
        own: Mapping[str, Parameter] | None = None,
        process: str = "",
    ) -> Parameters:
        """Merge the figures, each over those before: the base, the product's `own`, the variations, the `settings`."""
        parameters = Parameters({**self._published, **(own or {})})
        lacking = set(_SWITCHING)
        fixed = set[str]()
        for variation in (one for one in self.variations if one.covers(product, process)):
            for name in variation.parameters:
                parameters.pop(name, None)
            parameters.update(choose({name: one for name, one in variation.parameters.items() if one}))
            lacking.update(variation.parameters)
            fixed.update(variation.parameters.keys() & self.entries.keys() if variation.process else ())
        if articles := self.articles(product, process):
            for name, one in parameters.items():
                parameters[name] = replace(one, article=articles.get(one.article, one.article))
        # A setting gives no edition a rule that it lacks, and leaves a process its own version of a general figure.
        closed = fixed | (lacking - parameters.keys())
        parameters.set({name: raw for name, raw in (settings or {}).items() if name not in closed})
        return parameters


def _edition(name: str, files: Mapping[str, Any]) -> Edition:
    data = files[name]
    if "based_on" in data:
        general = Variation(data["parameters"], data["articles"])
        variations: tuple[Variation, ...] = (general, *(Variation(**one) for one in data["variations"]))
        return replace(_edition(data["based_on"], files), name=name, latest=False, variations=variations)
    names = data["exchange"], data["exchange_en"], data["exchange_zh"]
    lent = files[data["borrows"]]["parameters"] if "borrows" in data else {}
    entries = {name: {"value": one["value"], "assumed": True} for name, one in lent.items()}
    variations = (Variation({}, data.get("articles", {})),)
    for part in (data, *map(read_yaml, sorted((DATA / "editions" / name).glob("*.yaml")))):
        entries |= part.get("parameters", {})
        variations += tuple(Variation(**one) for one in part.get("variations", ()))
    entries = {name: one for name, one in entries.items() if one}
    return Edition(name, *names, data.get("latest", False), entries, variations)


@cache
def editions() -> dict[str, Edition]:
    """Read all editions, by name. An exchange's latest comes first, because a list offers its first choice."""
    files = {path.stem: read_yaml(path) for path in sorted((DATA / "editions").glob("*.yaml"))}
    read = sorted((_edition(name, files) for name in files), key=lambda one: (one.exchange, not one.latest))
    return {edition.name: edition for edition in read}


def edition_named(name: str) -> Edition:
    if name not in editions():
        text = Text(
            "There is no edition “{name}”. Use one of: {known}.", name=name, known=", ".join(editions())
        )
        raise Refusal(text, field="edition")
    return editions()[name]


def latest_edition(exchange: str) -> Edition:
    return next(edition for edition in editions().values() if edition.exchange == exchange and edition.latest)
