import random
from collections import Counter
from functools import cache

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from benchmarks.pairing import RANGES, mixed, planted, planted_sums, planted_triples, unplanted
from rulebook.pairing import Pairing, exact, fewest_pairs
from rulebook.pairing.bounds import group_ceiling, triple_ceiling
from rulebook.pairing.covering import list_ways, seek_cover
from rulebook.pairing.effort import Budget
from rulebook.pairing.groups import split_off_equals
from rulebook.pairing.packing import balanced_groups


def checked(left, right):
    """The pairing, once it is seen to serve the smaller side in full and to overdraw nobody."""
    pairing = fewest_pairs(left, right)
    moved_left, moved_right = [0] * len(left), [0] * len(right)
    for at_left, at_right, quantity in pairing.pairs:
        assert quantity > 0 and at_left >= 0 and at_right >= 0
        moved_left[at_left] += quantity
        moved_right[at_right] += quantity
    assert sum(moved_left) == min(sum(left), sum(right))
    assert all(moved <= held for moved, held in zip(moved_left + moved_right, left + right, strict=True))
    couples = [pair[:2] for pair in pairing.pairs]
    assert couples == sorted(set(couples))
    assert pairing.lower_bound <= len(pairing.pairs) <= max(0, len(left) + len(right) - 1)
    return pairing


@cache
def brute_force(left, right):
    """Try every order of pairs that each finish a party. It knows nothing of groups."""

    def less(side, at, quantity):
        return tuple(sorted(lots for lots in (*side[:at], side[at] - quantity, *side[at + 1 :]) if lots))

    if not left or not right:
        return 0
    return 1 + min(
        brute_force(less(left, i, min(held, wanted)), less(right, j, min(held, wanted)))
        for i, held in enumerate(left)
        for j, wanted in enumerate(right)
    )


def small_instances():
    chance = random.Random(1)
    for seed in range(300):
        largest = chance.choice([4, 9, 25])
        left, right = unplanted(chance.randint(1, 4), chance.randint(1, 5), largest, seed)
        yield left, right
        yield [chance.randint(1, largest) for _ in left], right


def signed(left, right):
    givers, takers = (left, right) if sum(left) >= sum(right) else (right, left)
    return givers + [-lots for lots in takers]


def test_four_pairs_do_where_largest_first_takes_five():
    assert checked([1, 3, 3, 4], [6, 5]) == Pairing(((0, 1, 1), (1, 0, 3), (2, 0, 3), (3, 1, 4)), 4)


@pytest.mark.parametrize(
    ("left", "right", "pairs"),
    [([], [], 0), ([], [3], 0), ([3], [], 0), ([3, 3], [4, 4], 2), ([5], [1, 2, 9], 1), ([7], [3, 3, 3], 3)],
)
def test_what_is_left_over_is_not_a_pair(left, right, pairs):
    pairing = checked(left, right)
    assert len(pairing.pairs) == pairing.lower_bound == pairs


@pytest.mark.parametrize("quantity", [0, -1, 1.5, 2.0, "3", True, None])
def test_a_quantity_must_be_a_positive_integer(quantity):
    for left, right in (([quantity], [1]), ([], [1, quantity])):
        with pytest.raises(ValueError, match="positive integer"):
            fewest_pairs(left, right)


@settings(max_examples=120, derandomize=True, deadline=None, database=None)
@given(st.lists(st.integers(1, 200), max_size=30), st.lists(st.integers(1, 60), max_size=40), st.booleans())
def test_lots_are_conserved(left, right, balance):
    if balance and (difference := sum(left) - sum(right)):
        (right if difference > 0 else left).append(abs(difference))
    checked(left, right)


def test_small_cases_equal_brute_force():
    for left, right in small_instances():
        pairing = checked(left, right)
        assert len(pairing.pairs) == pairing.lower_bound == brute_force(tuple(left), tuple(right))


def test_the_exact_search_alone_equals_brute_force():
    for left, right in small_instances():
        parties = signed(left, right)
        groups = exact.most_groups(parties)
        assert all(sum(group) >= 0 for group in groups)
        assert len(parties) - len(groups) == brute_force(tuple(left), tuple(right))


def test_the_cheap_bound_never_exceeds_brute_force():
    for left, right in small_instances():
        parties = signed(left, right)
        assert len(parties) - group_ceiling(parties) <= brute_force(tuple(left), tuple(right))


def test_the_bounds_never_exceed_the_exact_search():
    for seed in range(400):
        left, right = unplanted(3 + seed % 7, 10, (12, 30, 80)[seed % 3], seed)
        _, parties = split_off_equals(signed(left, right))
        most = len(exact.most_groups(parties))
        assert group_ceiling(parties) >= most
        assert triple_ceiling(parties, balanced_groups(parties, 3, Budget(10**9))) >= most


@pytest.mark.slow
@pytest.mark.parametrize("slack", [0, 17])
@pytest.mark.parametrize("largest", RANGES)
def test_twenty_parties_are_proved_optimal(largest, slack):
    for places in (3, 7, 10):
        left, right = unplanted(places, 20 - places, largest, seed=places)
        pairing = checked([left[0] + slack, *left[1:]], right)
        assert pairing.lower_bound == len(pairing.pairs)


@pytest.mark.slow
@pytest.mark.parametrize("parties", [24, 36, 50, 70, 100, 150, 400, 4000])
def test_the_planted_optimum_is_found_whichever_side_is_large(parties):
    for larges, smalls in planted(parties, seed=parties):
        for left, right in ((larges, smalls), (smalls, larges)):
            pairing = checked(left, right)
            assert len(pairing.pairs) == pairing.lower_bound == len(smalls)


@pytest.mark.parametrize("instance", [planted_sums(70, 5000, 1), planted_triples(100, 1)])
def test_the_cover_search_alone_uses_every_party_once(instance):
    parties = signed(*instance)
    *_, cover = seek_cover(parties, list_ways(parties, 9000), Budget(10**7))
    assert all(sum(way) == 0 for way in cover)
    assert Counter(party for way in cover for party in way) == Counter(parties)


@pytest.mark.slow
@pytest.mark.parametrize("largest", RANGES)
def test_large_parties_on_both_sides_come_within_three_per_cent_of_the_bound(largest):
    pairing = checked(*mixed(400, largest, seed=7))
    assert len(pairing.pairs) * 100 <= pairing.lower_bound * 103


def test_a_few_places_serve_thousands_of_buyers_without_splitting_one():
    assert len(checked(*unplanted(25, 2500, 300, seed=1)).pairs) == 2500


def test_the_same_input_gives_the_same_pairs():
    instances = [mixed(90, 500, 1), planted_triples(80, 2), unplanted(20, 30, 900, 3)]
    first = [fewest_pairs(*instance) for instance in instances]
    assert [fewest_pairs(*instance) for instance in reversed(instances)] == first[::-1]


def test_a_common_factor_changes_only_the_quantities():
    left, right = planted_sums(100, 500, seed=1)
    scaled = checked([lots * 10**9 for lots in left], [lots * 10**9 for lots in right])
    assert scaled.pairs == tuple((i, j, lots * 10**9) for i, j, lots in fewest_pairs(left, right).pairs)


@pytest.mark.parametrize("parties", [18, 60, 200])
def test_huge_quantities_without_a_common_factor_are_paired(parties):
    larges, smalls = planted_sums(parties, 10**12, seed=1)
    assert len(checked(larges, smalls).pairs) == len(smalls)
    checked([*larges, 10**40], smalls)
    checked(*unplanted(parties // 2, parties // 2, 10**12, seed=1))
