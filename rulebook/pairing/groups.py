"""Parties, the groups that they form, and the pairs inside a group.

A party is its signed quantity: positive on the side with the larger total (it gives), negative on
the other (it takes). Equal parties are interchangeable, so the searches never need their indices.
A group is parties whose sum is not negative. It is served by one pair fewer than its parties, so
the fewest pairs are the most groups. A giver that is left alone is a group of one.
"""

from bisect import bisect_left, insort
from collections import Counter
from collections.abc import Iterable, Sequence

Group = tuple[int, ...]


def sides(parties: Iterable[int]) -> tuple[list[int], list[int]]:
    """The givers' and the takers' quantities, both positive and ascending."""
    ordered = sorted(parties)
    zero = bisect_left(ordered, 0)
    return ordered[zero:], [-party for party in reversed(ordered[:zero])]


def without(parties: Iterable[int], groups: Iterable[Group]) -> list[int]:
    rest = Counter(parties)
    rest.subtract(party for group in groups for party in group)
    return list(rest.elements())


def split_off_equals(parties: Sequence[int]) -> tuple[list[Group], list[int]]:
    """Pair equal quantities, and return those groups with the other parties.

    Nothing is lost: were the two in different groups, the remains of both would form one group.
    """
    counts = Counter(parties)
    equals: list[Group] = [
        (party, -party)
        for party, count in counts.items()
        if party > 0
        for _ in range(min(count, counts[-party]))
    ]
    return equals, without(parties, equals)


def best_fit(parties: Sequence[int]) -> list[tuple[int, int, int]]:
    """Serve the largest taker from the smallest giver that suffices, or else from the largest.

    Returns (giver's position, taker's position, quantity). Each pair finishes one of its parties.
    """
    givers = sorted((party, at) for at, party in enumerate(parties) if party > 0)
    takers = sorted((-party, at) for at, party in enumerate(parties) if party < 0)
    pairs = []
    while takers:
        wanted, taker = takers.pop()
        held, giver = givers.pop(min(bisect_left(givers, (wanted, 0)), len(givers) - 1))
        pairs.append((giver, taker, min(held, wanted)))
        if held > wanted:
            insort(givers, (held - wanted, giver))
        elif held < wanted:
            insort(takers, (wanted - held, taker))
    return pairs


def best_fit_groups(parties: Sequence[int]) -> list[Group]:
    """The groups into which `best_fit` happens to fall."""
    leaders = list(range(len(parties)))

    def leader(at: int) -> int:
        while leaders[at] != at:
            leaders[at] = leaders[leaders[at]]
            at = leaders[at]
        return at

    for giver, taker, _ in best_fit(parties):
        leaders[leader(taker)] = leader(giver)
    members: dict[int, list[int]] = {}
    for at, party in enumerate(parties):
        members.setdefault(leader(at), []).append(party)
    return [tuple(group) for group in members.values()]
