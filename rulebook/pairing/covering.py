"""Fill every large party at once, when there are too few ways for trading to stumble on one.

List each way to make a large party from up to four small ones, and choose ways that use every party
once (an exact cover). Belief propagation estimates how likely each way is to belong to a cover, and
how many covers a partial choice leaves; a beam search keeps the partial choices that leave most.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import compress
from math import factorial, fsum
from operator import itemgetter

from rulebook.pairing.effort import Budget
from rulebook.pairing.floats import log, log_one_plus
from rulebook.pairing.groups import Group, sides

_TINY = 1e-9
_SWEEPS = 2


def list_ways(parties: Sequence[int], limit: int) -> list[Group] | None:
    """Each giver with one to four takers that sum to it, or None if there are over `limit` ways."""
    larges, smalls = sides(parties)
    counts = Counter(smalls)
    distinct = list(counts)
    couples: dict[int, list[tuple[int, int]]] = {}
    for at, low in enumerate(distinct):
        for high in distinct[at + (counts[low] < 2) :]:
            couples.setdefault(low + high, []).append((low, high))
    totals = sorted(couples)
    ways: list[Group] = []
    for large in dict.fromkeys(larges):
        found: list[Group] = [(large,)] if large in counts else []
        found += couples.get(large, ())
        found += [(low, *rest) for low in distinct for rest in couples.get(large - low, ()) if low <= rest[0]]
        for total in totals:
            if 2 * total > large:
                break
            if uppers := couples.get(large - total):
                found += [
                    lower + upper for lower in couples[total] for upper in uppers if lower[1] <= upper[0]
                ]
        ways += [
            (large, *(-small for small in way))
            for way in found
            if len(set(way)) == len(way) or all(way.count(small) <= counts[small] for small in way)
        ]
        if len(ways) > limit:
            return None
    return ways


@dataclass
class _Choice:
    """Some ways chosen, and the beliefs about the rest."""

    chosen: tuple[int, ...]
    counts: dict[int, int]  # parties of each quantity still to be used
    ways: dict[int, list[int]]  # for each quantity, the ways still open to it
    messages: dict[int, list[float]]  # from each quantity to each of those ways
    odds: list[float]  # for each way, its weight times the messages that it receives
    weight: float = 0.0  # logarithm of the chosen ways' weights


def seek_cover(parties: Sequence[int], ways: list[Group], budget: Budget) -> Iterator[list[Group] | None]:
    """Yield what each ever wider beam finds, until one has seen everything or the budget runs out."""
    counts = dict(Counter(parties))
    open_ways: dict[int, list[int]] = {party: [] for party in counts}
    for at, way in enumerate(ways):
        for party in way:
            open_ways[party].append(at)
    if not all(open_ways.values()):
        return
    messages = {party: [1.0] * len(own) for party, own in open_ways.items()}
    root = _Choice((), counts, open_ways, messages, [_weight(way) for way in ways])
    _propagate(root, 15, budget)
    # The two rules for branching fail on different instances, so they alternate.
    width = 1
    by_count = True
    while budget:
        beam = [root]
        complete = True
        while beam and beam[0].counts:
            beam, pruned = _advance(beam, ways, width, by_count, budget)
            complete = complete and not pruned
        if beam:
            yield [ways[at] for at in beam[0].chosen]
        if beam or complete:
            return
        yield None
        width = 2 * width
        by_count = not by_count


def _weight(way: Group) -> float:
    """The orders in which a way can be written. This favours no size of way over another."""
    orders = factorial(len(way) - 1)
    for party in dict.fromkeys(way):
        orders //= factorial(way.count(party))
    return float(orders)


def _advance(
    beam: list[_Choice], ways: list[Group], width: int, by_count: bool, budget: Budget
) -> tuple[list[_Choice], bool]:
    """The best choices with one more way, and whether any had to be dropped."""
    options = [
        (promise, choice, at) for choice in beam for promise, at in _branches(choice, ways, by_count, budget)
    ]
    options.sort(key=itemgetter(0), reverse=True)
    following: list[_Choice] = []
    seen = set()
    for _, choice, at in options:
        if len(following) == width or not budget:
            return following, True
        key = tuple(sorted(party for way in (*choice.chosen, at) for party in ways[way]))
        if key not in seen:
            seen.add(key)
            if child := _choose(choice, at, ways, budget):
                _propagate(child, _SWEEPS, budget)
                following.append(child)
    return following, False


def _branches(choice: _Choice, ways: list[Group], by_count: bool, budget: Budget) -> list[tuple[float, int]]:
    """The ways open to one party, each with the logarithm of the covers that it promises.

    The party is the one with the fewest ways, or else the one whose beliefs are the least spread.
    """
    odds = choice.odds
    covers = choice.weight  # Bethe's estimate
    surest = -1.0
    branches = []
    for party, own in choice.ways.items():
        count = choice.counts[party]
        support = [odds[at] / message for at, message in zip(own, choice.messages[party], strict=True)]
        total = fsum(support)
        covers += count * log(total) - log(factorial(count))
        if party > 0:
            covers -= fsum([(len(ways[at]) - 1) * log_one_plus(odds[at]) for at in own])
        certainty = (
            1 / len(own)
            if by_count
            else fsum([share * share for share in support]) / (total * total + 1e-300)
        )
        if certainty > surest:
            surest = certainty
            branches = [(share / total, at) for share, at in zip(support, own, strict=True)]
        budget.spend(10 + len(own))
    return [(covers + log(share), at) for share, at in branches]


def _choose(choice: _Choice, at: int, ways: list[Group], budget: Budget) -> _Choice | None:
    """Take one way and close those that it rules out. None if that strands a party."""
    counts = choice.counts.copy()
    for party in ways[at]:
        counts[party] -= 1
    closed: set[int] = set()
    for party in dict.fromkeys(ways[at]):
        if not counts[party]:
            del counts[party]
            closed.update(choice.ways[party])
        elif counts[party] < 4:
            closed.update(other for other in choice.ways[party] if ways[other].count(party) > counts[party])
    open_ways = {}
    messages = {}
    for party in counts:
        kept = [other not in closed for other in choice.ways[party]]
        budget.spend(8 + len(kept) // 2)
        if not any(kept):
            return None
        open_ways[party] = list(compress(choice.ways[party], kept))
        messages[party] = list(compress(choice.messages[party], kept))
    weight = choice.weight + log(_weight(ways[at]))
    return _Choice((*choice.chosen, at), counts, open_ways, messages, choice.odds.copy(), weight)


def _propagate(choice: _Choice, sweeps: int, budget: Budget) -> None:
    """Update the beliefs. The less support a party has elsewhere, the more it needs each of its ways."""
    odds = choice.odds
    messages = choice.messages
    for _ in range(sweeps):
        for party, own in choice.ways.items():
            count = choice.counts[party]
            old = messages[party]
            support = [odds[at] / message for at, message in zip(own, old, strict=True)]
            total = fsum(support) + _TINY
            if count == 1:
                new = [1 / (total - share + _TINY) for share in support]
                for at, share, message in zip(own, support, new, strict=True):
                    odds[at] = share * message
            else:
                # A way may hold this quantity twice, and then takes the change twice.
                new = [count / total] * len(own)
                for at, before, after in zip(own, old, new, strict=True):
                    odds[at] *= after / before
            messages[party] = new
    budget.spend(sweeps * sum(12 + len(own) for own in choice.ways.values()))
