"""Pair the parties of two sides in the fewest pairs.

The pairs number the parties less the groups that settle among themselves, so the searches look for
the most groups. That is strongly NP-hard: small cases are solved exactly, and larger ones come with
a proved lower bound. Work is counted and never timed, so the same input always gives the same pairs.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from math import gcd

from rulebook.pairing.groups import best_fit
from rulebook.pairing.search import find_groups

__all__ = ["Pairing", "fewest_pairs"]


@dataclass(frozen=True)
class Pairing:
    pairs: tuple[tuple[int, int, int], ...]  # (index in left, index in right, quantity), sorted
    lower_bound: int  # pairs proved necessary; equal to len(pairs) when these are proved the fewest


def fewest_pairs(left: Sequence[int], right: Sequence[int]) -> Pairing:
    """Serve the side with the smaller total in full. What the other side keeps is not a pair."""
    for quantity in (*left, *right):
        if isinstance(quantity, bool) or not isinstance(quantity, int) or quantity <= 0:
            raise ValueError(f"A quantity must be a positive integer, not {quantity!r}")
    if not left or not right:
        return Pairing((), 0)
    if (len(left) == 1 and left[0] >= sum(right)) or (len(right) == 1 and right[0] >= sum(left)):
        # One party serves all the others, so there is nothing to choose.
        only = tuple((i, j, min(a, b)) for i, a in enumerate(left) for j, b in enumerate(right))
        return Pairing(only, len(only))
    unit = gcd(*left, *right)
    sign = 1 if sum(left) >= sum(right) else -1
    parties = [sign * quantity // unit for quantity in left] + [
        -sign * quantity // unit for quantity in right
    ]
    groups, ceiling = find_groups(sorted(parties))

    positions: dict[int, list[int]] = {}
    for at in reversed(range(len(parties))):
        positions.setdefault(parties[at], []).append(at)
    pairs = []
    for group in groups:
        members = [positions[party].pop() for party in group]
        for giver, taker, units in best_fit(group):
            first, second = sorted((members[giver], members[taker]))
            pairs.append((first, second - len(left), units * unit))
    return Pairing(tuple(sorted(pairs)), len(parties) - ceiling)
