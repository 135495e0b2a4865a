"""Split off small balanced groups of any shape, the smallest first."""

from collections import Counter
from collections.abc import Sequence
from itertools import combinations
from math import comb

from rulebook.pairing.effort import Budget, Dice
from rulebook.pairing.groups import Group, without

_LARGEST_GROUP = 10
_LEFT_TO_EXACT_SEARCH = 18
_MOST_HALVES = 120_000


def balanced_groups(parties: Sequence[int], size: int, budget: Budget) -> list[Group]:
    """Each distinct group of this size that sums to zero; only some of them if the budget runs out.

    A group in ascending order is a lower half and an upper half with opposite sums.
    """
    counts = Counter(parties)
    ordered = sorted(party for party, count in counts.items() for _ in range(min(count, size)))
    lowers: dict[int, list[Group]] = {}
    for lower in combinations(ordered, size // 2):
        if (total := sum(lower)) < 0:
            lowers.setdefault(-total, []).append(lower)
    found: dict[Group, None] = {}
    for upper in combinations(ordered, size - size // 2):
        if matches := lowers.get(sum(upper)):
            for lower in matches:
                if lower[-1] < upper[0] or (
                    lower[-1] == upper[0] and (lower + upper).count(upper[0]) <= counts[upper[0]]
                ):
                    found[lower + upper] = None
            budget.spend(len(matches))
            if not budget:
                break
    return list(found)


def pack_small_groups(parties: Sequence[int], dice: Dice) -> list[Group]:
    """Disjoint balanced groups, leaving a remainder for the caller."""
    groups: list[Group] = []
    pool = list(parties)
    for size in range(3, _LARGEST_GROUP + 1):
        if len(pool) <= _LEFT_TO_EXACT_SEARCH:
            break
        halves = min(_MOST_HALVES, 300 * len(parties)) if size < 7 else min(15_000, 200 * len(parties))
        batch_size = size
        while batch_size < len(pool) and comb(batch_size + 1, size - size // 2) <= halves:
            batch_size += 1
        waiting = pool
        pool = []
        for _ in range(4 + 4 * len(waiting) // 400):
            batch = [dice.take(waiting) for _ in range(min(len(waiting), batch_size))]
            candidates = balanced_groups(batch, size, Budget(500 * len(batch)))
            packed = _pack(batch, candidates, dice)
            groups += packed
            # What a fruitful batch leaves gets another chance among new company.
            (waiting if waiting and len(packed) * size * 4 >= len(batch) else pool).extend(
                without(batch, packed)
            )
            if not waiting or (not packed and size > 4):
                break
        pool += waiting
    return groups


def _pack(parties: Sequence[int], candidates: list[Group], dice: Dice) -> list[Group]:
    """Take the candidates with the scarcest parties first, then swap one for another to make room."""
    free = Counter(parties)
    options: dict[int, list[Group]] = {}
    for group in candidates:
        for party in group:
            options.setdefault(party, []).append(group)
    holders: dict[int, list[Group]] = {party: [] for party in options}
    spare = [party for party in parties if party in options]

    def take(group: Group) -> None:
        for party in group:
            free[party] -= 1
            holders[party].append(group)
            spare.remove(party)

    def release(group: Group) -> None:
        for party in group:
            free[party] += 1
            holders[party].remove(group)
            spare.append(party)

    def lacking(group: Group) -> list[int]:
        return [party for party in group if free[party] < group.count(party)]

    for group in sorted(
        candidates, key=lambda group: sum(len(options[party]) // free[party] for party in group)
    ):
        while not lacking(group):
            take(group)
    for _ in range(min(len(parties) * min(len(parties) // 4, 100), 30 * len(candidates))):
        if len(spare) < len(candidates[0]):
            break
        group = dice.choose(options[dice.choose(spare)])
        missing = lacking(group)
        if len(missing) == 1:
            release(dice.choose(holders[missing[0]]))
        if len(missing) <= 1:
            take(group)
    return [
        group
        for party, held in holders.items()
        for group, count in Counter(held).items()
        if group[0] == party
        for _ in range(count // group.count(party))
    ]
