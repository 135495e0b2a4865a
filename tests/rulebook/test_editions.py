import json
import random
import re
from collections import Counter
from datetime import date
from decimal import Decimal as D
from itertools import combinations, product
from pathlib import Path

import pytest

from rulebook import auctions, lading
from rulebook.auctions import Bidding, Order
from rulebook.calculators import calculate
from rulebook.comparison import side_by_side
from rulebook.contracts import LADING, rules_for
from rulebook.editions import editions
from rulebook.errors import Refusal
from rulebook.matching import Snapshot, broken_rules, match
from rulebook.prices import Premiums
from rulebook.products import products
from tests.support.snapshots import DAY, code, document, intent, position

DALIAN = [code for code, one in products().items() if one.exchange == "DCE"]


def got(edition, contract, *args, **options):
    snapshot = Snapshot.from_json(document(*args, contract=contract, **options) | {"edition": edition})
    assert Snapshot.from_json(json.loads(snapshot.sealed())).sealed() == snapshot.sealed()
    lots = Counter()
    for one in match(snapshot).matches:
        lots[int(one.buyer[4:]), one.stock.place] += one.lots
    return dict(lots)


@pytest.mark.parametrize("edition", ["dce-prior", "dce-2013"])
def test_the_old_rolling_match_puts_intents_first_then_the_earliest_lots_and_heeds_no_place(edition):
    offers = [(1, "W1", 10), (2, "W2", 7)]
    held = [position(7, 10, 90), position(8, 7, 5), position(9, 20, 50)]
    assert got(edition, "c2505", offers, held, [intent(8, "W1")]) == {(8, "W2"): 7, (7, "W1"): 10}
    # Among buyers with an intent, lots rank by their age, and only as many as the intent covers.
    held = [position(7, 5, 90), position(7, 30, 1), position(8, 30, 40), position(9, 30, 99)]
    intents = [intent(7, None), intent(8, None, lots=3)]
    assert got(edition, "c2505", [(1, "W1", 10)], held, intents) == {(7, "W1"): 7, (8, "W1"): 3}


@pytest.mark.parametrize(
    ("contract", "unit", "overseas_first"), [("pg2505", 1, True), ("lh2505", 1, True), ("i2505", 100, False)]
)
def test_only_iron_ore_ranks_by_customs_status_among_the_products_with_their_own_rule(
    contract, unit, overseas_first
):
    held = [position(7, unit, 90, overseas=True), position(8, unit, 5)]
    winner = {(7 if overseas_first else 8, "W1"): unit}
    assert got("dce-prior", contract, [(1, "W1", unit)], held) == winner
    assert got("dce-prior", contract, [(1, "W1", unit)], held, [intent(7, "W1"), intent(8, "W1")]) == winner
    with pytest.raises(Refusal, match="first is missing"):
        got("dce-prior", contract, [(1, "W1", unit)], held, [intent(7, None)])


def test_fiberboard_serves_only_intents_and_each_wholly_in_the_order_of_their_time():
    def filed(minute, *args, **more):
        return intent(*args, **more) | {"filed": f"2025-05-08 10:{minute:02}"}

    offers = [(1, "W1", 10), (2, "W2", 10)]
    held = [position(6, 50, 99), position(7, 15, 90), position(8, 12, 5), position(9, 10, 1)]
    intents = [filed(3, 7, "W2"), filed(2, 8, "W1", "W2")]
    assert got("dce-prior", "fb2505", offers, held, intents) == {(8, "W1"): 10, (8, "W2"): 2, (7, "W2"): 8}
    # The first accepts any place. Its ten lots are kept, and it takes the place that the others leave.
    intents.append(filed(1, 9, None))
    assert got("dce-prior", "fb2505", offers, held, intents) == {(8, "W1"): 10, (9, "W2"): 10}


def test_in_2013_the_last_days_match_heeds_no_intent_and_only_five_products_roll():
    held, offers = [position(7, 10), position(8, 7)], [(1, "W1", 10), (2, "W2", 7)]
    assert got("dce-2013", "v2505", offers, held, [intent(8, "W1")], process="one-off") == {
        (7, "W1"): 10,
        (8, "W2"): 7,
    }
    rolling = {name for name in DALIAN if rules_for(f"{name}2505", "dce-2013").has("rolling")}
    assert rolling == {"a", "b", "m", "y", "c"}
    dates = rules_for("a1501", "dce-2013").timetable
    assert dates.submission_day == dates.matching_day == dates.last_delivery_day == date(2015, 1, 21)


@pytest.mark.parametrize(("edition", "lots"), [("dce-2013", 5), ("dce-prior", 4), ("dce-amended", 4)])
def test_the_2013_formula_for_a_buyers_default_leaves_the_premium_out(edition, lots):
    # 156,000 ÷ 80% ÷ 4,700 ÷ 10 = 4.15, but 156,000 ÷ (3,760 + 200) ÷ 10 = 3.94.
    inputs = {
        "edition": edition,
        "contract": "a1501",
        "price": "4700",
        "premium": "200",
        "due": "490000",
        "paid": "334000",
    }
    assert calculate({"calculator": "buyer_default_lots", "inputs": inputs}).result == lots


def test_a_setting_changes_a_figure_and_gives_no_edition_a_rule_that_it_lacks():
    settings = {"ban_years": "2", "default_choice_deadline": "10:00"}
    latest, old = (rules_for("c2505", name, settings=settings) for name in ("dce-amended", "dce-2013"))
    assert (latest.value("ban_years"), latest.has_rule("default_choice_deadline")) == (2, False)
    assert (old.has_rule("ban_years"), old.value("default_choice_deadline").hour) == (False, 10)


def test_the_comparison_has_a_row_for_every_rule_in_which_editions_differ():
    for name, (left, right) in product(
        DALIAN, combinations([one for one in editions().values() if one.exchange == "DCE"], 2)
    ):
        sides = [rules_for(f"{name}2505", edition.name) for edition in (left, right)]
        rows = [row for _, own in side_by_side(*sides) for row in own]
        assert all(str(value) for row in rows for _, value in row.cells)
        values = [{key: one.value for key, one in rules.parameters.items() if one.value} for rules in sides]
        differing = {
            key for key in values[0].keys() | values[1].keys() if values[0].get(key) != values[1].get(key)
        }
        # Rules of a process that neither side has are left out.
        idle = r"rolling_|ban_|declaration_" if not any(rules.has("rolling") for rules in sides) else "$^"
        idle += r"|auction_|procurement_|unfilled_" if name == "jd" else ""
        assert {key for key in differing if not re.match(idle, key)} <= {
            row.name for row in rows if row.differs
        }


def test_no_service_asks_for_an_edition_by_name():
    root = Path(__file__).resolve().parents[2]
    sources = [
        path
        for app in ("portal", "invoicing", "warehouses", "delivery", "rulebook")
        for path in (root / app).rglob("*.py")
    ]
    assert [path.name for path in sources if any(name in path.read_text() for name in editions())] == []


def lading_case(seed):
    dice = random.Random(seed)
    buyers, sellers, ports = (
        [code(n) for n in (1, 2, 3)],
        [code(n) for n in (4, 5, "2/1")],
        ["P1", "P2", "P3"],
    )
    return {
        "contract": "i2505",
        "edition": "dce-prior",
        "process": "lading",
        "day": str(DAY),
        "positions": [
            {"code": one, "side": side, "lots": dice.choice([100, 250, 400]), "opened": str(DAY)}
            for side, codes in (("long", buyers), ("short", sellers))
            for one in codes
        ],
        "requests": [
            {"buyer": dice.choice(buyers), "place": dice.choice(ports), "lots": 100 * dice.randint(1, 2)}
            for _ in range(4)
        ],
        "answers": [
            {
                "seller": dice.choice(sellers),
                "places": dice.sample(ports, dice.randint(1, 2)),
                "buyers": dice.sample(buyers, dice.randint(0, 2)),
                "lots": 100 * dice.randint(1, 2),
            }
            for _ in range(3)
        ],
    }


def every_match(case):
    """Each unit that a seller offers goes to one of the intents, or to none."""
    held = {row["code"]: row["lots"] // 100 for row in case["positions"]}
    units = [answer for answer in case["answers"] for _ in range(answer["lots"] // 100)]
    options = [
        [
            None,
            *(
                n
                for n, one in enumerate(case["requests"])
                if one["place"] in unit["places"] and one["buyer"][4:] != unit["seller"][4:]
            ),
        ]
        for unit in units
    ]
    for choice in product(*options):
        pairs = [(case["requests"][n], unit) for n, unit in zip(choice, units, strict=True) if n is not None]
        used = Counter(name for request, unit in pairs for name in (request["buyer"], unit["seller"]))
        if all(choice.count(n) <= one["lots"] // 100 for n, one in enumerate(case["requests"])) and all(
            used[name] <= held[name] for name in used
        ):
            lots = Counter((request["buyer"], unit["seller"], request["place"]) for request, unit in pairs)
            yield (len(pairs), sum(request["buyer"] in unit["buyers"] for request, unit in pairs)), lots


def test_the_bill_of_lading_match_equals_brute_force():
    traded = 0
    for seed in range(300):
        case = lading_case(seed)
        outcome = match(Snapshot.from_json(case))
        ours = Counter({(one.buyer, one.seller, one.stock.place): one.lots // 100 for one in outcome.matches})
        candidates = list(every_match(case))
        best = max(score for score, _ in candidates)
        assert (best, ours) in candidates, seed
        shuffled = case | {name: case[name][::-1] for name in ("positions", "requests", "answers")}
        assert match(Snapshot.from_json(shuffled)) == outcome
        assert broken_rules(Snapshot.from_json(case), [one.to_json() for one in outcome.matches]) == []
        traded += bool(best[1])
    assert traded > 100


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"edition": "dce-amended"}, "no bill-of-lading delivery"),
        ({"answers": [{"seller": code(4), "places": ["P1", "P2", "P3"], "lots": 100}]}, "list of 1 to 2"),
        ({"answers": [{"seller": code(4), "places": ["P1"], "buyers": [7], "lots": 100}]}, "trading code"),
    ],
)
def test_a_faulty_bill_of_lading_snapshot_is_refused(change, cause):
    with pytest.raises(Refusal, match=cause):
        Snapshot.from_json(lading_case(0) | change)


def ore(edition="dce-prior", contract="i2205"):
    return rules_for(contract, edition).within(LADING)


def test_the_days_of_a_bill_of_lading():
    days = lading.intent_days(ore())
    assert (days[0], days[-1], len(days)) == (date(2022, 4, 18), date(2022, 4, 22), 5)
    assert [lading.is_matching_day(ore(), date(2022, 4, day)) for day in (18, 19, 23, 25, 26)] == [
        False,
        True,
        False,
        True,
        False,
    ]
    assert [
        lading.last_notice_day(ore(name), date(2022, 4, 19)).day for name in ("dce-prior", "dce-2013")
    ] == [27, 26]
    # Three days before a Tuesday is a Saturday, and three days after 04-27 falls in the May holiday.
    assert [lading.notice_day(ore(), date(2022, 4, day)).day for day in (26, 28)] == [22, 25]
    assert [lading.top_up_day(ore(), date(2022, 4, day)) for day in (25, 27)] == [
        date(2022, 4, 28),
        date(2022, 5, 5),
    ]
    # February 2026 has 14 trading days, so its last match falls in March.
    assert lading.last_notice_day(ore(contract="i2603"), date(2026, 3, 2)) == date(2026, 3, 3)


@pytest.mark.parametrize(
    ("dry", "paid", "proceeds", "default"),
    [
        (9_700, 8_730_000, 8_730_000, None),
        (10_400, 9_270_000, 9_270_000, None),
        # 301 t are missing, at 20% of 900.
        (9_699, 8_729_100, 8_729_100, (False, True, 54_180)),
        (9_844, 8_859_599, 0, (True, False, 1_800_000)),
        # Both fail, so each pays 5% of all 10,000 t.
        (9_000, 1_800_000, 0, (True, True, 450_000)),
    ],
)
def test_a_bill_of_lading_is_paid_by_its_dry_weight_within_three_percent(dry, paid, proceeds, default):
    terms = {
        "price": D(900),
        "place_premium": D(0),
        "premiums": Premiums(D(0), D(0)),
        "deduction_percent": D(0),
    }
    due = lading.priced(ore(), 100, D(dry), **terms, bonded=False)
    _, payment, breach = lading.settled(ore(), 100, D(dry), due, D(paid))
    assert payment.result == proceeds
    assert (breach and (breach.buyer_at_fault, breach.seller_at_fault, breach.charge.result)) == default


def test_a_buyer_short_of_one_unit_takes_the_rest_and_pays_twenty_percent_even_in_2013():
    terms = {
        "price": D(900),
        "place_premium": D(10),
        "premiums": Premiums(D(0), D(0)),
        "deduction_percent": D(0),
    }
    rules = ore("dce-2013")
    due = lading.priced(rules, 400, D(39_800), **terms, bonded=False)
    quantity, payment, breach = lading.settled(rules, 400, D(39_800), due, due.payment.result - 7_300_000)
    assert (quantity, payment.result, breach.lots, breach.charge.result) == (
        29_800,
        29_800 * 910,
        100,
        1_800_000,
    )
    assert lading.settled(rules, 400, D(39_800), due, due.payment.result - 7_300_001).breach.lots == 200


@pytest.mark.parametrize(
    ("price", "selling", "opening"),
    [(4700, True, 3525), (4701, True, 3526), (4700, False, 5875), (4701, False, 5876)],
)
def test_an_opening_price_stays_within_its_limit(price, selling, opening):
    assert auctions.opening_price(rules_for("a1501", "dce-2013"), D(price), selling=selling).result == opening


@pytest.mark.parametrize("step", [1, -1])
@pytest.mark.parametrize(
    ("orders", "ticks", "trades"),
    [
        ([(1, 0, 3)], 0, [(1, 0, 3)]),
        # The price moves on, nobody follows, and the orders at the one before trade: by quantity, then time.
        ([(1, 0, 2), (2, 0, 2), (3, 0, 2)], 1, [(1, 0, 2), (2, 0, 2), (3, 0, 1)]),
        ([(1, 0, 2), (2, 0, 4)], 1, [(2, 0, 4), (1, 0, 1)]),
        ([(1, 0, 5), (2, 1, 1)], 1, [(2, 1, 1), (1, 0, 4)]),
        # A bidder's lots at the latest price are part of its earlier order.
        ([(1, 0, 3), (2, 0, 3), (1, 1, 2)], 1, [(1, 1, 2), (1, 0, 1), (2, 0, 2)]),
        # An order two ticks behind has lapsed, and one with a far limit trades where the bidding stops.
        ([(1, 0, 5), (2, 90, 3), (3, 40, 4)], 41, [(2, 41, 3), (3, 40, 2)]),
    ],
)
def test_bidding_goes_by_price_then_quantity_then_time(step, orders, ticks, trades):
    bidding = Bidding(
        5,
        D(1000),
        D(step),
        [Order(who, D(1000 + step * up), lots, n) for n, (who, up, lots) in enumerate(orders)],
    )
    assert bidding.price == 1000 + step * ticks
    assert bidding.trades() == [(who, 1000 + step * up, lots) for who, up, lots in trades]


@pytest.mark.parametrize(
    ("traded", "defaults", "unit", "shares"),
    [
        (6, [8, 4], 1, [4, 2]),
        (5, [3, 7], 1, [2, 3]),
        (4, [1, 9], 1, [0, 4]),
        (10, [10, 10], 10, [10, 0]),
        (0, [3, 3], 1, [0, 0]),
    ],
)
def test_a_partial_success_is_shared_pro_rata_in_whole_units(traded, defaults, unit, shares):
    assert auctions.shares(traded, defaults, unit) == shares
