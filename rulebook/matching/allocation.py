"""The state of a match while buyers are being given places."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from typing import TypeVar

from rulebook.contracts import ONE_OFF, ContractRules
from rulebook.matching.snapshot import Intent, Snapshot, Stock
from rulebook.pairing import fewest_pairs
from rulebook.positions import (
    LONG,
    SHORT,
    Lots,
    Position,
    average_holding_days,
    by_code,
    oldest,
    total_lots,
    whole_units,
)
from rulebook.working import Line

A = TypeVar("A", str, Stock)
B = TypeVar("B", str, Stock)


def pair_up(left: Mapping[A, int], right: Mapping[B, int]) -> tuple[list[tuple[A, B, int]], int]:
    """The fewest pairs between two sets of named quantities, and how many are proved necessary."""
    lefts = sorted(name for name, lots in left.items() if lots)
    rights = sorted(name for name, lots in right.items() if lots)
    pairing = fewest_pairs([left[name] for name in lefts], [right[name] for name in rights])
    return [(lefts[i], rights[j], lots) for i, j, lots in pairing.pairs], pairing.lower_bound


@dataclass
class Buyer:
    """A buyer in a match. `held` is its net position, oldest first, and its oldest units are used up first."""

    held: list[Position]
    intent: Intent | None
    snapshot: Snapshot

    def __post_init__(self) -> None:
        unit = self.snapshot.unit_lots
        self.code = self.held[0].code
        self.overseas = self.held[0].overseas
        self.open_lots = total_lots(self.held) // unit * unit
        self.intent_lots = (self.intent.lots or self.open_lots) // unit * unit if self.intent else 0

    @cached_property
    def average_days(self) -> Fraction:
        return average_holding_days(self.held, self.snapshot.day)

    @property
    def seniority(self) -> tuple[Fraction, date, str]:
        """Sorts the longest average holding period first, then the earliest lot, then the lower code."""
        return -self.average_days, self.held[0].opened, self.code

    @property
    def days_shown(self) -> Decimal:
        return round(Decimal(self.average_days.numerator) / self.average_days.denominator, 2)

    def oldest_units(self, *, intents: bool) -> list[Lots]:
        """All its open units, or those that its intent covers."""
        newest_first = reversed(whole_units(self.held, self.snapshot.unit_lots))
        units = oldest(newest_first, self.open_lots)[::-1]
        return oldest(units, self.intent_lots) if intents else units

    def use(self, lots: int) -> None:
        self.open_lots -= lots


@dataclass
class Allocation:
    snapshot: Snapshot
    article: str
    buyers: dict[str, Buyer]
    offers: dict[Stock, Counter[str]]
    undelivered: dict[str, int]
    left: dict[Stock, int]
    given: dict[Stock, Counter[str]] = field(default_factory=lambda: defaultdict(Counter))
    reasons: dict[tuple[str, Stock], list[Line]] = field(default_factory=lambda: defaultdict(list))
    setbacks: dict[str, list[Line]] = field(default_factory=lambda: defaultdict(list))
    intent_outcomes: dict[str, list[Line]] = field(default_factory=lambda: defaultdict(list))
    # Lots whose buyer and seller have chosen each other, by buyer, seller and stock.
    agreed: Counter[tuple[str, str, Stock]] = field(default_factory=Counter)
    # How many more pairs of buyer and place were made than are proved necessary.
    place_gap: int = 0

    @classmethod
    def start(cls, snapshot: Snapshot, rules: ContractRules, article: str) -> "Allocation":
        """The first step: offset positions, and collect by place what sellers offer and still hold."""
        net = rules.net(snapshot.positions, snapshot.opted_out if snapshot.process == ONE_OFF else ())
        unit = snapshot.unit_lots
        intents = {intent.buyer: intent for intent in snapshot.intents}
        buyers = {
            code: Buyer(held, intents.get(code), snapshot)
            for code, held in sorted(by_code(net, LONG).items())
        }
        holds = {code: total_lots(held) // unit * unit for code, held in by_code(net, SHORT).items()}
        declared: Counter[tuple[str, Stock]] = Counter()
        for offer in snapshot.offers:
            declared[offer.seller, offer.stock] += offer.lots
        taken: Counter[tuple[str, Stock]] = Counter()
        for response in sorted(snapshot.responses, key=lambda one: (one.turn, one)):
            taken[response.seller, response.stock] += response.lots
        taken &= declared
        # A seller that holds less than it offered delivers first what buyers took, and then on board.
        rest = sorted(
            (declared - taken).items(), key=lambda row: (row[0][1].place not in snapshot.board, row)
        )
        offers: dict[Stock, Counter[str]] = defaultdict(Counter)
        for (seller, stock), lots in (*taken.items(), *rest):
            if deliverable := min(lots // unit * unit, holds.get(seller, 0)):
                offers[stock][seller] += deliverable
                holds[seller] -= deliverable
        return cls(
            snapshot,
            article,
            buyers,
            dict(offers),
            holds,
            {stock: offers[stock].total() for stock in sorted(offers)},
        )

    def open_buyers(self) -> list[Buyer]:
        return [buyer for buyer in self.buyers.values() if buyer.open_lots]

    def stocks(self, *, bonded: bool | None = None) -> dict[Stock, int]:
        return {stock: lots for stock, lots in self.left.items() if lots and bonded in (None, stock.bonded)}

    def give(self, buyer: str, stock: Stock, lots: int, reasons: Iterable[Line]) -> None:
        self.left[stock] -= lots
        self.given[stock][buyer] += lots
        self.reasons[buyer, stock] += reasons
