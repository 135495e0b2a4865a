"""Headers in other words, and the units that headers, notes and rows of units give."""

from datetime import date

import pytest

from portal.files import KINDS, read_records
from portal.files.headers import read_header
from tests.support.saved_files import as_xlsx, column, message, places, read

DECLARED = "交易编码,合约,仓库,数量\n000300000021,m2509,W3,40\n"
PAID = "会员号,金额,流水号\n0003,12,R7\n"
WEIGHED = "入库单号,车号,净重\nLI4,鲁B7,31500\n"


@pytest.mark.parametrize("kind", KINDS.values(), ids=KINDS)
def test_no_header_names_two_columns_of_a_kind(kind):
    for one in kind.columns:
        for header in (one.name, *one.headers, *one.fallback_headers, *one.other_headers):
            assert list(read_header(kind, [header]).indexes) == [one.name], header


@pytest.mark.parametrize(
    "header",
    [
        "买方交易编码,期货合约,首选仓库,次选仓库,接货手数",
        "交易编码,合约,意向仓库1,意向仓库2,申请数量(手)",
        "交易编码,合约,第1意向,第2意向,拟交割手数",
        "Buyer,Contract,First choice,Backup warehouse,Delivery lots",
    ],
)
def test_optional_columns_are_found_under_other_names(header):
    reading = read("intents", f"{header},联系人\n000300000021,m2509,W3,W4,7,王")
    assert [column(reading, name) for name in ("first", "second", "lots")] == [["W3"], ["W4"], ["7"]]
    assert reading.ignored_columns == ["联系人"]


def test_a_rarer_header_yields_to_a_usual_one_and_is_named_as_ignored():
    reading = read("intents", "交易编码,合约,交割数量,手数\n000300000021,m2509,70,7")
    assert (column(reading, "lots"), reading.ignored_columns) == (["7"], ["交割数量"])


def test_the_ignored_keys_and_days_of_records_are_named():
    record = {"account": "000300000021", "contract": "m2509"}
    reading = read_records("intents", [record | {"lot": 7}, record | {"date": "2025-05-07", "lot": 7}])
    assert (reading.ignored_columns, reading.row_days) == (["lot", "date"], {2: date(2025, 5, 7)})


def test_the_days_that_a_file_gives_its_rows_are_kept():
    slips = "磅单 2025年5月6日\n入库单号,车号,净重,过磅时间\nLI4,鲁B7,31,2025-05-07 09:30\nLI4,鲁B8,31,上午"
    assert read("weights_in", slips).row_days == {0: date(2025, 5, 6), 3: date(2025, 5, 7)}


@pytest.mark.parametrize(
    "header",
    [
        "TRADE_DT,S_INFO_WINDCODE,S_DQ_PRESETTLE,S_DQ_SETTLE,S_DQ_VOLUME,S_DQ_AMOUNT",
        "DATES,CODES,PRECLEAR,CLEAR,VOLUME,AMOUNT",
        "time,thscode,preSettlement,settlement,volume,amount",
        "time,code,pre_close,futures_sett_price,volume,money",
        "date,order_book_id,prev_settlement,settlement,volume,total_turnover",
        "tradeDate,ticker,preSettlePrice,settlePrice,turnoverVol,turnoverValue",
        "TradingDay,InstrumentID,PreSettlementPrice,SettlementPrice,Volume,Turnover",
        "日期,代码,前结算价,结算价(元),成交量,成交额(元)",
    ],
)
def test_the_vendors_headers_are_known(header):
    (row,) = read("quotes", f"{header}\n20250507,M2509.DCE,2890,2900,30,870000").rows
    assert list(map(str, row.values.values())) == ["2025-05-07", "m2509", "2900", "30", "870000"]


@pytest.mark.parametrize(
    "note",
    [
        "单位:吨",
        "（单位：公斤）",
        "申报表（吨）",
        "注：数量以吨计",
        "备注：数量为吨数",
        "本表以吨为单位",
        "Unit: tonnes",
        "All figures in MT",
        "单位：万手",
    ],
)
def test_a_note_that_gives_lots_in_another_unit_is_refused_wherever_it_stands(note):
    header, row = DECLARED.splitlines()
    for lines in ([note, header, row], [header, note, row], [header, row, note]):
        assert [name for _, name in places(read("declarations", "\n".join(lines)).errors)] == ["lots"]


@pytest.mark.parametrize(
    "note",
    [
        "单位：手",
        "单位：手、吨",
        "单位：元/吨",
        "注：每手10吨",
        "交易单位：10 吨/手",
        "填报单位：万吨粮库",
        "单位：万元",
    ],
)
def test_a_note_that_does_not_contradict_the_lots_is_harmless(note):
    assert column(read("declarations", f"{note}\n{DECLARED}"), "lots") == ["40"]


def test_a_tables_unit_may_be_that_of_an_ignored_column_only_if_the_header_says_lots():
    table = "单位：吨\n交易编码,合约,仓库,{},重量\n000300000021,m2509,W3,40,400"
    assert column(read("declarations", table.format("申报手数")), "lots") == ["40"]
    assert places(read("declarations", table.format("数量")).errors) == [(2, "lots")]


@pytest.mark.parametrize(
    ("note", "amount"),
    [
        ("单位：万元", "120000"),
        ("以万元为单位", "120000"),
        ("单位：万达期货", "12"),
        ("单位：人民币元", "12"),
        ("金额见万隆银行回单", "12"),
    ],
)
def test_a_unit_is_a_word_of_its_own(note, amount):
    assert column(read("deposits", f"{note}\n{PAID}"), "amount") == [amount]


@pytest.mark.parametrize(
    ("kind", "content", "name"),
    [
        ("deposits", "币种：美元\n" + PAID, "amount"),
        ("deposits", PAID.replace("\n", "\n,$,\n", 1), "amount"),
        ("weights_in", "单位：斤\n" + WEIGHED, "weighed"),
        ("quotes", "单位：美元/吨\n日期,合约,结算价,成交量,成交额\n20250507,m2509,400,0,0", "settle"),
        ("intents", "交易编码,合约,意向数量/吨\n000300000021,m2509,70", "lots"),
        ("declarations", DECLARED.replace("数量", "数量,单位").replace("40", "40,吨"), "lots"),
        ("declarations", DECLARED.replace("\n", "\n,,,吨\n", 1), "lots"),
        ("deposits", PAID.replace("金额", "金额(元)").replace("\n", "\n,万元,\n", 1), "amount"),
    ],
)
def test_a_unit_that_a_column_does_not_take_is_refused(kind, content, name):
    reading = read(kind, content)
    assert reading.errors[0].column == name and "unit" in message(reading)


def test_a_unit_among_the_keys_of_a_record_is_checked():
    record = {"account": "000300000021", "contract": "m2509", "lots": 70}
    assert places(read_records("intents", [record | {"unit": "手"}, record | {"unit": "t"}]).errors) == [
        (2, "lots")
    ]


@pytest.mark.parametrize(
    "units", [",万元,", "-,（万元）,文本", "单位,万元,", ",单位：万元,", "Member,Amount (10k yuan),Reference"]
)
def test_a_row_of_units_converts_its_column(units):
    assert column(read("deposits", PAID.replace("\n", f"\n{units}\n", 1)), "amount") == ["120000"]


def test_a_column_of_units_converts_the_weights_only_if_they_all_agree():
    slips = "入库单号,车号,净重,单位\nLI4,鲁B7,31500,kg\nLI4,鲁B8,30,"
    assert column(read("weights_in", slips + "kg"), "weighed") == ["31.5", "0.03"]
    assert places(read("weights_in", slips + "吨").errors) == [(1, "weighed")]


def test_a_translated_header_does_not_lose_the_unit_or_the_columns_of_the_first():
    slips = "提货记录号,车号,净重(kg),水分\npickup,truck,net,wetness\nPU4,鲁B7,31500,7"
    reading = read("weights_out", slips)
    assert (column(reading, "weighed"), column(reading, "moisture")) == (["31.5"], ["7"])


def test_sub_headings_under_a_merged_heading_are_columns():
    def merge(_, sheet):
        for cells, text in (
            ("A1:A2", "交易编码"),
            ("B1:B2", "合约"),
            ("C1:D1", "第一意向"),
            ("E1:F1", "第二意向"),
        ):
            sheet.merge_range(cells, text)

    rows = [[], ["", "", *["仓库", "是否保税"] * 2], ["000300000021", "i2509", "W3", "是", "W4", "否"]]
    (row,) = read("intents", as_xlsx(rows, merge)).rows
    assert list(row.values.values()) == ["000300000021", "i2509", "W3", "W4", None, True, False]


@pytest.mark.parametrize("premium", ["(1,200.5)", "（1200.50）", "¥(1200.5)", "(¥1,200.50)"])
def test_a_figure_in_brackets_is_negative(premium):
    receipts = '交易编码,品种,仓库,手数,品质升贴水\n000300000021,铁矿,W3,{},"{}"'
    assert column(read("receipts", receipts.format(100, premium)), "quality_premium") == ["-1200.5"]
    assert places(read("receipts", receipts.format("(100)", "(-5)")).errors) == [
        (2, "lots"),
        (2, "quality_premium"),
    ]


@pytest.mark.parametrize(
    "days",
    [
        *(
            "2031-09-30至2031-10-02",
            "2031/9/30～10/2",
            "2031年9月30日（周二）至10月2日（周四）",
            "20310930-20311002",
        ),
        *(
            "2031-09-30 - 2031-10-02",
            "2031.9.30-2031.10.2",
            "2031.9.30-10.2",
            "2031年9月30-10月2日",
            "2031-09-30 to 2031-10-02",
            "2031-09-30–2031-10-02",
        ),
    ],
)
def test_a_range_of_holidays_gives_each_day(days):
    for table in (
        f"日期,类型\n{days},放假",
        "开始日期,结束日期,类型\n2031-09-30,2031-10-01,休\n2031-10-02,,休",
    ):
        assert column(read("holidays", table), "day") == ["2031-09-30", "2031-10-01", "2031-10-02"]


def test_a_range_may_run_into_the_next_year():
    assert column(read("holidays", "日期,类型\n2030年12月31日至1月1日,休"), "day") == [
        "2030-12-31",
        "2031-01-01",
    ]


@pytest.mark.parametrize(
    "days", ["2031-10-02至2031-10-01", "2031-10-01至2032-10-07", "2031-02-27至30", "2031-10-01至"]
)
def test_a_range_that_cannot_be_meant_is_refused(days):
    assert places(read("holidays", f"日期,类型\n{days},休").errors) == [(2, "day")]


def test_a_day_that_a_range_gives_another_kind_is_refused():
    assert places(read("holidays", "日期,类型\n2031-10-01至07,休\n2031-10-05,班").errors) == [(3, "day")]
