"""Instances for the pairing, and its four targets."""

import random
import time
from collections.abc import Iterator

from benchmarks.results import Row
from rulebook.pairing import Pairing, fewest_pairs

Instance = tuple[list[int], list[int]]

RANGES = (20, 100, 500, 1000, 5000)
SOLVER_SECONDS = 20


def planted_sums(parties: int, largest: int, seed: int) -> Instance:
    """Large parties, each the sum of two to four small ones. The optimum is a pair for each small one."""
    chance = random.Random(seed)
    larges = []
    smalls = []
    while parties >= 3:
        # Leave no remainder too small to be a group.
        size = chance.choice([size for size in (2, 3, 4) if parties - size == 1 or parties - size > 3])
        group = [chance.randint(1, largest) for _ in range(size)]
        larges.append(sum(group))
        smalls += group
        parties -= size + 1
    chance.shuffle(larges)
    chance.shuffle(smalls)
    return larges, smalls


def planted_triples(parties: int, seed: int) -> Instance:
    """Parties of 1,000 lots, each the sum of three of 251-490. The optimum is a pair for each small one."""
    chance = random.Random(seed)
    smalls: list[int] = []
    while len(smalls) < parties // 4 * 3:
        first = chance.randint(251, 490)
        second = chance.randint(251, 490)
        if 251 <= 1000 - first - second <= 490:
            smalls += [first, second, 1000 - first - second]
    chance.shuffle(smalls)
    return [1000] * (parties // 4), smalls


def mixed(parties: int, largest: int, seed: int) -> Instance:
    """Make an instance with half of the large parties on each side. Its optimum is unknown."""
    larges, smalls = planted_sums(parties // 2, largest, 2 * seed)
    other_larges, other_smalls = planted_sums(parties - parties // 2, largest, 2 * seed + 1)
    return larges + other_smalls, smalls + other_larges


def unplanted(places: int, buyers: int, largest: int, seed: int) -> Instance:
    """Buyers of any size, and their total cut at random among the places."""
    chance = random.Random(seed)
    right = [chance.randint(1, largest) for _ in range(buyers)]
    total = sum(right)
    cuts = [0, *sorted(chance.sample(range(1, total), min(places, total) - 1)), total]
    return [cuts[at + 1] - cuts[at] for at in range(len(cuts) - 1)], right


def planted(parties: int, seed: int) -> Iterator[Instance]:
    """One instance for each range of small parties, and one of triples."""
    for largest in RANGES:
        yield planted_sums(parties, largest, seed)
    yield planted_triples(parties, seed)


def measure() -> list[Row]:
    return [_proved_when_small(), _optimal_when_planted(), _near_bound_when_mixed(), _beside_cp_sat()]


def _timed(left: list[int], right: list[int]) -> tuple[Pairing, float]:
    start = time.perf_counter()
    pairing = fewest_pairs(left, right)
    return pairing, time.perf_counter() - start


def _proved_when_small() -> Row:
    instances = [
        unplanted(places, parties - places, largest, seed)
        for parties in range(4, 21)
        for places in range(2, parties // 2 + 1)
        for seed, largest in enumerate(RANGES)
    ]
    instances += [([lots + lots // 10 for lots in left], right) for left, right in instances[::4]]
    results = [_timed(*instance) for instance in instances]
    proved = sum(pairing.lower_bound == len(pairing.pairs) for pairing, _ in results)
    slowest = max(seconds for _, seconds in results)
    measured = f"{proved} of {len(results)}, slowest {slowest:.3f} s"
    return Row("Fewest pairs: proved optimal, up to 20 parties", measured, "all", proved == len(results))


def _optimal_when_planted() -> Row:
    sizes = [(parties, seed) for parties in (24, 40, 60, 80, 100, 120, 160, 200, 400) for seed in range(4)]
    optimal = 0
    times = []
    for parties, seed in [*sizes, (1000, 0), (4000, 0)]:
        for larges, smalls in planted(parties, seed):
            for left, right in ((larges, smalls), (smalls, larges)):
                pairing, seconds = _timed(left, right)
                optimal += len(pairing.pairs) == len(smalls)
                times.append(seconds)
    measured = f"{optimal} of {len(times)}, slowest {max(times):.2f} s"
    return Row(
        "Fewest pairs: planted optimum found, 24-4,000 parties", measured, "all", optimal == len(times)
    )


def _near_bound_when_mixed() -> Row:
    pairings = [fewest_pairs(*mixed(400, largest, seed)) for largest in RANGES for seed in range(4)]
    worst = max(len(pairing.pairs) / pairing.lower_bound - 1 for pairing in pairings)
    what = "Fewest pairs: above the lower bound, 400 parties, large ones on both sides"
    return Row(what, f"{worst:.1%} at worst of {len(pairings)}", "at most 3%", worst <= 0.03)


def _beside_cp_sat() -> Row:
    larges, smalls = planted_sums(400, 100, seed=0)
    pairing, seconds = _timed(larges, smalls)
    theirs = _cp_sat_pairs(larges, smalls)
    ratio = seconds / SOLVER_SECONDS
    measured = (
        f"1/{1 / ratio:,.0f}; {len(pairing.pairs)} pairs against CP-SAT's {theirs or 'no answer'},"
        f" optimum {len(smalls)}"
    )
    what = f"Fewest pairs: time at 400 parties, against CP-SAT's {SOLVER_SECONDS} s"
    return Row(what, measured, "at most 1/100", ratio <= 0.01 and len(pairing.pairs) == len(smalls))


def _cp_sat_pairs(left: list[int], right: list[int]) -> int | None:
    """The pairs in CP-SAT's best answer: a quantity and a yes-or-no for each possible pair."""
    from ortools.sat.python import cp_model

    model = cp_model.CpModel()
    lots = [[model.new_int_var(0, min(held, wanted), "") for wanted in right] for held in left]
    used = []
    for held, row in zip(left, lots, strict=True):
        model.add(sum(row) == held)
        for wanted, quantity in zip(right, row, strict=True):
            used.append(model.new_bool_var(""))
            model.add(quantity <= min(held, wanted) * used[-1])
    for at, wanted in enumerate(right):
        model.add(sum(row[at] for row in lots) == wanted)
    model.minimize(sum(used))
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = SOLVER_SECONDS
    solver.parameters.num_workers = 2
    if solver.solve(model) not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return None
    return sum(solver.value(quantity) > 0 for row in lots for quantity in row)
