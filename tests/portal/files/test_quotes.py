from datetime import date
from decimal import Decimal

import pytest

from portal.files import read_file
from rulebook import products

HEADER = "date,contract,settle,volume,turnover"
ROW = "2025-05-08,c2505,2330.00,100,2330000"
UNDATED = "合约,结算价,成交量,成交额"


def read(*lines):
    return read_file("quotes", "\n".join(lines).encode())


def places(reading):
    return [(problem.row, problem.column) for problem in reading.errors]


def column(reading, name):
    assert reading.errors == []
    return [str(row.values[name]) for row in reading.rows]


@pytest.mark.parametrize(
    ("title", "header", "footer"),
    [
        ("", "成交额(万元)", ""),
        ("", "Turnover (10,000 yuan)", ""),
        ("单位：手、万元", "成交额", ""),
        ("", "成交额", "(3) 成交额：万元（按双边计算） (4) 年成交额：亿元"),
    ],
)
def test_turnover_is_converted_where_the_header_or_a_note_gives_its_unit(title, header, footer):
    reading = read(title, f"日期|合约|结算价|成交量|{header}", "20250508|c2505|2330|100|233.00", footer)
    assert column(reading, "turnover") == ["2330000"]


def test_units_that_disagree_are_refused():
    assert places(read(HEADER + "_yuan", ROW, "成交额：万元")) == [(1, "turnover")]


def test_turnover_in_ten_thousands_without_its_note_is_refused():
    assert places(read(HEADER, "2025-05-08,c2505,2330,100,233")) == [(2, "turnover")]


def test_each_title_dates_the_rows_under_it():
    day = (UNDATED, "c2505,2330,0,0")
    reading = read("行情(2025-05-08) 打印日期：2025-06-01", *day, "查询日期：20250509", *day)
    assert column(reading, "date") == ["2025-05-08", "2025-05-09"]


@pytest.mark.parametrize("title", ["行情", "2025-05-08 至 2025-05-09"])
def test_a_title_must_give_exactly_one_date(title):
    assert places(read(title, UNDATED, "c2505,2330,0,0")) == [(2, "date")]


def test_a_new_date_among_the_rows_is_refused():
    assert places(read("20250508", UNDATED, "c2505,2330,0,0", "日期：20250509", "c2507,2330,0,0")) == [
        (4, "date")
    ]


def test_a_contract_may_be_split_into_product_and_month():
    lines = [
        "20250508",
        "商品名称,交割月份,结算价,成交量,成交额",
        "黄大豆1号,2505,4000,0,0",
        "豆粕,m2505,2900,0,0",
    ]
    assert column(read(*lines, "豆粕小计,,,0,0"), "contract") == ["a2505", "m2505"]


@pytest.mark.parametrize(
    "contract",
    [
        "M2505",
        "m 2505",
        "豆粕2505",
        "ｍ２５０５",
        "m2505.DCE",
        "DCE.m2505",
        "DCE-m2505",
        "DCE|F|M|2505",
        "大商所m2505",
        "m2505(DCE)",
        "m2505@DCE",
    ],
)
def test_a_contract_is_normalised(contract):
    assert column(read(HEADER, ROW.replace("c2505", contract)), "contract") == ["m2505"]


def test_a_three_digit_code_takes_its_decade_from_the_row(monkeypatch):
    monkeypatch.setitem(products._by_any_name(), "qq", products.Product("QQ", "ZCE", "Test", "测试", (), {}))
    reading = read_file(
        "positions",
        b"code,contract,side,lots,opened\n100001535,qq001,s,1,20191202\n100001535,qq001,s,1,20291203",
    )
    assert column(reading, "contract") == ["QQ2001", "QQ3001"]


@pytest.mark.parametrize("contract", ["zz2505", "ZZ505", "m2505-C-3000", "SR505P5000"])
def test_unknown_products_and_options_are_skipped_by_name(contract):
    reading = read(HEADER, ROW, f"2025-05-08,{contract},0,0,0")
    assert column(reading, "settle") == ["2330"]
    assert [(p.row, contract in str(p.message)) for p in reading.skipped] == [(3, True)]


def test_a_repeated_quote_counts_once_and_a_conflicting_one_names_both_rows():
    assert column(read(HEADER, ROW, ROW), "volume") == ["100"]
    (problem,) = read(HEADER, ROW, ROW.replace("2330.00", "2331")).errors
    assert "Rows 2 and 3" in str(problem.message)


@pytest.mark.parametrize(
    ("name", "count"),
    [
        ("czce_FutureDataDaily_20260911.txt", 13),
        ("czce_daily_quotes_20140106.htm", 103),
        ("czce_datahistory2010_oct_nov.txt", 2052),
        ("dce_daily_quotes_20140106.htm", 133),
    ],
)
def test_the_exchanges_files_are_read_unchanged(shared_data, name, count):
    reading = read_file("quotes", (shared_data / "raw" / name).read_bytes())
    assert (reading.errors, len(reading.rows) + len(reading.skipped)) == ([], count)


def test_the_rows_of_dces_page_add_up_to_its_own_total(shared_data):
    rows = read_file("quotes", (shared_data / "raw/dce_daily_quotes_20140106.htm").read_bytes()).rows
    assert sum(row.values["volume"] for row in rows) == 4_893_080
    assert rows[1].values == {
        "date": date(2014, 1, 6),
        "contract": "a1403",
        "settle": Decimal(4425),
        "volume": 16,
        "turnover": Decimal(708_100),
    }
