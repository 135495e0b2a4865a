from datetime import UTC, date, datetime
from decimal import Decimal

import pytest

from portal.files.cells import read_date, read_decimal, read_price, read_trading_code, read_whole
from rulebook.errors import Refusal

READERS = [read_date, read_decimal, read_whole, read_trading_code]


@pytest.mark.parametrize(
    "value",
    [
        *("2025-05-08", "2025/5/8", "2025.5.8", "20250508", "2025年5月8日", "２０２５／５／８", "8-May-2025"),
        *("May 8, 2025", "2025-05-08 09:30:00", "2025-05-08T00:00:00Z", 20250508, 20250508.0),
        *(date(2025, 5, 8), datetime.fromisoformat("2025-05-08 14:00")),
    ],
)
def test_every_spelling_of_a_day_is_the_same_day(value):
    assert read_date(value) == date(2025, 5, 8)


def test_a_date_with_the_year_last_is_read_only_if_it_has_one_meaning():
    assert read_date("14/03/2025") == read_date("3/14/2025") == date(2025, 3, 14)
    with pytest.raises(Refusal, match="day or the month first"):
        read_date("08/05/2025")


@pytest.mark.parametrize(
    "value", ["2025-02-30", "25-05-08", "2025-05", "0025-05-08", 45785, datetime(2025, 5, 7, 16, tzinfo=UTC)]
)
def test_a_day_that_is_unclear_or_does_not_exist_is_refused(value):
    with pytest.raises(Refusal):
        read_date(value)


@pytest.mark.parametrize(
    ("value", "expected"),
    [
        *(
            ("1,200.50", "1200.5"),
            ("１，２００", "1200"),
            ("1\u00a0200", "1200"),
            ("−30", "-30"),
            ("-0.0", "0"),
        ),
        *(("7.805E+02", "780.5"), (0.1 + 0.2, "0.3"), (1e15, "1000000000000000"), (Decimal("1E+3"), "1000")),
    ],
)
def test_a_number_is_trimmed_and_never_in_exponent_form(value, expected):
    assert str(read_decimal(value)) == expected


@pytest.mark.parametrize("value", ["1,20", "0,123", "1.234,5", "1.23E+11", "10²", "1_000", "5%", 10**16])
def test_a_number_that_may_be_misread_is_refused(value):
    with pytest.raises(Refusal):
        read_decimal(value)


@pytest.mark.parametrize("value", ["5", "5.00", "５", 5, 5.0, Decimal("5.000000")])
def test_lots_may_have_zeros_after_the_point(value):
    assert read_whole(value) == 5


@pytest.mark.parametrize("value", ["2.5", 2.5, "-1", "1.000", "10,000,000"])
def test_lots_are_whole_unambiguous_and_under_ten_million(value):
    with pytest.raises(Refusal, match=str(value)):
        read_whole(value)


@pytest.mark.parametrize("value", ["0", "-1", "1000000000", "1.00001"])
def test_a_price_is_positive_and_bounded(value):
    with pytest.raises(Refusal):
        read_price(value)


@pytest.mark.parametrize(
    "value", ["000100001535", "100001535", 100001535.0, '="000100001535"', "'000100001535", "0001-00001535"]
)
def test_a_trading_code_gets_its_leading_zeros_back(value):
    assert read_trading_code(value) == "000100001535"


@pytest.mark.parametrize(
    "value", ["1.23E+11", "00001535", "1535", "00100001535", "1000100001535", 100001535.5]
)
def test_a_trading_code_that_lost_other_digits_is_refused(value):
    with pytest.raises(Refusal):
        read_trading_code(value)


@pytest.mark.parametrize("read", READERS)
def test_no_reader_takes_what_is_not_a_value(read):
    huge = [10**5000, "9" * 5000, "1e999999999", Decimal("1E+999999"), Decimal("1E-999999")]
    for value in [
        None,
        "",
        True,
        "NaN",
        float("nan"),
        float("inf"),
        Decimal("sNaN"),
        "5\0",
        "\ud800",
        [5],
        *huge,
    ]:
        with pytest.raises(Refusal) as refused:
            read(value)
        assert len(str(refused.value).encode()) < 300
        assert "\0" not in str(refused.value)
