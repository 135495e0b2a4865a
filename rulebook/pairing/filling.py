"""Fill each large party exactly with whole small ones: a greedy pass, then free a few and refill."""

from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Sequence

from rulebook.pairing.effort import Budget, Dice

Fill = tuple[int, list[int]]  # a large quantity and the small ones that sum to it

LONGEST_BITSET = 1 << 19
_POOL_SAMPLE = 40


def subset_with_sum(target: int, smalls: Sequence[int], budget: Budget) -> list[int] | None:
    """Quantities that sum to the target, from the shortest start of `smalls` that has any."""
    if target > LONGEST_BITSET:
        budget.spend(len(smalls))
        return None
    cost = 1 + (target >> 12)
    # A set bit is an amount that may still be missing, so sums beyond the target fall off the end.
    missing = 1 << target
    history = []
    for small in smalls[: (1 << 28) // target]:
        history.append(missing)
        missing |= missing >> small
        if missing & 1:
            break
    budget.spend(5 + cost * len(history))
    if not missing & 1:
        return None
    chosen = []
    amount = 0
    for at in reversed(range(len(history))):
        if not history[at] >> amount & 1:
            chosen.append(smalls[at])
            amount += smalls[at]
    budget.spend(cost * len(history))
    return chosen


class _Stock:
    """The small quantities not yet used."""

    def __init__(self, smalls: Sequence[int]) -> None:
        self.ordered = sorted(smalls)
        self.counts = Counter(smalls)
        self.distinct = sorted(self.counts)

    def remove(self, smalls: Sequence[int]) -> None:
        for small in smalls:
            del self.ordered[bisect_left(self.ordered, small)]
            self.counts[small] -= 1
            if not self.counts[small]:
                del self.counts[small], self.distinct[bisect_left(self.distinct, small)]

    def fill(self, target: int, dice: Dice) -> list[int] | None:
        """Pick quantities that sum to the target: few and big ones, as the last parties need many little ones."""
        if not self.ordered:
            return None
        bulk = []
        for small in reversed(self.ordered):
            if target <= 4 * small:
                break
            bulk.append(small)
            target -= small
        self.counts.subtract(bulk)
        found = None
        for size in (1, 2, 3, 4, 5):
            if found := self._pick(target, size, target, Budget(1500)):
                break
        self.counts.update(bulk)
        if not found:
            rest = self.ordered[: min(len(self.ordered) - len(bulk), bisect_right(self.ordered, target))]
            sample = [dice.take(rest) for _ in range(min(len(rest), 3 * _POOL_SAMPLE))]
            found = subset_with_sum(target, sorted(sample, reverse=True), Budget(0))
        return bulk + found if found else None

    def _pick(self, target: int, size: int, ceiling: int, budget: Budget) -> list[int] | None:
        counts = self.counts
        distinct = self.distinct
        if size == 1:
            return [target] if counts.get(target) else None
        top = bisect_right(distinct, min(ceiling, target - (size - 1) * distinct[0]))
        candidates = distinct[bisect_left(distinct, -(-target // size)) : top]
        budget.spend(5)
        if size == 2:
            budget.spend(len(candidates))
            options = [
                (min(counts[small], counts[target - small]), small)
                for small in candidates
                if target - small in counts and (2 * small != target or counts[small] > 1)
            ]
            # The most plentiful quantities go first, which keeps the stock varied.
            plenty, small = max(options, default=(0, 0))
            return [small, target - small] if plenty else None
        for small in reversed(candidates):
            if not budget:
                break
            if counts[small]:
                counts[small] -= 1
                rest = self._pick(target - small, size - 1, small, budget)
                counts[small] += 1
                if rest:
                    return [small, *rest]
        return None


class Filling:
    """The large parties filled so far, the open ones, and the pool of small ones left over."""

    def __init__(self, larges: Sequence[int], smalls: Sequence[int], dice: Dice, *, jitter: int) -> None:
        """Fill the least first, for they have the fewest ways. `jitter` (per cent) varies that order."""
        self._dice = dice
        self.fills: list[Fill] = []
        self.open: list[int] = []
        stock = _Stock(smalls)
        for large in sorted(larges, key=lambda large: large * (100 + dice.below(jitter + 1))):
            if found := stock.fill(large, dice):
                stock.remove(found)
                self.fills.append((large, found))
            else:
                self.open.append(large)
        self.pool = stock.ordered
        self._holders: dict[int, list[int]] = {small: [] for small in smalls}
        for at, (_, found) in enumerate(self.fills):
            for small in found:
                self._holders[small].append(at)

    def improve(self, goal: int, budget: Budget) -> None:
        """Trade between the pool and the fills until there are `goal` fills."""
        while budget and self.fills and self.open and self.pool and len(self.fills) < goal:
            self._trade(budget)

    def _trade(self, budget: Budget) -> None:
        dice = self._dice
        larges = [dice.take(self.open) for _ in range(min(len(self.open), 3))]
        smalls = [dice.take(self.pool) for _ in range(min(len(self.pool), _POOL_SAMPLE))]
        freed = self._choose_freed(larges[0], smalls)
        offered = smalls + [small for at in freed for small in self.fills[at][1]]
        offered.sort(key=lambda small: -small * (16 + dice.below(64)))
        budget.spend(60 + 6 * len(offered))
        fills = []
        unfilled = []
        for large in larges + [self.fills[at][0] for at in freed]:
            if found := subset_with_sum(large, offered, budget):
                fills.append((large, found))
                for small in found:
                    offered.remove(small)
            else:
                unfilled.append(large)
        shrinkage = min(len(smalls) - len(offered), 8)
        if len(fills) > len(freed) or (
            len(fills) == len(freed) and (shrinkage <= 0 or not dice.below(8**shrinkage))
        ):
            self._replace(freed, fills)
            larges = unfilled
            smalls = offered
        self.open += larges
        self.pool += smalls

    def _choose_freed(self, large: int, smalls: list[int]) -> list[int]:
        """Choose the fills to undo, preferring one that holds just what the pool lacks for this large party."""
        dice = self._dice
        freed = []
        lacking = [large]
        for small in smalls[:6]:
            lacking += [amount - small for amount in lacking if amount > small]
        if held := [amount for amount in lacking if self._holders.get(amount)]:
            freed.append(dice.choose(self._holders[dice.choose(held)]))
        for _ in range(dice.below(3) + (not freed)):
            if (at := dice.below(len(self.fills))) not in freed:
                freed.append(at)
        return freed

    def _replace(self, freed: list[int], fills: list[Fill]) -> None:
        for at in freed:
            for small in self.fills[at][1]:
                self._holders[small].remove(at)
        added = range(len(self.fills), len(self.fills) + len(fills) - len(freed))
        self.fills += fills[len(freed) :]
        for at, fill in zip([*freed, *added], fills, strict=True):
            self.fills[at] = fill
            for small in fill[1]:
                self._holders[small].append(at)
