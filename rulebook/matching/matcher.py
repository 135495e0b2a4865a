"""From a snapshot to pairs of buyer and seller (Delivery 12 and 23)."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from rulebook.contracts import LADING, ONE_OFF, ROLLING, rules_for_stored
from rulebook.matching.allocation import Allocation, pair_up
from rulebook.matching.lading import greatest_quantity
from rulebook.matching.snapshot import Snapshot, Stock
from rulebook.matching.steps import STEPS
from rulebook.text import Text
from rulebook.working import Line

# Raise this whenever a change here or in `rulebook.pairing` can give other pairs for the same snapshot.
MATCHER_VERSION = 1

_STEP_LISTS = {ROLLING: "rolling_steps", ONE_OFF: "one_off_steps", LADING: "lading_steps"}


@dataclass(frozen=True)
class Match:
    """Lots paired between a buyer and a seller. `stock` is None where the seller handed in no receipts for them."""

    buyer: str
    seller: str
    stock: Stock | None
    lots: int
    reasons: tuple[Line, ...]

    def to_json(self) -> dict[str, Any]:
        return {
            "buyer": self.buyer,
            "seller": self.seller,
            **(self.stock._asdict() if self.stock else {}),
            "lots": self.lots,
        }


@dataclass(frozen=True)
class Outcome:
    matches: tuple[Match, ...]
    lower_bound: int
    place_pairs: int
    place_lower_bound: int
    # One-off delivery only: sellers short of receipts, paired with the buyers that go without.
    shortfalls: tuple[Match, ...]
    # What came of each buyer's intents, also where it got nothing.
    intent_outcomes: Mapping[str, Sequence[Line]]

    @property
    def proved_minimal(self) -> bool:
        return (len(self.matches), self.place_pairs) == (self.lower_bound, self.place_lower_bound)

    def to_json(self) -> dict[str, Any]:
        def shown(matches: tuple[Match, ...]) -> list[dict[str, Any]]:
            return [
                {**one.to_json(), "reasons": [reason.shown() for reason in one.reasons]} for one in matches
            ]

        return {
            "matches": shown(self.matches),
            "pairs": len(self.matches),
            "lower_bound": self.lower_bound,
            "place_pairs": self.place_pairs,
            "place_lower_bound": self.place_lower_bound,
            "proved_minimal": self.proved_minimal,
            "shortfalls": shown(self.shortfalls),
        }


def match(snapshot: Snapshot) -> Outcome:
    rules = rules_for_stored(snapshot.contract, snapshot.edition).within(snapshot.process)
    steps = rules.parameter(_STEP_LISTS[snapshot.process])
    if snapshot.process == LADING:
        return _match_ladings(snapshot, steps.article)
    allocation = Allocation.start(snapshot, rules, steps.article)
    for name in steps.value:
        STEPS[name](allocation)

    matches = []
    lower_bound = 0
    for stock, buyers in sorted(allocation.given.items()):
        pairs, bound = pair_up(buyers, allocation.offers[stock])
        lower_bound += bound
        last = Line(
            Text(
                "Pairs of buyer and seller at {place}: {pairs}. The fewest that there could be: {bound}.",
                place=stock.label,
                pairs=len(pairs),
                bound=bound,
            ),
            steps.article,
        )
        for buyer, seller, lots in pairs:
            reasons = (*dict.fromkeys(allocation.setbacks[buyer]), *allocation.reasons[buyer, stock], last)
            matches.append(Match(buyer, seller, stock, lots, reasons))
    if allocation.agreed:
        paired = len(matches)
        matches = _with_agreed(matches, allocation)
        lower_bound += len(matches) - paired
    place_pairs = len({(one.buyer, one.stock) for one in matches})
    shortfalls = _shortfalls(allocation, rules.article("Delivery 41")) if snapshot.process == ONE_OFF else ()
    return Outcome(
        tuple(matches),
        lower_bound,
        place_pairs,
        place_pairs - allocation.place_gap,
        shortfalls,
        dict(allocation.intent_outcomes),
    )


def _with_agreed(matches: list[Match], allocation: Allocation) -> list[Match]:
    """Add the pairs that chose each other. A pair that was also matched in the usual way stays one match."""
    pairs = {(one.buyer, one.seller, one.stock): one for one in matches}
    for pair, lots in sorted(allocation.agreed.items()):
        why = Line(Text("The buyer took {lots} lots of this seller's offer.", lots=lots), allocation.article)
        more = pairs.get(pair, Match(*pair, 0, ()))
        pairs[pair] = Match(*pair, lots + more.lots, (why, *more.reasons))
    return list(pairs.values())


def _match_ladings(snapshot: Snapshot, article: str) -> Outcome:
    """Match bills of lading. The aim is quantity, not few pairs, so the bounds only count who must be in a pair."""
    pairs = greatest_quantity(snapshot)
    total = Text(
        "Buyers asked for {asked} lots and sellers offered {offered}. The most that their sites and positions "
        "allow is {lots}, of which at most {preferred} can go to preferred buyers.",
        asked=sum(one.lots for one in snapshot.requests),
        offered=sum(one.lots for one in snapshot.answers),
        lots=sum(pair.lots for pair in pairs),
        preferred=sum(pair.preferred_lots for pair in pairs),
    )
    matches = []
    for buyer, seller, place, lots, preferred in pairs:
        own = Text("Both sides named {place}.", place=place)
        if preferred:
            own = Text("{both} The seller preferred this buyer for {lots} lots.", both=own, lots=preferred)
        matches.append(
            Match(buyer, seller, Stock(place, False), lots, (Line(own, article), Line(total, article)))
        )
    place_pairs = len({(pair.buyer, pair.place) for pair in pairs})
    bound = max(place_pairs, len({(pair.seller, pair.place) for pair in pairs}))
    return Outcome(tuple(matches), bound, place_pairs, place_pairs, (), {})


def _shortfalls(allocation: Allocation, article: str) -> tuple[Match, ...]:
    unserved = {buyer.code: buyer.open_lots for buyer in allocation.open_buyers()}
    shortfalls = []
    for buyer, seller, lots in pair_up(unserved, allocation.undelivered)[0]:
        text = Text(
            "Sellers handed in too few receipts. The buyers with the shortest average holding period go "
            "without; this one's is {days} days.",
            days=allocation.buyers[buyer].days_shown,
        )
        shortfalls.append(
            Match(
                buyer,
                seller,
                None,
                lots,
                (*dict.fromkeys(allocation.setbacks[buyer]), Line(text, article)),
            )
        )
    return tuple(shortfalls)
