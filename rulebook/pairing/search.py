"""Which search to try when, and how much work each is worth."""

from collections.abc import Sequence
from math import comb

from rulebook.pairing import exact
from rulebook.pairing.bounds import group_ceiling, triple_ceiling
from rulebook.pairing.covering import list_ways, seek_cover
from rulebook.pairing.effort import Budget, Dice
from rulebook.pairing.filling import LONGEST_BITSET, Filling
from rulebook.pairing.groups import Group, best_fit_groups, sides, split_off_equals, without
from rulebook.pairing.packing import balanced_groups, pack_small_groups

_MOST_WAYS = 9_000
_MOST_STEPS = 120_000_000
# Beyond this many parties, a way to fill them all is either easily found or out of reach.
_HARDEST_SIZE = 250


def find_groups(parties: Sequence[int]) -> tuple[list[Group], int]:
    """The most groups found, and a number of groups that provably cannot be exceeded."""
    search = _Search(parties)
    stages = (
        search.glance,
        search.prove,
        search.fill,
        search.persist,
        search.pack,
        search.tighten,
        search.polish,
    )
    for stage in stages:
        if len(search.best) < search.ceiling:
            stage()
    return search.best, search.ceiling


class _Search:
    """The best groups so far and their ceiling. Each stage may bring the two closer."""

    def __init__(self, parties: Sequence[int]) -> None:
        self.parties = parties
        self.equals, self.rest = split_off_equals(parties)
        self.best = self.equals + best_fit_groups(self.rest)
        self.ceiling = len(self.equals) + group_ceiling(self.rest)
        self.dice = Dice()
        self.slack = sum(parties)
        givers, takers = sides(self.rest)
        # The side with fewer parties holds the large ones; `sign` is theirs.
        self.sign = 1 if len(givers) <= len(takers) else -1
        self.larges, self.smalls = (givers, takers) if self.sign > 0 else (takers, givers)
        self.may_fill_all = self.ceiling >= len(self.equals) + len(self.larges)

    def glance(self) -> None:
        """Try a short fill, which often meets the ceiling for less than the largest exact searches cost."""
        if self.may_fill_all and 16 < len(self.rest) <= 22:
            self._fill(Budget(2000))

    def prove(self) -> None:
        """Look at every subset, if the parties are few enough."""
        if exact.within_reach(self.rest):
            self.best = self.equals + exact.most_groups(self.rest)
            self.ceiling = len(self.best)

    def fill(self) -> None:
        """Make large parties of whole small ones, if one side is clearly the large one."""
        if len(self.smalls) * 2 >= len(self.larges) * 3 or self.slack:
            steps = 1000 if self.may_fill_all and not self.slack else 300
            self._fill(Budget(steps * min(len(self.rest), 20 * len(self.larges))))

    def persist(self) -> None:
        """Work harder where every large party might be made of a few small ones.

        Such a pairing can be all but unique, yet most instances without one show it at once.
        """
        count = len(self.parties)
        if self.slack or not self.may_fill_all or count > 5 * (len(self.equals) + len(self.larges)):
            return
        # Pairing equals first can enlarge the other groups beyond what the list of ways holds.
        parties = [self.sign * party for party in self.parties]
        steps = min(_MOST_STEPS, 180 * count**3) if count <= _HARDEST_SIZE else _MOST_STEPS // 30
        ways = list_ways(parties, _MOST_WAYS) if len(set(parties)) <= _HARDEST_SIZE else None
        if ways is None:
            self._fill_afresh(steps)
            return
        if len(ways) > 10 * count:
            self._fill_afresh(min(steps // 8, 300 * len(ways)))
        if len(self.best) == self.ceiling:
            return
        # Covering wins where pairings are rare and trading where they are many, so they take turns.
        budget = Budget(steps)
        for cover in seek_cover(parties, ways, budget):
            if cover:
                self.best = [tuple(self.sign * party for party in way) for way in cover]
                return
            self._fill_afresh((steps - budget.steps) // 4)
            if len(self.best) == self.ceiling:
                return

    def pack(self) -> None:
        # With many small parties to each large one, groups with two large ones are rarely the way.
        if len(self.smalls) < 4 * len(self.larges):
            self._offer(pack_small_groups(self.rest, self.dice))

    def tighten(self) -> None:
        """Lower the ceiling where it counts on more balanced triples than there are."""
        if self.slack or len(self.rest) > 700 or 4 * (self.ceiling - len(self.equals)) <= len(self.rest):
            return
        budget = Budget(comb(len(self.rest), 2))
        triples = balanced_groups(self.rest, 3, budget)
        if budget and len(triples) <= 20 * len(self.rest):
            self.ceiling = min(self.ceiling, len(self.equals) + triple_ceiling(self.rest, triples))

    def polish(self) -> None:
        """Solve a few groups exactly, again and again. A tie is kept too, for it changes the next try."""
        room = 12 if self.slack else 17
        groups: list[Group] = []
        kept: list[Group] = []
        for group in self.best:
            is_settled = sum(group) == 0 and len(group) == 2
            (kept if is_settled or len(group) >= room else groups).append(group)
        for _ in range(min(len(self.rest), 400) // (2 if self.slack else 1)):
            if len(groups) < 2 or len(groups) + len(kept) == self.ceiling:
                break
            drawn = [self.dice.take(groups) for _ in range(min(len(groups), 8))]
            drawn[:4] = sorted(drawn[:4], key=len, reverse=True)
            parties: list[int] = []
            for group in drawn:
                if len(parties) + len(group) <= room:
                    parties += group
                else:
                    groups.append(group)
            groups += exact.most_groups([self.dice.take(parties) for _ in range(len(parties))])
        self.best = kept + groups

    def _fill(self, budget: Budget, jitter: int = 0) -> None:
        filling = Filling(self.larges, self.smalls, self.dice, jitter=jitter)
        # What is left over is a group too.
        filling.improve(min(self.ceiling - len(self.equals), len(self.larges)) - 1, budget)
        self._offer(
            [
                (self.sign * large, *(-self.sign * small for small in smalls))
                for large, smalls in filling.fills
            ]
        )

    def _fill_afresh(self, steps: int) -> None:
        """Fill from scratch several times. One long try might be stuck with a bad start."""
        if self.larges[-1] > LONGEST_BITSET:
            return
        share = 1000 * len(self.rest)
        for _ in range(max(1, steps // share)):
            if len(self.best) < self.ceiling:
                self._fill(Budget(min(share, steps)), jitter=60)

    def _offer(self, balanced: list[Group]) -> None:
        """Complete these groups with the remaining parties, and keep them if they are the best yet."""
        remainder = without(self.rest, balanced)
        groups = self.equals + balanced
        for group in best_fit_groups(remainder):
            groups += exact.most_groups(group) if len(group) <= (14 if sum(group) else 20) else [group]
        if len(groups) > len(self.best):
            self.best = groups
