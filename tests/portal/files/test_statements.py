"""Positions as brokers write them, and quotes as archives and JSON hold them."""

import json
from datetime import date

import pytest

from portal.files import read_records
from rulebook.calendar import Calendar, DayKind
from tests.support.saved_files import as_xlsx, as_zip, column, message, places, read

HEADER = "交易编码,合约,买卖,持仓量,开仓时间\n"
RULE = "-" * 30 + "\n"
FUNDS = (
    "示例期货 交易结算单\n日期 Date：20250507\n资金状况 Account Summary\n"
    "期初结存 100.00 入金 5.00 期末结存 105.00\n"
)
TRADES = "成交记录 Transaction Record\n|交易编码|合约|成交日期|买/卖|手数|开平|\n"
TRADE = "|000300000021|m2509|20250507|买|91|开|\n"
CLOSED = "平仓明细\n|交易编码|合约|开仓日期|买/卖|手数|\n|000300000021|m2509|20250401|卖|92|\n"
HELD = (
    f"    持仓明细 Positions Detail\n{RULE}|交易编码|合约|开仓日期|买/卖|持仓量|\n"
    "|Code|Instrument|Open Date|B/S|Positon|\n"
    f"{RULE}|000300000021|m2509|20250402|买|   6|\n{RULE}|共 1条| | | |6|\n{RULE}买---Buy 卖---Sell\n"
)
SUMMARY = "持仓汇总 Positions\n|交易编码|合约|买持|买均价|卖持|\n|000300000021|m2509|6|2900.0|0|\n"
QUOTES = "合约|日期|结算价|成交量|成交额\n"


def held(reading):
    assert reading.errors == []
    return [(row.values["side"], row.values["lots"]) for row in reading.rows]


@pytest.mark.parametrize("trades", [1, 300])
def test_only_the_open_positions_of_a_statement_are_read(trades):
    statement = FUNDS + TRADES + TRADE * trades + CLOSED + HELD + SUMMARY
    reading = read("positions", (statement * 2).encode("gbk"))
    assert held(reading) == [("long", 6)] * 2
    assert statement.splitlines()[reading.rows[0].number - 1] == "|000300000021|m2509|20250402|买|   6|"


@pytest.mark.parametrize("text", [CLOSED, TRADES + TRADE, TRADES.partition("\n")[2] + TRADE])
def test_a_table_of_trades_is_not_taken_for_positions(text):
    assert "lists trades" in message(read("positions", text))


def test_trades_with_no_title_under_the_positions_are_refused():
    assert "lists trades" in message(read("positions", HELD + TRADES.partition("\n")[2] + TRADE))


def test_a_section_of_positions_with_a_broken_header_is_not_passed_over():
    broken = HELD.replace("开仓日期", "甲").replace("Open Date", "乙").replace("|   6|", "|x|")
    assert read("positions", HELD + SUMMARY + broken).errors


def test_rows_go_on_after_a_subtotal_that_looks_like_a_title():
    row = "000300000021,m2509,买,6,20250402\n"
    assert held(read("positions", f"客户明细\n{HEADER}{row}豆粕汇总\n{row}")) == [("long", 6)] * 2


def test_the_other_sheets_of_a_statement_are_passed_over():
    def add_sheets(book, _):
        for name, last in (("平仓明细", "手数"), ("持仓明细", "持仓量")):
            sheet = book.add_worksheet(name)
            sheet.write_row(0, 0, ["交易编码", "合约", "开仓日期", "买/卖", last])
            sheet.write_row(1, 0, ["000300000021", "m2509", "20250402", "卖", len(last)])

    assert held(read("positions", as_xlsx([["资金状况"], ["结存", 5]], add_sheets))) == [("short", 3)]


@pytest.mark.parametrize(
    "sides", ["买持仓,卖持仓", "多头持仓(手),空头持仓(手)", "Long Pos.,Short Pos.", "买,卖"]
)
def test_long_and_short_lots_may_have_a_column_each(sides):
    rows = "".join(f"000300000021,m2509,20250402,{lots}\n" for lots in ("3,", "0,4", "5,6"))
    reading = read("positions", f"交易编码,合约,开仓日期,{sides}\n{rows}合计,,,8,10\n以上仅供参考")
    assert held(reading) == [("long", 3), ("short", 4), ("long", 5), ("short", 6)]
    assert [row.number for row in reading.rows] == [2, 3, 4, 4]
    assert list(reading.rows[0].values) == ["code", "contract", "side", "lots", "opened"]


def test_the_sides_may_be_sub_headings_of_the_lots():
    table = "交易编码,合约,持仓量,,开仓日期\n,,买,卖,\n000300000021,m2509,3,4,20250402"
    assert held(read("positions", table)) == [("long", 3), ("short", 4)]


@pytest.mark.parametrize("contract", ["AP2507", "AP507", "lh2506", "lg2508"])
def test_a_month_that_is_not_listed_is_refused_in_positions_and_quotes(contract):
    assert "not listed" in message(read("positions", f"{HEADER}000300000021,{contract},买,6,20250402"))
    assert "not listed" in message(read("quotes", f"{QUOTES}{contract}|20250507|9000|0|0"))


def test_a_row_with_neither_side_is_refused():
    table = "交易编码,合约,开仓日期,买持仓,卖持仓\n000300000021,m2509,20250402,,0"
    assert places(read("positions", table).errors) == [(2, "lots")]


@pytest.mark.parametrize(
    ("opened", "trading_day"),
    [
        ("2025-03-11 20:59:00", "2025-03-12"),
        ("2025/3/14 10:30 PM", "2025-03-17"),
        ("2025/3/14 下午9:30:00", "2025-03-17"),
        ("2025/3/14 上午9:30:00", "2025-03-14"),
        ("2025年3月14日21时5分", "2025-03-17"),
        ("20250314213000", "2025-03-17"),
        ("20250314 093000", "2025-03-14"),
        ("2025-03-15 00:45:10", "2025-03-17"),
        ("2025-03-12 00:45", "2025-03-12"),
        ("2025-04-30T21:30:00+08:00", "2025-05-06"),
        ("2025-03-14 00:00:00", "2025-03-14"),
        ("2025-03-14 12:10 PM", "2025-03-14"),
        ("2025-03-14 15:20:00", "2025-03-14"),
    ],
)
def test_a_night_session_belongs_to_the_next_trading_day(opened, trading_day):
    assert column(read("positions", f"{HEADER}000300000021,m2509,买,6,{opened}"), "opened") == [trading_day]


def test_a_night_in_a_date_cell_follows_the_days_that_staff_have_added():
    def edit(book, sheet):
        # 45730 is Friday 14 March 2025.
        sheet.write("E2", 45_730 + 21.5 / 24, book.add_format({"num_format": "yyyy-mm-dd hh:mm"}))

    content = as_xlsx([HEADER.strip().split(","), ["000300000021", "m2509", "买", 6]], edit)
    closed = Calendar({date(2025, 3, 17): DayKind.MARKET_CLOSED})
    assert column(read("positions", content, calendar=closed), "opened") == ["2025-03-18"]


@pytest.mark.parametrize(
    "contract", ["v2603F", "m2509-P-2800", "SR509C6000", "M9999.XDCE", "豆粕指数", "MFI.WI", "IF2506.CFE"]
)
def test_what_is_never_delivered_is_skipped_in_positions_and_quotes_but_cannot_be_declared(contract):
    positions = f"{HEADER}000300000021,{contract},买,6,20250402\n000300000021,m2509,买,6,20250402"
    quotes = f"{QUOTES}{contract}|20250507|0|0|0\nm2509|20250507|2900|0|0"
    for reading in (read("positions", positions), read("quotes", quotes)):
        assert column(reading, "contract") == ["m2509"]
        assert [(one.row, contract in str(one.message)) for one in reading.skipped] == [(2, True)]
    assert "no delivery" in message(read("intents", f"account,contract\n000300000021,{contract}"))


@pytest.mark.parametrize("contract", ["zz2509", "zz2509F", "c2509.SHF", "m09", "m"])
def test_an_unknown_product_or_a_mistyped_month_in_positions_is_an_error(contract):
    reading = read("positions", f"{HEADER}000300000021,{contract},买,6,20250402")
    assert places(reading.errors) == [(2, "contract")]


@pytest.mark.parametrize(
    ("settle", "volume", "turnover", "is_good"),
    [
        # A lot of meal is 10 t, so 2 lots at 3,000 are 60,000 yuan, and a third of that is 20,000.
        *(
            (3000, 2, 40_000, True),
            (3000, 2, 80_000, True),
            (3000, 2, 39_999, False),
            (3000, 2, 80_001, False),
        ),
        *((30_000, 2, 60_000, False), (3000, 0, 60_000, False), (3000, 2, 0, False), (3000, 0, 0, True)),
    ],
)
def test_a_quotes_turnover_must_agree_with_its_price(settle, volume, turnover, is_good):
    record = {
        "contract": "m2509",
        "date": "20250507",
        "settle": settle,
        "volume": volume,
        "turnover": turnover,
    }
    in_file = read("quotes", QUOTES + "|".join(map(str, record.values())))
    for reading, row in ((in_file, 2), (read_records("quotes", [record]), 1)):
        assert places(reading.errors) == ([] if is_good else [(row, "turnover")])


def test_a_quote_is_checked_by_the_multiplier_and_tick_of_its_own_contract():
    reading = read("quotes", f"{QUOTES}fb1911|20191105|60.05|2|60050\nfb1912|20191205|1300.05|2|26001")
    assert (column(reading, "settle"), places(reading.warnings)) == (["60.05", "1300.05"], [(3, "settle")])


def test_an_archive_of_quotes_is_read_as_one_table_and_its_messages_name_their_file():
    meal, corn = (
        QUOTES + "m2509|20250507|2900|0|0",
        [QUOTES.strip().split("|"), ["c2509", 20250507, 2300, 0, 0]],
    )
    files = {
        "2025/m.txt": meal.encode("gbk"),
        "2025/c.xlsx": as_xlsx(corn),
        "__MACOSX/._m": b"\0",
        "README": "hi",
    }
    reading = read("quotes", as_zip(files))
    assert column(reading, "contract") == ["m2509", "c2509"] and "README" in str(reading.warnings[0].message)
    assert "In again.csv" in message(
        read("quotes", as_zip(files | {"again.csv": meal.replace("2900", "2901")}))
    )
    assert "In bad.csv: There is no header" in message(
        read("quotes", as_zip(files | {"bad.csv": "a,b\n1,2"}))
    )


def test_an_archive_of_another_kind_holds_one_table():
    assert held(read("positions", as_zip({"a.txt": HELD}))) == [("long", 6)]
    assert "one table at a time" in message(read("positions", as_zip({"a.txt": HELD, "b.txt": HELD})))


@pytest.mark.parametrize(
    "files", [{}, {"inner.zip": as_zip({"a.txt": HELD})}, {"[Content_Types].xml": "<a/>"}]
)
def test_an_archive_with_no_table_is_refused(files):
    assert message(read("positions", as_zip(files)))


SERVED = {"variety": "豆粕", "contractId": "m2509", "clearPrice": "2900", "volumn": 30, "turnover": "87.00"}
TOTAL = {"variety": "豆粕小计", "contractId": None, "clearPrice": None, "volumn": 30, "turnover": "87.00"}
FIELDS, ITEM = (
    ["ts_code", "trade_date", "settle", "vol", "amount"],
    ["M2509.DCE", 20250507, 2900.0, 30.0, 870000],
)


@pytest.mark.parametrize(
    "document",
    [
        json.dumps({"code": 200, "time": "2025-06-01", "tradeDate": "20250507", "data": [SERVED, TOTAL]}),
        json.dumps([SERVED | {"date": "2025-05-07"}]),
        json.dumps([SERVED | {"date": "2025-05-07", "turnover": 870_000}]),
        json.dumps({"data": {"fields": FIELDS, "items": [ITEM]}, "links": [{"next": None}]}),
        (json.dumps(dict(zip(FIELDS, ITEM, strict=True))) + "\n") * 2,
        json.dumps(dict(zip(FIELDS, ITEM, strict=True))),
    ],
)
def test_quotes_in_json_are_read_however_they_are_wrapped(document):
    reading = read("quotes", document)
    assert (column(reading, "date"), column(reading, "turnover")) == (["2025-05-07"], ["870000"])
    assert reading.rows[0].number == 1


def test_json_with_no_date_says_so_and_no_record_is_taken_for_a_note():
    assert "no date" in message(read("quotes", json.dumps({"data": [SERVED]})))
    reading = read("quotes", json.dumps({"date": "20250507", "data": [SERVED, {"variety": "see the notes"}]}))
    assert {row for row, _ in places(reading.errors)} == {2}
    assert "cut short at line 1" in message(read("quotes", json.dumps([SERVED])[:-9]))
