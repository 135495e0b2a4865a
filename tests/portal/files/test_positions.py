import io
import zipfile
from datetime import date

import pytest
import xlsxwriter
from hypothesis import given, settings
from hypothesis import strategies as st

from portal.files import KINDS, limits, read_file, read_records

HEADER = "code,contract,side,lots,opened"
ROW = "000100001535,c2505,long,1200,2025-03-03"
CELLS = ROW.split(",")
VALUES = {
    "code": "000100001535",
    "contract": "c2505",
    "side": "long",
    "lots": 1200,
    "opened": date(2025, 3, 3),
}


def read(*lines):
    return read_file("positions", "\n".join(lines).encode())


def places(reading):
    return [(problem.row, problem.column) for problem in reading.errors]


def good_rows(reading):
    assert reading.errors == []
    assert all(row.values == VALUES for row in reading.rows)
    return [row.number for row in reading.rows]


def workbook(*sheets, top=0, left=0):
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"default_date_format": "yyyy-mm-dd"}) as book:
        for rows in sheets:
            sheet = book.add_worksheet()
            for index, cells in enumerate(rows):
                sheet.write_row(top + index, left, cells)
    return content.getvalue()


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "gbk", "utf-16", "utf-16-le", "utf-16-be"])
@pytest.mark.parametrize("delimiter", ",\t;|")
def test_encoding_and_delimiter_are_found_from_the_content(encoding, delimiter):
    lines = [
        ["开仓日期", "持仓量（手）", "买/卖", "合约", "交易编码"],
        ["20250303", '"1,200"', "买", "C2505", "100001535"],
    ]
    text = "\r\n".join(delimiter.join(cells) for cells in lines)
    assert good_rows(read_file("positions", text.encode(encoding))) == [2]


def test_titles_notes_totals_and_repeated_headers_are_not_data_but_are_counted():
    lines = [
        "持仓明细",
        "",
        HEADER.upper(),
        ROW,
        "小计,c2505,,1200,",
        ",,,,",
        HEADER,
        ROW,
        "合计,,,2400,",
        "共2条",
    ]
    assert good_rows(read(*lines, "制表人：张三,,日期：2025-05-08", "Printed by the back office")) == [4, 8]


def test_every_bad_cell_of_every_row_is_listed():
    reading = read(HEADER, "1.23E+11,c,hold,0,2025-02-30", ROW, "000100001535,zz2505,long,2.5,2025-03-03")
    assert places(reading) == [*((2, name) for name in VALUES), (4, "contract"), (4, "lots")]


@pytest.mark.parametrize(
    "line",
    [
        *("000100001535", "c2505", ",,,1200,", "abc,def,ghi,jkl,mno", ROW.replace(",", ";"), "#" + ROW),
        *(ROW.replace("1200", "合计"), ROW.replace("c2505", "m2505-X-3000"), ROW.replace("c2505", "c505")),
    ],
)
def test_a_row_that_may_be_data_is_refused_and_not_dropped(line):
    assert {row for row, _ in places(read(HEADER, ROW, line))} == {3}


def test_a_client_named_total_is_not_a_total():
    reading = read("name," + HEADER, "Total," + ROW, "Total," + ROW.removesuffix("2025-03-03"))
    assert (len(reading.rows), places(reading)) == (1, [(3, "opened")])


def test_a_row_sorted_above_the_header_is_refused():
    assert places(read(ROW, HEADER, ROW)) == [(1, None)]


@pytest.mark.parametrize(("remark", "end"), [("", ""), (",remark", ",")])
def test_a_thousands_comma_without_quotes_is_refused(remark, end):
    line = "000100001535,c2505,long,2025-03-03,1,200" + end
    assert places(read("code,contract,side,opened,lots" + remark, line, line)) == [(2, None), (3, None)]


def test_a_stray_quote_cannot_swallow_rows():
    assert places(read(HEADER + ",remark", ROW + ',"urgent', ROW + ",")) == [(2, None)]
    assert good_rows(read(HEADER + ",remark", ROW + ',"two\nlines"', ROW + ",")) == [2, 3]


@pytest.mark.parametrize(
    "header", [HEADER + ",持仓量", HEADER.replace("lots", "持仓量(吨)"), HEADER.replace("lots", "x")]
)
def test_a_column_that_is_doubled_missing_or_in_another_unit_is_named(header):
    assert places(read(header, ROW)) == [(1, "lots")]


@pytest.mark.parametrize("text", ["", ROW, HEADER, HEADER + "\n合计"])
def test_a_file_without_header_or_data_says_what_was_expected(text):
    (problem,) = read(text).errors
    assert "opened (开仓日期)" in str(problem.message)


def test_a_workbook_is_numbered_as_shown_and_its_cover_sheet_is_passed_over():
    rows = [list(VALUES), [100001535, "c2505", "买", 1200, date(2025, 3, 3)]]
    assert good_rows(read_file("positions", workbook([["说明"]], rows, top=4, left=2))) == [6]


def test_true_in_a_workbook_is_not_one_lot():
    rows = [list(VALUES), *([*CELLS[:3], lots, CELLS[4]] for lots in (1, True))]
    assert places(read_file("positions", workbook(rows))) == [(3, "lots")]


@pytest.mark.parametrize("second", [[list(VALUES), CELLS], [CELLS]])
def test_data_on_a_second_sheet_is_refused(second):
    (problem,) = read_file("positions", workbook([list(VALUES), CELLS], second)).errors
    assert "Sheet2" in str(problem.message)


def test_a_cell_in_the_far_corner_of_a_sheet_is_refused():
    content = io.BytesIO()
    with xlsxwriter.Workbook(content) as book:
        sheet = book.add_worksheet()
        sheet.write("A1", "code")
        sheet.write("XFD1048576", "x")
    assert read_file("positions", content.getvalue()).errors


def html_row(cells):
    return "<tr>" + "".join(f"<td>{cell}</td>" for cell in cells) + "</tr>"


def test_a_cell_of_a_page_that_spans_rows_holds_for_each():
    first = html_row(CELLS).replace("<td>", "<td rowspan=2>", 1)
    total = "<tr><td colspan=3>合计</td><td>2400</td></tr>"
    assert good_rows(read("<table>", html_row(VALUES), first, html_row(CELLS[1:]), total)) == [2, 3]


def test_a_page_too_deep_to_parse_is_not_cut_short():
    reading = read("<table>", html_row(VALUES), html_row(CELLS), "<div>" * 5000, html_row(CELLS))
    assert reading.errors or len(reading.rows) == 2


@pytest.mark.parametrize("name", ["MAX_BYTES", "MAX_ROWS", "MAX_CELLS"])
def test_each_limit_holds_in_each_format(monkeypatch, name):
    monkeypatch.setattr(limits, name, 2)
    rows = [list(VALUES), CELLS, CELLS, CELLS]
    text, page = "\n".join(map(",".join, rows)), "<table>" + "".join(map(html_row, rows))
    for content in (text.encode(), page.encode(), workbook(rows)):
        (problem,) = read_file("positions", content).errors
        assert "limit" in str(problem.message)


def test_unpacked_size_is_refused_before_unpacking(monkeypatch):
    monkeypatch.setattr(limits, "MAX_UNPACKED_BYTES", 1000)
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/workbook.xml", " " * 1001)
    assert "unpacks" in str(read_file("positions", content.getvalue()).errors[0].message)


@pytest.mark.parametrize(
    "start", [b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"%PDF-1.7\xff", b"\xff\xfe", b"<table>\0"]
)
def test_a_damaged_file_is_an_error(start):
    assert read_file("positions", start + bytes(range(256))).errors


PIECES = [
    HEADER,
    ROW,
    "合约,结算价,成交量,成交额",
    "2025-05-08",
    "<table>",
    "<tr>",
    "<td>",
    "合计",
    *',;|"\r\n\t',
]


@pytest.mark.slow
@settings(deadline=None, database=None)
@given(
    st.lists(st.sampled_from(PIECES).map(str.encode) | st.binary(max_size=3)), st.sampled_from(list(KINDS))
)
def test_no_content_raises_or_passes_in_silence(pieces, kind):
    reading = read_file(kind, b"".join(pieces))
    assert reading.rows or reading.skipped or reading.errors
    assert all(str(problem.message) for problem in reading.errors)


def test_records_are_numbered_from_one_and_get_the_same_checks():
    good = dict(zip(VALUES, CELLS, strict=True))
    reading = read_records(
        "positions", [good, good | {"lots": 1}, good | {"lots": True}, good | {"code": []}, 7, {}]
    )
    assert [row.number for row in reading.rows] == [1, 2]
    assert reading.rows[0].values == VALUES
    assert places(reading) == [(3, "lots"), (4, "code"), (5, None), *((6, name) for name in VALUES)]
