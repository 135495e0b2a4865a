from datetime import date
from decimal import Decimal

import pytest

from rulebook import factories, grading, weights
from rulebook.calculators import calculate
from rulebook.calendar import Calendar, Period
from rulebook.contracts import rules_for_goods
from rulebook.errors import Refusal
from rulebook.text import Text

D, DAY = Decimal, date(2025, 5, 8)


def result(calculator, **inputs):
    return calculate({"calculator": calculator, "inputs": inputs}).result


@pytest.mark.parametrize(
    ("product", "first", "last", "yuan_a_tonne"),
    [
        ("c", "2025-04-21", "2025-05-09", "10.4"),
        ("c", "2025-10-31", "2025-11-01", "1.1"),
        ("a", "2025-04-30", "2025-05-01", "0.9"),
        ("B", "2024-01-01", "2024-12-31", "164.8"),
        ("m", "2025-07-01", "2025-07-01", "0.5"),
        *((code, "2025-07-01", "2025-07-10", "9") for code in ("y", "p")),
        *((code, "2025-07-01", "2025-07-10", "10") for code in ("l", "v", "j", "jm")),
        ("i", "2025-07-01", "2025-07-10", "5"),
    ],
)
def test_storage_charges_both_days_with_the_summer_surcharge(product, first, last, yuan_a_tonne):
    assert result("storage_fee", product=product, tonnes="500", first_day=first, last_day=last) == 500 * D(
        yuan_a_tonne
    )


@pytest.mark.parametrize(
    ("product", "picked_up", "yuan_a_tonne"),
    [
        ("pg", "03-03", 0),
        ("pg", "03-10", 0),
        ("pg", "03-11", 6),
        ("pg", "03-14", 24),
        ("pg", "03-30", 120),
        ("pg", "03-31", 162),
        ("pg", "09-01", 162),
        ("i", "03-07", 0),
        ("i", "03-08", "0.1"),
        ("i", "03-22", "1.5"),
        ("i", "03-23", "1.9"),
    ],
)
def test_a_late_pick_up_costs_by_the_day_and_then_a_flat_sum(product, picked_up, yuan_a_tonne):
    inputs = {
        "product": product,
        "tonnes": "200",
        "deregistered": "2025-03-03",
        "picked_up": f"2025-{picked_up}",
    }
    assert result("late_pickup_fee", **inputs) == 200 * D(yuan_a_tonne)


def test_iron_ores_rate_rises_after_the_nineteenth_day_of_a_pick_up_under_way():
    loaded = {date(2025, 3, 21): D(9000), date(2025, 3, 25): D(1000)}
    consignment = factories.Consignment(rules_for_goods("i", DAY), date(2025, 3, 3), D(10_000), loaded)
    # 10,000 t from the 7th to the 20th, 1,000 t on the 21st and 22nd, and then two days at 0.5.
    assert factories.late_fee(consignment, D(10_000), date(2025, 3, 25)).result == 14_000 + 200 + 1000


@pytest.mark.parametrize(
    ("calculator", "inputs", "expected"),
    [
        ("dry_weight", {"tonnes": "10700", "moisture": "8"}, 9844),
        ("dry_weight", {"tonnes": "10", "moisture": "5"}, 10),
        ("wet_weight", {"tonnes": "10000", "moisture": "6"}, 10_638),
        ("wet_weight", {"tonnes": "40000", "moisture": "6"}, 42_553),
        (
            "factory_compensation",
            {"price": "800", "behind_tonnes": "100", "undelivered_tonnes": "0", "refunded": True},
            4000,
        ),
        (
            "factory_compensation",
            {"price": "800", "behind_tonnes": "100", "undelivered_tonnes": "50", "refunded": False},
            6000,
        ),
        (
            "factory_compensation",
            {"price": "800", "behind_tonnes": "100", "undelivered_tonnes": "50", "refunded": True},
            54_000,
        ),
        (
            "storage_fee",
            {
                "product": "jd",
                "tonnes": "5",
                "first_day": "2025-05-01",
                "last_day": "2025-05-02",
                "rate": "3",
            },
            30,
        ),
    ],
)
def test_the_calculators_give_the_texts_figures(calculator, inputs, expected):
    assert result(calculator, **inputs) == expected


@pytest.mark.parametrize(
    ("calculator", "inputs", "cause"),
    [
        ("wet_weight", {"tonnes": "1", "moisture": "100"}, "percentage"),
        ("dry_weight", {"tonnes": "-1", "moisture": "8"}, "zero or more"),
        (
            "storage_fee",
            {"product": "jd", "tonnes": "5", "first_day": "2025-05-01", "last_day": "2025-05-02"},
            "Give it as rate",
        ),
        (
            "storage_fee",
            {"product": "c", "tonnes": "5", "first_day": "2025-05-02", "last_day": "2025-05-01"},
            "last_day",
        ),
        (
            "late_pickup_fee",
            {"product": "c", "tonnes": "5", "deregistered": "2025-05-01", "picked_up": "2025-05-09"},
            "Give it as rate",
        ),
        (
            "late_pickup_fee",
            {"product": "zz", "tonnes": "5", "deregistered": "2025-05-01", "picked_up": "2025-05-09"},
            "no product",
        ),
    ],
)
def test_a_calculator_names_what_it_lacks(calculator, inputs, cause):
    with pytest.raises(Refusal, match=cause):
        result(calculator, **inputs)


def test_the_three_kinds_of_day_differ_around_the_spring_festival():
    ends = [Period(2, kind).end(Calendar(), date(2024, 2, 8)) for kind in ("calendar", "working", "trading")]
    assert [end.day for end in ends] == [10, 18, 20]


@pytest.mark.parametrize(
    ("value", "deliverable", "premium"),
    [
        ("55.99", False, 0),
        ("56", True, "-85"),
        ("60", True, "-10"),
        ("60.95", True, "-0.5"),
        ("61", True, 0),
        ("62.5", True, "22.5"),
        ("66", True, "60"),
    ],
)
def test_steps_are_pro_rata_add_up_across_bands_and_stop_at_their_end(value, deliverable, premium):
    bands = (
        grading.Band(D(61), D(65), D("1.5"), step=D("0.1")),
        grading.Band(D(61), D(60), D(-1), step=D("0.1")),
        grading.Band(D(60), D(56), D("-1.5"), step=D("0.1")),
        grading.Band(D(57), D(56), D(-15)),
    )
    grade = grading.grade(
        {"fe": grading.Indicator("fe", Text("Iron"), "%", D(56), bands=bands)}, {"fe": D(value)}
    )
    assert (grade.deliverable, grade.premium) == (deliverable, D(premium))


@pytest.mark.parametrize(
    ("product", "code", "low", "high"),
    [
        *((product, "sack_length", "102", "112") for product in "abc"),
        *((product, "sack_width", "71", "77") for product in "abc"),
        ("m", "sack_width", "625", "725"),
        ("m", "sack_length", "1075", "1225"),
        *((product, "sack_weight", "24.8", "25.2") for product in "lv"),
        ("bb", "bundle_sheets", "80", "80"),
        ("jd", "transport_temperature", "0", "5"),
    ],
)
def test_the_packaging_figures_of_the_texts_are_shipped(product, code, low, high):
    standard = grading.published_standard(rules_for_goods(product, DAY))
    values = (D(low) - D("0.01"), D(low), D(high), D(high) + D("0.01"))
    assert [grading.grade(standard, {code: value}).deliverable for value in values] == [
        False,
        True,
        True,
        False,
    ]


def test_eggs_may_be_twenty_kilograms_short():
    assert [
        weights.lots_in(rules_for_goods("jd", DAY), D(tonnes)).result for tonnes in ("9.979", "9.98")
    ] == [1, 2]
