"""Thermal coal's formulas, with every figure worked out from ZCE 49-50 and 92."""

from decimal import Decimal

import pytest

from rulebook.calculators import calculate
from rulebook.errors import Refusal

BENCHMARK = {"price": "600", "calorific": "5500", "sulphur": "0.6", "volatile": "35", "ash": "20"}


def price(**inputs):
    inputs = BENCHMARK | inputs
    return calculate(
        {"calculator": "coal_price", "inputs": {"declared_calorific": inputs["calorific"], **inputs}}
    )


def weight(actual, moisture="15", prescribed="20000"):
    inputs = {"prescribed_tonnes": prescribed, "actual_tonnes": actual, "moisture": moisture}
    return calculate({"calculator": "coal_weight", "inputs": inputs})


@pytest.mark.parametrize(
    ("inputs", "expected"),
    [
        ({}, "600.00"),
        ({"calorific": "5300"}, "578.18"),  # 600 / 5500 × 5300
        ({"calorific": "5299"}, "540.50"),  # 510 / 5000 × 5299 = 540.498
        ({"calorific": "5000"}, "510.00"),
        ({"calorific": "4800"}, "489.60"),
        ({"calorific": "4799"}, "244.75"),  # half of 489.498
        ({"calorific": "6200"}, "654.55"),  # as 6000
        ({"declared_calorific": "5800"}, "600.00"),
        ({"declared_calorific": "5801"}, "595.00"),
        ({"calorific": "5900", "declared_calorific": "5500"}, "632.73"),  # as 5800
        ({"calorific": "5400", "declared_calorific": "4900"}, "530.40"),  # as 5200, in the lower band
        ({"calorific": "6400", "declared_calorific": "5900"}, "654.55"),
        ({"calorific": "4700", "declared_calorific": "5100"}, "234.70"),  # 239.70 − 5
        ({"sulphur": "0.64"}, "600.00"),
        ({"sulphur": "0.65"}, "596.00"),
        ({"sulphur": "0.85"}, "588.00"),
        ({"sulphur": "1"}, "584.00"),
        ({"sulphur": "1.01"}, "467.20"),
        ({"sulphur": "1.5"}, "467.20"),
        ({"sulphur": "1.51"}, "292.00"),
        ({"sulphur": "2"}, "292.00"),
        ({"sulphur": "2.01"}, "116.80"),
        ({"volatile": "30", "ash": "30"}, "600.00"),
        ({"volatile": "42"}, "600.00"),
        ({"volatile": "29.9"}, "480.00"),
        ({"ash": "30.1"}, "480.00"),
        ({"volatile": "42.1", "ash": "31"}, "480.00"),
        (
            {"declared_calorific": "5900", "sulphur": "1.2", "ash": "31"},
            "370.56",
        ),  # (600 − 5 − 16) × 0.8 × 0.8
    ],
)
def test_the_price_follows_the_calorific_band_then_the_discounts_then_the_percentages(inputs, expected):
    worked = price(**inputs)
    assert (str(worked.result), worked.assumed) == (expected, False)


@pytest.mark.parametrize(
    ("actual", "moisture", "expected"),
    [
        ("19500", "20", "19500"),
        ("19499", "20", "19498"),
        ("19000", "20", "18500"),
        ("9000", "20", "0"),
        ("20500", "20.04", "20500"),
        ("20900", "20.05", "20479.5"),
        ("20000", "21.32", "19740"),
        ("19000", "22", "18130"),
    ],
)
def test_a_shortage_past_500_tonnes_counts_twice_and_moisture_comes_off_last(actual, moisture, expected):
    assert weight(actual, moisture).result == Decimal(expected)


@pytest.mark.parametrize(
    ("call", "field"),
    [
        (lambda: price(calorific="0", declared_calorific="5500"), "calorific"),
        (lambda: price(declared_calorific="0"), "declared_calorific"),
        (lambda: price(ash="101"), "ash"),
        (lambda: price(sulphur="-1"), "sulphur"),
        (lambda: weight("20000", moisture="100"), "moisture"),
        (lambda: weight("20000", prescribed="0"), "prescribed_tonnes"),
    ],
)
def test_an_impossible_figure_is_refused_by_name(call, field):
    with pytest.raises(Refusal) as refused:
        call()
    assert refused.value.field == field
