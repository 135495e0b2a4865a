"""The most groups among a few parties, proved by looking at every subset.

A subset is a bit mask over the parties. A family of subsets is one long integer with a bit for each
subset, so that one shift or `&` treats a million subsets at once, whatever the quantities.
"""

from collections.abc import Sequence
from functools import cache

from rulebook.pairing.groups import Group

_MOST_BALANCED = 22
_MOST_WITH_SLACK = 20


def within_reach(parties: Sequence[int]) -> bool:
    if not sum(parties):
        return len(parties) <= _MOST_BALANCED
    # With slack, memory grows with the digits of the quantities too.
    digits = sum(map(abs, parties)).bit_length()
    return len(parties) <= _MOST_WITH_SLACK and digits << len(parties) <= 128 << _MOST_WITH_SLACK


def most_groups(parties: Sequence[int]) -> list[Group]:
    """Find the longest chain of nested subsets whose differences are groups.

    The last party is left out of the subsets, since its group can always be the last of the chain.
    """
    if not parties:
        return []
    slack = sum(parties)
    chain = _chain_with_slack(parties[:-1], slack) if slack else _balanced_chain(parties[:-1])
    chain = [(1 << len(parties)) - 1, *chain, 0]
    return [
        tuple(party for at, party in enumerate(parties) if (chain[link] ^ chain[link + 1]) >> at & 1)
        for link in range(len(chain) - 1)
    ]


def _balanced_chain(parties: Sequence[int]) -> list[int]:
    """Nested subsets that each sum to zero, the largest first."""
    balanced = _summing_to_zero(parties) & ~1
    levels = []
    level = balanced
    while level:
        levels.append(level)
        level = balanced & _proper_supersets(level, len(parties))
    chain: list[int] = []
    for level in reversed(levels):
        chain.append((level & _proper_subsets(chain[-1]) if chain else level).bit_length() - 1)
    return chain


def _summing_to_zero(parties: Sequence[int]) -> int:
    low = min(len(parties), max(3, len(parties) // 2))
    rows: dict[int, int] = {}
    for subset, total in enumerate(_subset_sums(parties[:low])):
        rows[-total] = rows.get(-total, 0) | 1 << subset
    width = max(1, 1 << low >> 3)
    table = b"".join(rows.get(total, 0).to_bytes(width, "little") for total in _subset_sums(parties[low:]))
    return int.from_bytes(table, "little")


def _chain_with_slack(parties: Sequence[int], slack: int) -> list[int]:
    """Nested subsets whose sums fall from at most `slack` to at least zero, the largest first.

    The subsets' sums are held as one family for each binary digit.
    """
    count = len(parties)
    *digits, negative = _sum_digits(parties)
    everything = (1 << (1 << count)) - 1
    slack_digits = [
        everything * (slack >> place & 1) for place in range(max(len(digits), slack.bit_length()))
    ]
    digits += [0] * (len(slack_digits) - len(digits))
    allowed = everything & ~(negative | _less(slack_digits, digits) | 1)
    digits = digits[: slack.bit_length()]
    levels = []
    level = allowed
    while level:
        levels.append(level)
        level = allowed & _extensions(level, digits, count)
    chain: list[int] = []
    for level in reversed(levels):
        if chain:
            limit = [everything * (digit >> chain[-1] & 1) for digit in digits]
            level &= _proper_subsets(chain[-1]) & ~_less(limit, digits)
        chain.append(level.bit_length() - 1)
    return chain


def _sum_digits(parties: Sequence[int]) -> list[int]:
    """Every subset's sum in two's complement: the lowest digit first, the sign last."""
    digits = [0] * (sum(map(abs, parties)).bit_length() + 1)
    for at, party in enumerate(parties):
        everything = (1 << (1 << at)) - 1
        carry = 0
        for place, digit in enumerate(digits):
            if party >> place & 1:
                added = digit ^ carry ^ everything
                carry = digit | carry
            else:
                added = digit ^ carry
                carry = digit & carry
            digits[place] = digit | added << (1 << at)
    return digits


def _extensions(family: int, digits: list[int], count: int) -> int:
    """The subsets that properly contain a member of the family whose sum is no larger than theirs."""
    everything = (1 << (1 << count)) - 1
    # The least sum of a member inside each subset, with a top digit that stands for "no member".
    least = [*digits, everything ^ family]
    own = [*digits, 0]
    extended = 0
    for at, lacking in enumerate(_lacking(count)):
        step = 1 << at
        offered = [(digit & lacking) << step for digit in least]
        offered[-1] |= lacking
        extended |= everything ^ _less(own, offered)
        better = _less(offered, least)
        least = [old ^ (old ^ new) & better for old, new in zip(least, offered, strict=True)]
    return extended


def _less(these: list[int], those: list[int]) -> int:
    """The subsets for which the first number is below the second."""
    less = 0
    for this, that in zip(these, those, strict=True):
        less ^= (less ^ that) & (this ^ that)
    return less


def _subset_sums(parties: Sequence[int]) -> list[int]:
    sums = [0]
    for party in parties:
        sums += [total + party for total in sums]
    return sums


def _proper_supersets(family: int, count: int) -> int:
    supersets = 0
    for at, lacking in enumerate(_lacking(count)):
        supersets |= ((family | supersets) & lacking) << (1 << at)
    return supersets


def _proper_subsets(subset: int) -> int:
    family = 1
    for at in range(subset.bit_length()):
        if subset >> at & 1:
            family |= family << (1 << at)
    return family ^ 1 << subset


@cache
def _lacking(count: int) -> tuple[int, ...]:
    """For each party, the family of subsets without it. All counts together take about 11 MB."""
    if not count:
        return ()
    half = 1 << (count - 1)
    return (*(family | family << half for family in _lacking(count - 1)), (1 << half) - 1)
