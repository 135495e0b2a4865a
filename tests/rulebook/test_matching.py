import json
import random
from collections import Counter
from datetime import date
from fractions import Fraction
from functools import cache
from itertools import combinations

import pytest

from rulebook.errors import Refusal
from rulebook.matching import Snapshot, broken_rules, match
from tests.support.snapshots import DAY, code, document, intent, position


def places(*args, **options):
    got = Counter()
    for one in match(Snapshot.from_json(document(*args, **options))).matches:
        got[int(one.buyer[4:]), one.stock.place + "*" * one.stock.bonded] += one.lots
    return got


def test_earliest_positions_rank_lots_not_buyers():
    assert places([(90, "A", 12)], [position(1, 5, 50), position(1, 20, 1), position(2, 10, 30)]) == {
        (1, "A"): 5,
        (2, "A"): 7,
    }


def test_a_tie_goes_to_the_lower_trading_code():
    assert places([(90, "A", 5)], [position(2, 5), position(1, 5)]) == {(1, "A"): 5}


def test_a_contested_intent_goes_to_the_longest_average_holding_period():
    buyers = [position(1, 1, 100), position(1, 9, 1), position(2, 10, 11)]
    assert places([(90, "A", 10)], buyers, [intent(1, "A"), intent(2, "A")]) == {(2, "A"): 10}


def test_equal_averages_go_to_the_earliest_lot():
    buyers = [position(1, 10, 20), position(2, 5, 30), position(2, 5, 10)]
    assert places([(90, "A", 10)], buyers, [intent(1, "A"), intent(2, "A")]) == {(2, "A"): 10}


def test_every_first_intent_comes_before_any_second():
    buyers = [position(1, 20, 90), position(2, 8, 1)]
    assert places([(90, "A", 10), (91, "B", 10)], buyers, [intent(1, "A", "B"), intent(2, "B")]) == {
        (1, "A"): 10,
        (2, "B"): 8,
        (1, "B"): 2,
    }


def test_an_intent_uses_up_the_oldest_lots():
    buyers = [position(1, 5, 90), position(1, 5, 1), position(2, 5, 30)]
    assert places([(90, "A", 5), (91, "B", 5)], buyers, [intent(1, "A", lots=5)]) == {
        (1, "A"): 5,
        (2, "B"): 5,
    }


def test_overseas_buyers_come_first_for_bonded_goods_and_domestic_for_duty_paid():
    offers = [(90, "A*", 5), (91, "A", 5)]
    for wanted, home_days, abroad_days in (("A*", 90, 1), ("A", 1, 90)):
        buyers = [position(1, 5, home_days), position(2, 5, abroad_days, overseas=True)]
        for intents in ([], [intent(1, wanted), intent(2, wanted)]):
            assert places(offers, buyers, intents) == {(1, "A"): 5, (2, "A*"): 5}


def test_what_its_own_kind_of_buyer_leaves_goes_to_anyone():
    assert places([(90, "A*", 8)], [position(1, 9, 90), position(2, 5, 1, overseas=True)]) == {
        (2, "A*"): 5,
        (1, "A*"): 3,
    }


def test_a_client_offsets_across_members_oldest_first():
    book = [position("1/1", 10, 90), position("1/1", 10, 1), position("2/1", -10), position(2, 10, 30)]
    assert places([(90, "A", 12)], book) == {(2, "A"): 10, (1, "A"): 2}


def test_a_seller_delivers_only_what_it_still_holds():
    assert places([(90, "A", 30)], [position(90, -25), position("2/90", 5), position(1, 50)]) == {
        (1, "A"): 20
    }


def test_lots_move_in_whole_units_as_old_as_their_oldest_lot():
    buyers = [position(1, 1, 90), position(1, 149, 1), position(2, 100, 30), position(3, 99, 200)]
    assert places([(90, "A", 100)], buyers, contract="i2505") == {(1, "A"): 100}


def test_more_lots_at_the_place_of_an_intent_make_no_new_pair():
    outcome = places(
        [(90, "A", 5), (91, "B", 10)], [position(1, 10), position(2, 5)], [intent(1, "B", lots=5)]
    )
    assert outcome == {(1, "B"): 10, (2, "A"): 5}


def test_one_off_bonded_goods_go_to_overseas_buyers_whatever_they_asked_for():
    buyers = [position(1, 5, 90), position(2, 5, 1, overseas=True)]
    got = places([(90, "A*", 5), (91, "B", 5)], buyers, [intent(1, "A*"), intent(2, "B")], "one-off")
    assert got == {(2, "A*"): 5, (1, "B"): 5}


def test_one_off_intents_come_before_seniority_among_overseas_buyers():
    buyers = [position(n, 5, days, overseas=True) for n, days in ((1, 90), (2, 1), (3, 50))]
    got = places([(90, "A*", 10), (91, "B", 5)], buyers, [intent(2, "A*")], "one-off")
    assert got == {(2, "A*"): 5, (1, "A*"): 5, (3, "B"): 5}


def test_when_one_off_sellers_fall_short_intents_are_served_and_the_newest_others_go_without():
    book = [position(1, 5, 90), position(2, 5, 30), position(3, 5, 1), position(91, -5)]
    outcome = match(Snapshot.from_json(document([(90, "A", 10)], book, [intent(3, "A")], "one-off")))
    assert {one.buyer for one in outcome.matches} == {code(1), code(3)}
    assert [(one.buyer, one.seller, one.lots) for one in outcome.shortfalls] == [(code(2), code(91), 5)]


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"contract": "v2505"}, "no rolling delivery"),
        ({"process": "efp"}, "process"),
        ({"edition": "x"}, "no edition"),
        ({"day": "2025-02-30"}, "day"),
        ({"format": 99}, "later version"),
        ({"offers": [{"seller": 100001535, "place": "A", "lots": 1}]}, r"offers\[0\].seller"),
        ({"positions": [{**position(1, 1), "lots": 0.5}]}, r"positions\[0\].lots"),
        ({"positions": [position(1, 1, -1)]}, "after"),
        ({"intents": [intent(1, "A"), intent(1, "B")]}, "more than one"),
    ],
)
def test_a_bad_snapshot_is_refused_with_its_cause(change, cause):
    with pytest.raises(Refusal, match=cause):
        Snapshot.from_json({**document([(90, "A", 5)], [position(1, 5)]), **change})


def random_document(seed, process, *, intents=True, bonded=True):
    rng = random.Random(seed)
    stocks = ["A", "B", "C*" if bonded else "C"]
    offers = [(90 + n, rng.choice(stocks), rng.randint(1, 9)) for n in range(rng.randint(1, 5))]
    buyers = {n: bonded and rng.random() < 0.3 for n in range(1, rng.randint(2, 7))}
    book = [
        position(n, rng.randint(1, 6), rng.randint(0, 6), abroad)
        for n, abroad in buyers.items()
        for _ in range(rng.randint(1, 2))
    ]
    wishes = [
        intent(n, *rng.sample(stocks, 2), rng.choice([None, 2]))
        for n in buyers
        if intents and rng.random() < 0.5
    ]
    return document(offers, book, wishes, process)


def totals(rows, *keys):
    counts = Counter()
    for row in rows:
        counts[tuple(row[key] for key in keys) if len(keys) > 1 else row[keys[0]]] += row["lots"]
    return counts


def longs(doc):
    return [row for row in doc["positions"] if row["side"] == "long"]


def answer(doc):
    return match(Snapshot.from_json(doc)).to_json()


SEEDS = range(300)
both_processes = pytest.mark.parametrize("process", ["rolling", "one-off"])


@both_processes
def test_lots_are_conserved(process):
    for seed in SEEDS:
        doc = random_document(seed, process)
        matches, held = answer(doc)["matches"], totals(longs(doc), "code")
        offered = totals(doc["offers"], "seller", "place", "bonded")
        assert totals(matches, "buyer") <= held and totals(matches, "seller", "place", "bonded") <= offered
        assert sum(row["lots"] for row in matches) == min(held.total(), offered.total())


@pytest.mark.slow
@both_processes
def test_the_order_of_rows_changes_nothing(process):
    for seed in SEEDS:
        doc, rng = random_document(seed, process), random.Random(seed)
        shuffled = {
            name: rng.sample(rows, len(rows)) if isinstance(rows, list) else rows
            for name, rows in doc.items()
        }
        assert answer(shuffled) == answer(doc) == answer(json.loads(Snapshot.from_json(doc).sealed()))
        assert Snapshot.from_json(shuffled).sealed() == Snapshot.from_json(doc).sealed()


def seniority(doc, buyer):
    ages = [
        (DAY - date.fromisoformat(row["opened"])).days
        for row in longs(doc)
        if row["code"] == buyer
        for _ in range(row["lots"])
    ]
    return -Fraction(sum(ages), len(ages)), -max(ages), buyer


def lot_by_lot(doc):
    """Delivery 12 and 23 again, one lot at a time: the lots that each buyer gets of each customs status."""
    rolling, abroad = doc["process"] == "rolling", {row["code"]: row["overseas"] for row in longs(doc)}
    lots = sorted((row["opened"], row["code"]) for row in longs(doc) for _ in range(row["lots"]))
    left, got = totals(doc["offers"], "place", "bonded"), Counter()
    wanted = {row["buyer"]: row["lots"] or len(lots) for row in doc["intents"]}

    def serve_intents(admits):
        for choice in ("first", "second"):

            def rank(row, choice=choice):
                return rolling and abroad[row["buyer"]] != row[choice]["bonded"], seniority(doc, row["buyer"])

            for row in sorted(doc["intents"], key=rank):
                buyer, key = row["buyer"], (row[choice]["place"], row[choice]["bonded"])
                for lot in [lot for lot in lots if lot[1] == buyer]:
                    if admits(buyer, key[1]) and wanted[buyer] and left[key]:
                        lots.remove(lot)
                        wanted[buyer] -= 1
                        left[key] -= 1
                        got[buyer, key[1]] += 1

    def serve(queue, bonded):
        for lot in queue:
            if key := next((key for key in left if left[key] and bonded in (None, key[1])), None):
                lots.remove(lot)
                left[key] -= 1
                got[lot[1], key[1]] += 1

    def by_seniority():
        return sorted(lots, key=lambda lot: seniority(doc, lot[1]))

    if rolling:
        serve_intents(lambda buyer, bonded: True)
        for bonded in (False, True):
            serve([lot for lot in lots if abroad[lot[1]] == bonded], bonded)
        serve(list(lots), None)
    else:
        serve_intents(lambda buyer, bonded: abroad[buyer] and bonded)
        serve([lot for lot in by_seniority() if abroad[lot[1]]], True)
        serve_intents(lambda buyer, bonded: True)
        serve(by_seniority(), None)
    return got


@both_processes
def test_priority_is_never_inverted(process):
    for seed in SEEDS:
        doc = random_document(seed, process)
        got, expected = totals(answer(doc)["matches"], "buyer", "bonded"), lot_by_lot(doc)
        for buyer, abroad in {(row["code"], row["overseas"]) for row in longs(doc)}:
            assert got[buyer, True] + got[buyer, False] == expected[buyer, True] + expected[buyer, False], (
                seed
            )
            # In one-off delivery, which domestic buyer gets the bonded goods that are left is free.
            if abroad or process == "rolling":
                assert got[buyer, True] == expected[buyer, True], seed


def brute_force(demands, supplies):
    """The fewest pairs that serve every demand: try each set of parties as a group that settles by itself."""

    @cache
    def fewest(parties):
        if not any(lots > 0 for lots in parties):
            return 0
        first, rest, options = parties[0], parties[1:], []
        for size in range(1, len(rest) + 1):
            for group in combinations(range(len(rest)), size):
                if first + sum(rest[index] for index in group) <= 0:
                    options.append(
                        size + fewest(tuple(lots for index, lots in enumerate(rest) if index not in group))
                    )
        return min(options, default=99)

    return fewest((*demands, *(-lots for lots in supplies)))


@both_processes
def test_small_cases_equal_brute_force_at_both_levels(process):
    for seed in SEEDS:
        doc = random_document(seed, process, intents=False, bonded=False)
        result = answer(doc)
        matches, offered = result["matches"], totals(doc["offers"], "place")
        fewest = brute_force(totals(matches, "buyer").values(), offered.values())
        assert len(totals(matches, "buyer", "place")) == result["place_lower_bound"] == fewest, seed
        by_place = [
            brute_force(
                totals([m for m in matches if m["place"] == place], "buyer").values(),
                [o["lots"] for o in doc["offers"] if o["place"] == place],
            )
            for place in offered
        ]
        assert len(matches) == result["lower_bound"] == sum(by_place), seed


def test_another_versions_result_is_checked_against_the_rules():
    snapshot = Snapshot.from_json(
        document([(90, "A", 5), (91, "A", 5)], [position(1, 5, 30), position(2, 5, 20), position(3, 5, 1)])
    )

    def pairs(*rows):
        return [
            {"buyer": code(buyer), "seller": code(seller), "place": "A", "bonded": False, "lots": 5}
            for buyer, seller in rows
        ]

    assert broken_rules(snapshot, pairs((1, 91), (2, 90))) == []
    assert "against the rules" in broken_rules(snapshot, pairs((1, 90), (3, 91)))[0]
    assert "more than it offered" in broken_rules(snapshot, pairs((1, 90), (2, 90)))[0]
