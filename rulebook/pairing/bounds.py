"""Proofs that no pairing has more than so many groups, and so fewer than so many pairs."""

from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Sequence
from itertools import accumulate
from math import fsum

from rulebook.pairing.floats import log
from rulebook.pairing.groups import Group, sides

_LONGEST_BITSET = 1 << 16
_WHOLE = 1 << 16


def group_ceiling(parties: Sequence[int]) -> int:
    """A cheap limit on the groups among parties whose sum is not negative."""
    givers, takers = sides(parties)
    if not takers:
        return len(givers)
    slack = sum(parties)
    idle = bisect_right(list(accumulate(givers)), slack)
    # A group has three parties or more, unless it is an idle giver or a giver that just covers a taker.
    couples = sum(bisect_left(givers, taker) < bisect_right(givers, taker + slack) for taker in takers)
    ceiling = min(
        (len(parties) + 2 * idle + couples) // 3,
        len(parties) - _pairs_needed(takers, givers),
        len(givers),
        len(takers) + idle,
    )
    if slack:
        return ceiling
    return min(
        ceiling,
        len(parties) - _pairs_needed(givers, takers),
        len(givers) - _merges_needed(givers, takers),
        len(takers) - _merges_needed(takers, givers),
    )


def _pairs_needed(served: list[int], others: list[int]) -> int:
    """Count the pairs needed to serve each party in full, if each could use the largest of the others."""
    running = list(accumulate(reversed(others)))
    return sum(bisect_left(running, quantity) + 1 for quantity in served)


def _merges_needed(own: list[int], others: list[int]) -> int:
    """How far the groups must fall short of one for each party of this side, when the totals are equal.

    A party cannot be its side's only one in a group if no subset of the others sums to it, or if the
    others that are small enough are used up by its like. Two such parties may share a group.
    """
    top = min(own[-1], _LONGEST_BITSET)
    sums = 1
    mask = (2 << top) - 1
    for other in others[: bisect_right(others, top)]:
        sums |= sums << other & mask
    reachable = [
        quantity for quantity in own if (sums >> quantity & 1 if quantity <= top else quantity >= others[0])
    ]
    sharing = len(own) - len(reachable)
    running = [0, *accumulate(others)]
    wanted = zip(reachable, accumulate(reachable), strict=True)
    sharing += any(total > running[bisect_right(others, quantity)] for quantity, total in wanted)
    return max((sharing + 1) // 2, int(others[-1] > own[-1]))


def triple_ceiling(parties: Sequence[int], triples: list[Group]) -> int:
    """A limit on the groups, for equal totals and no equal quantities, given every balanced triple.

    Price the parties so that each triple costs at least one: the total price limits the triples that
    can be used together. Every other group has four parties or more. Floats only suggest the prices;
    the proof is in integers.
    """
    counts = Counter(parties)
    holding: dict[int, list[int]] = {}
    for at, triple in enumerate(triples):
        for party in triple:
            holding.setdefault(party, []).append(at)
    prices = _suggest_prices(counts, holding, triples)
    for party in [*holding, *holding]:
        prices[party] = 0
        prices[party] = max(
            0,
            *(
                -((sum(prices[member] for member in triples[at]) - _WHOLE) // triples[at].count(party))
                for at in holding[party]
            ),
        )
    most_triples = sum(price * counts[party] for party, price in prices.items()) // _WHOLE
    return (len(parties) + most_triples) // 4


def _suggest_prices(
    counts: Counter[int], holding: dict[int, list[int]], triples: list[Group]
) -> dict[int, int]:
    """Scale a fractional packing down until no party is overused. The scales' logarithms are its dual."""
    scales = dict.fromkeys(holding, 1.0)
    reward = 8.0
    for _ in range(4):
        reward *= reward
        scales = {party: scale * scale for party, scale in scales.items()}
        shares = [reward * scales[first] * scales[second] * scales[third] for first, second, third in triples]
        for _ in range(12):
            for party, own in holding.items():
                change = min(counts[party] / (fsum([shares[at] for at in own]) + 1e-30), 1 / scales[party])
                scales[party] *= change
                for at in own:
                    shares[at] *= change
    return {party: max(0, int(-_WHOLE * log(scale) / log(reward))) for party, scale in scales.items()}
