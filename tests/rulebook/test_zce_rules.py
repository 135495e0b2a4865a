"""ZCE's prices, charges and match, with no database."""

import csv
import json
import random
from collections import Counter, defaultdict
from datetime import date
from decimal import Decimal

import pytest

from rulebook import crops, prices
from rulebook.calculators import calculate
from rulebook.contracts import parse_contract, rules_for, rules_for_goods
from rulebook.errors import MissingInput, Refusal
from rulebook.matching import Snapshot, match
from rulebook.products import products
from tests.support.world import B1, B2, B3, S1, S2


def calc(name, **inputs):
    return calculate({"calculator": name, "inputs": inputs}).result


def test_the_delivery_prices_of_2010_are_the_published_ones(shared_data):
    by_contract = defaultdict(list)
    for row in csv.DictReader((shared_data / "czce_quotes.csv").read_text(encoding="utf-8").splitlines()):
        if row["contract"][:2] in products():
            by_contract[row["contract"]].append(row)
    checked, wrong = 0, []
    for contract, rows in by_contract.items():
        quotes = [{"date": row["date"], "settle": row["settle"]} for row in rows]
        for row in (row for row in rows[9:] if row["delivery_settle"]):
            checked += 1
            if calc("delivery_price", contract=contract, day=row["date"], quotes=quotes) != Decimal(
                row["delivery_settle"]
            ):
                wrong.append((contract, row["date"]))
    assert checked > 100 and wrong == [("TA1011", "2010-11-10")]


def test_the_price_needs_each_of_its_ten_days_and_rounds_half_up():
    days = prices.mean_period(rules_for("ZC1909"), date(2019, 9, 4))
    assert (days[0], len(days)) == (date(2019, 8, 22), 10)
    quotes = [{"date": str(day), "settle": "580"} for day in days]
    inputs = {"contract": "zc909", "day": "2019-09-04"}
    for last, price in (("580.8", "580"), ("581", "580.2")):
        assert calc(
            "delivery_price", **inputs, quotes=[*quotes[:-1], quotes[-1] | {"settle": last}]
        ) == Decimal(price)
    with pytest.raises(MissingInput, match="2019-08-22"):
        calc("delivery_price", **inputs, quotes=quotes[1:])
    with pytest.raises(Refusal, match="day"):
        calc("delivery_price", contract="ZC1909", quotes=quotes)


@pytest.mark.parametrize(
    ("code", "today", "meant"),
    [("ta501", "2024-11-01", "TA2501"), ("TA912", "2020-01-10", "TA1912"), ("SR001", "2019-09-01", "SR2001"),
     ("TA501", "2019-12-01", "TA1501"), ("TA501", "2020-02-01", "TA2501")],
)  # fmt: skip
def test_a_three_digit_code_is_the_nearest_such_month(code, today, meant):
    assert str(parse_contract(code, date.fromisoformat(today))) == meant


@pytest.mark.parametrize(
    ("delivered", "cost"), [("09-18", "0"), ("09-19", "548.10"), ("09-28", "5481"), ("09-29", "142506")]
)
def test_a_late_invoice_costs_a_fee_and_then_the_vat_rate_instead(delivered, cost):
    terms = {"edition": "zce-2019", "payment": "1096200", "due": "2019-09-18", "vat_rate": "0.13"}
    assert calc("invoice_charges", **terms, delivered=f"2019-{delivered}") == Decimal(cost)


@pytest.mark.parametrize(
    ("paid", "lots"), [(1_200_000, 0), (1_199_999, 8), (720_000, 8), (719_999, 16), (0, 16)]
)
def test_a_buyers_lots_in_default_are_whole_units_after_a_fifth_is_set_aside(paid, lots):
    terms = {"edition": "zce-2019", "contract": "CF1909", "price": "15000", "due": "1200000"}
    assert calc("buyer_default_lots", **terms, paid=str(paid)) == lots


@pytest.mark.parametrize(
    ("contract", "produced", "day", "premium"),
    [("SR1907", "2019-01-15", "2019-07-05", 0), ("SR1909", "2018-10-01", "2019-09-04", -20),
     ("SR1911", "2019-09-30", "2019-11-05", -40), ("SR1911", "2019-10-01", "2019-11-05", 0),
     ("CF1907", "2018-10-20", "2019-07-12", 0), ("CF1909", "2018-10-20", "2019-09-02", -4 * 33),
     ("CF1911", "2019-10-20", "2019-11-05", 0)],
)  # fmt: skip
def test_old_crops_are_discounted(contract, produced, day, premium):
    assert (
        crops.discount(rules_for(contract), date.fromisoformat(produced), date.fromisoformat(day)).result
        == premium
    )


def test_old_crops_expire_and_cannot_be_registered():
    today = date(2019, 9, 2)
    sugar, cotton = (rules_for_goods(product, today) for product in ("SR", "CF"))
    assert crops.last_day(sugar, date(2019, 1, 15), today) == date(2019, 11, 29)
    assert crops.last_day(cotton, date(2018, 10, 20), today) == date(2020, 3, 31)
    for produced, cause in (
        (date(2018, 9, 30), "only until 2018-11-30"),
        (None, "Give the day"),
        (date(2019, 9, 3), "Give the day"),
    ):
        with pytest.raises(Refusal, match=cause):
            crops.last_day(sugar, produced, today)


def snapshot(contract, process, offers, positions, **more):
    """Offers are (seller, place, lots), and positions (code, lots, day in June); negative lots are short."""
    return Snapshot.from_json(
        {
            "contract": contract,
            "process": process,
            "day": "2019-09-04",
            "offers": [
                {"seller": seller, "place": place.rstrip("*"), "bonded": "*" in place, "lots": lots}
                for seller, place, lots in offers
            ],
            "positions": [
                {
                    "code": code,
                    "side": "long" if lots > 0 else "short",
                    "lots": abs(lots),
                    "opened": f"2019-06-{day:02}",
                    "overseas": code in more.get("overseas", ()),
                }
                for code, lots, day in positions
            ],
            **more,
        }
    )


def pairs(sealed):
    assert Snapshot.from_json(json.loads(sealed.sealed())).sealed() == sealed.sealed()
    return sorted(
        (one.buyer, one.seller, one.stock.place + "*" * one.stock.bonded, one.lots)
        for one in match(sealed).matches
    )


def took(buyer, seller, lots, place="W"):
    return {"buyer": buyer, "seller": seller, "place": place, "lots": lots}


OFFERS, BOOK = [(S1, "W", 4), (S2, "W", 6)], [(S1, -4, 1), (S2, -6, 1), (B1, 6, 3), (B2, 4, 2)]
CROSSED = [took(B1, S1, 4), took(B1, S2, 2), took(B2, S2, 4)]


def test_responses_fix_the_pairs_but_for_the_products_of_article_74():
    assert pairs(snapshot("SR1909", "rolling", OFFERS, BOOK, responses=CROSSED)) == [
        (B1, S1, "W", 4),
        (B1, S2, "W", 2),
        (B2, S2, "W", 4),
    ]
    assert pairs(snapshot("TA1909", "rolling", OFFERS, BOOK, responses=CROSSED)) == [
        (B1, S2, "W", 6),
        (B2, S1, "W", 4),
    ]
    # An unanswered seller stays out, although it would fit as well.
    assert pairs(snapshot("TA1909", "rolling", OFFERS, BOOK, responses=[took(B2, S2, 4)])) == [
        (B2, S2, "W", 4)
    ]
    with pytest.raises(Refusal, match="no responses"):
        snapshot("c1909", "rolling", OFFERS, BOOK, responses=CROSSED)


def test_only_apples_and_jujubes_are_matched_unanswered_oldest_first_and_board_first():
    offers, book = [(S1, "W", 4), (S2, "Z", 2)], [*BOOK, (B3, 2, 1)]
    assert pairs(snapshot("SR1909", "rolling", offers, book)) == []
    assert pairs(snapshot("AP1910", "rolling", offers, book, board=["Z"])) == [
        (B2, S1, "W", 4),
        (B3, S2, "Z", 2),
    ]


def test_the_last_day_serves_selections_then_board_delivery_then_the_fewest_pairs():
    offers = [(S1, "W", 4), (S2, "Z", 6)]
    assert pairs(snapshot("PM1909", "one-off", offers, BOOK, board=["Z"])) == [
        (B1, S2, "Z", 6),
        (B2, S1, "W", 4),
    ]
    chosen = snapshot("PM1909", "one-off", offers, BOOK, board=["Z"], responses=[took(B1, S1, 4)])
    assert pairs(chosen) == [(B1, S1, "W", 4), (B1, S2, "Z", 2), (B2, S2, "Z", 4)]


def test_positions_offset_within_one_member_unless_the_client_opts_out():
    elsewhere = "0002" + S1[4:]
    book = [(S1, -6, 1), (S1, 2, 2), (elsewhere, 4, 3)]
    assert pairs(snapshot("SR1909", "one-off", [(S1, "W", 6)], book)) == [(elsewhere, S1, "W", 4)]
    for contract, lots in (("SR1909", 6), ("TA1909", 4)):
        assert (
            sum(row[3] for row in pairs(snapshot(contract, "one-off", [(S1, "W", 6)], book, opted_out=[S1])))
            == lots
        )


def test_bonded_pta_goes_to_the_overseas_buyers_that_have_held_longest():
    offers = [(S1, "W*", 4), (S2, "W", 6)]
    assert pairs(
        snapshot(
            "TA1909", "one-off", offers, [*BOOK[:2], (B1, 4, 3), (B2, 4, 2), (B3, 2, 1)], overseas=[B1, B2]
        )
    ) == [
        (B1, S2, "W", 4),
        (B2, S1, "W*", 4),
        (B3, S2, "W", 2),
    ]


@pytest.mark.parametrize("contract", ["PM1909", "CF1909", "TA1909"])
def test_every_lot_of_the_last_day_is_matched_once_whatever_buyers_selected(contract):
    unit = rules_for(contract).unit_lots
    for seed in range(100):
        rng = random.Random(seed)
        sellers = {f"0001{n:08}": rng.randint(1, 6) * unit for n in range(rng.randint(1, 4))}
        buyers = Counter(f"0002{rng.randint(10, 13):08}" for _ in range(sum(sellers.values()) // unit))
        offers = [(seller, rng.choice("WXZ"), lots) for seller, lots in sellers.items()]
        responses = [
            took(rng.choice(sorted(buyers)), seller, unit * rng.randint(1, 3), place)
            for seller, place, _ in offers
        ]
        book = [(code, -lots, 1) for code, lots in sellers.items()] + [
            (code, n * unit, 2) for code, n in buyers.items()
        ]
        extra = {} if contract == "TA1909" else {"responses": responses, "board": ["Z"]}
        got = Counter()
        for buyer, seller, _, lots in pairs(snapshot(contract, "one-off", offers, book, **extra)):
            got.update({buyer: lots, seller: lots})
        assert got == {code: abs(lots) for code, lots, _ in book}, seed
