"""Checking a result that another version of the matcher made."""

from collections import Counter
from collections.abc import Iterable, Mapping
from typing import Any

from rulebook.matching.matcher import match
from rulebook.matching.snapshot import Snapshot, Stock


def broken_rules(snapshot: Snapshot, matches: Iterable[Mapping[str, Any]]) -> list[str]:
    """What is wrong with stored matches, allowing for any other way of choosing the fewest pairs.

    The rules fix how many lots each buyer gets, and no seller gives more than it offered at a place.
    """
    offered: Counter[tuple[str, Stock]] = Counter()
    for offer in snapshot.offers:
        offered[offer.seller, offer.stock] += offer.lots
    for answer in snapshot.answers:
        offered.update({(answer.seller, Stock(place, False)): answer.lots for place in answer.places})
    due: Counter[str] = Counter()
    for one in match(snapshot).matches:
        due[one.buyer] += one.lots
    problems = []
    for row in matches:
        due[row["buyer"]] -= row["lots"]
        offered[row["seller"], Stock(row["place"], row["bonded"])] -= row["lots"]
        if row["lots"] % snapshot.unit_lots:
            problems.append(f"{row['buyer']} got a part of a delivery unit")
    problems += [f"{buyer} got {-lots:+} lots against the rules" for buyer, lots in due.items() if lots]
    problems += [
        f"{seller} gave more than it offered at {stock.place}"
        for (seller, stock), lots in offered.items()
        if lots < 0
    ]
    return problems
