import csv
import os
import subprocess
import sys
from datetime import date

import pytest

from rulebook.calendar import Calendar, DayKind, days_from, years_later
from rulebook.contracts import listed_in, parse_contract, rules_for
from rulebook.editions import editions
from rulebook.errors import MissingParameter, Refusal, UnknownProduct
from rulebook.products import products


def rows(path):
    return list(csv.DictReader(path.read_text(encoding="utf-8").splitlines()))


def test_trading_days_are_the_published_ones(shared_data):
    ours = Calendar().trading_days(date(2005, 1, 1), date(2026, 12, 31))
    assert [str(day) for day in ours] == [row["date"] for row in rows(shared_data / "calendar.csv")]


def test_the_days_of_2027_are_the_state_councils(shared_data):
    kinds = {row["day"]: row["kind"] for row in rows(shared_data / "holidays_2027.csv")}
    for day in days_from(date(2027, 1, 1), date(2027, 12, 31)):
        working = kinds.get(str(day), "working" if day.weekday() < 5 else "holiday") == "working"
        assert Calendar().is_working_day(day) == working, day
        assert Calendar().is_trading_day(day) == (working and day.weekday() < 5), day


@pytest.mark.parametrize(("code", "last"), [("b2702", date(2027, 2, 22)), ("a2705", date(2027, 5, 19))])
def test_contracts_of_2027_expire_after_its_holidays(code, last):
    dates = rules_for(code).timetable
    assert (dates.last_trading_day, dates.provisional) == (last, False)


def test_a_day_that_staff_entered_outranks_a_shipped_year():
    entered = Calendar({date(2027, 2, 15): DayKind.MARKET_CLOSED})
    assert rules_for("b2702", calendar=entered).timetable.last_trading_day == date(2027, 2, 23)


@pytest.mark.parametrize(
    ("last_year", "provisional"), [(2025, "True False True"), (2028, "False False False")]
)
def test_shipped_holidays_hold_with_an_older_or_newer_library(tmp_path, last_year, provisional):
    (tmp_path / "chinese_calendar.py").write_text(
        "from datetime import date\n"
        f"holidays = [date(year, 1, 1) for year in range(2004, {last_year} + 1)]\n"
        "def is_workday(day): return day.weekday() < 5\n"
    )
    script = (
        "from rulebook.contracts import rules_for\n"
        "years = [rules_for(f'b{year}02').timetable for year in (26, 27, 28)]\n"
        "print(years[1].last_trading_day, *(one.provisional for one in years))"
    )
    environment = os.environ | {"PYTHONPATH": os.pathsep.join([str(tmp_path), *sys.path])}
    said = subprocess.check_output([sys.executable, "-c", script], env=environment, text=True)
    assert said.strip() == f"2027-02-22 {provisional}"


def test_contracts_get_their_published_dates(shared_data):
    wrong = []
    published = [row for row in rows(shared_data / "contracts.csv") if row["product"] in products()]
    for row in published:
        dates = rules_for(row["contract"]).timetable
        if str(dates.last_trading_day) != row["last_trading_day"] or row["last_delivery_day"] not in (
            "",
            str(dates.last_delivery_day),
        ):
            wrong.append(row["contract"])
    assert len(published) > 2000
    assert wrong == [row["contract"] for row in published if row["fits_rule"] == "0"] == ["eg2001", "jd2001"]


def test_products_have_their_published_multipliers_and_ticks(shared_data):
    published = {row["product"]: row for row in rows(shared_data / "products.csv")}
    assert len(products()) == 23 + 27
    for code in products():
        rules = rules_for(f"{code}{2701 if code == 'CJ' else 2611}")
        assert (str(rules.value("multiplier")), str(rules.value("tick"))) == (
            published[code]["multiplier"],
            published[code]["price_tick"],
        )


def test_deliveries_of_december_2023_fall_on_handover_days(shared_data):
    for row in rows(shared_data / "dce_deliveries_202312.csv"):
        rules, day = rules_for(row["合约"]), date.fromisoformat(row["交割日期"])
        assert day == rules.timetable.last_delivery_day or rules.is_rolling_day(
            rules.calendar.add_trading_days(day, -2)
        ), row


def test_every_figure_says_where_it_comes_from():
    for source in (*products().values(), *editions().values()):
        for name, history in source.entries.items():
            for entry in history if isinstance(history, list) else [history]:
                assert len(entry.keys() & {"article", "source", "assumed"}) == 1, name


def test_working_days_and_trading_days_differ():
    calendar = Calendar()
    for day in (date(2024, 2, 9), date(2025, 4, 27)):
        assert calendar.is_working_day(day) and not calendar.is_trading_day(day)
    assert calendar.add_working_days(date(2025, 4, 25), 1) == date(2025, 4, 27)
    assert calendar.add_trading_days(date(2025, 4, 30), 1) == date(2025, 5, 6)


def test_dates_beyond_the_published_holidays_are_provisional_until_staff_enter_the_year():
    assert rules_for("c3503").timetable.provisional
    entered = Calendar({date(2035, 3, 5): DayKind.HOLIDAY}, frozenset({2035}))
    dates = rules_for("c3503", calendar=entered).timetable
    assert (dates.last_trading_day, dates.provisional) == (date(2035, 3, 15), False)


def test_a_notice_moves_the_whole_timetable():
    dates = rules_for("eg2001", noticed_dates={"last_trading_day": date(2020, 1, 21)}).timetable
    assert (dates.last_rolling_day, dates.last_delivery_day) == (date(2020, 1, 20), date(2020, 2, 3))


@pytest.mark.parametrize("spelled", ["c2505", "C2505", " c2505 ", "ｃ２５０５", "玉米2505"])
def test_a_contract_is_read_in_any_spelling(spelled):
    assert str(parse_contract(spelled)) == "c2505"


@pytest.mark.parametrize("code", ["", "c", "2505", "c25", "c505", "c2513", "c2500", "c25055", "c2502"])
def test_what_is_no_listed_contract_is_refused(code):
    with pytest.raises(Refusal):
        parse_contract(code)


def test_the_months_of_2025_are_the_listed_ones(shared_data):
    published = {row["product"]: row["months"].split() for row in rows(shared_data / "contract_months.csv")}
    for month in range(1, 13):
        ours = {code[:-4] for code in listed_in(date(2025, month, 1))} & published.keys()
        assert ours == {product for product, months in published.items() if str(month) in months}


@pytest.mark.parametrize(
    ("code", "months"),
    [
        ("AP2507", "1, 3, 4, 5, 10, 11, 12"),
        ("AP2107", "1, 3, 4, 5, 10, 11, 12"),
        ("AP2004", "1, 3, 5, 7, 10, 11, 12"),
        ("PK2506", "1, 3, 4, 5, 10, 11, 12"),
        ("lh2506", "1, 3, 5, 7, 9, 11"),
        ("lg2508", "1, 3, 5, 7, 9, 11"),
        ("b1502", "1, 3, 5, 7, 9, 11"),
        ("jd1608", "1, 2, 3, 4, 5, 6, 9, 10, 11, 12"),
    ],
)
def test_a_month_that_is_not_listed_is_refused_with_the_months_of_its_time(code, months):
    for door in (parse_contract, rules_for):
        with pytest.raises(Refusal, match=f"^{code} is not listed.* are {months}.$"):
            door(code)


def test_an_unknown_product_is_named():
    with pytest.raises(UnknownProduct, match="xx"):
        parse_contract("xx2505")


def test_a_parameter_with_no_default_is_a_named_error():
    with pytest.raises(MissingParameter, match="import_fees"):
        rules_for("i2505").value("import_fees")


def test_a_year_after_a_leap_day_is_the_first_of_march():
    assert years_later(date(2024, 2, 29), 1) == date(2025, 3, 1)
