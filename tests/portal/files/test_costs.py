"""A small file is never costly. The measure is the memory that reading it allocates, which no busy machine changes."""

import json
import tracemalloc
import zipfile

import pytest

from portal.files import read_records
from tests.support.saved_files import (
    as_page,
    as_xls,
    as_xlsx,
    as_zip,
    column,
    message,
    places,
    read,
    with_xml,
)

ROWS = [["account", "contract", "place", "lots"], ["000300000021", "m2509", "W3", 4]]
END, STRINGS = "</sheetData>", "xl/sharedStrings.xml"


def cheaply(kind, content):
    tracemalloc.start()
    try:
        reading = read(kind, content)
        assert tracemalloc.get_traced_memory()[1] < 50 * 2**20
    finally:
        tracemalloc.stop()
    return reading


def with_rows(cell, count, more=""):
    rows = "".join(f'<row r="{number}">{cell}</row>' for number in range(3, count + 3))
    return with_xml(as_xlsx(ROWS), END, rows + END + more)


@pytest.mark.slow
def test_a_stray_cell_is_refused_by_its_row():
    in_xlsx = as_xlsx(ROWS, lambda _, sheet: sheet.write("XFD1048576", 1))
    in_xls = as_xls(ROWS, lambda sheet: sheet.write(65_535, 255, 1))
    for content, row in ((in_xlsx, 1_048_576), (in_xls, 65_536)):
        assert {number for number, _ in places(cheaply("declarations", content).errors)} == {row}


def test_a_range_merged_over_the_whole_sheet_makes_no_rows():
    merged = '<mergeCells><mergeCell ref="D2:XFD1048576"/></mergeCells>'
    assert column(cheaply("declarations", with_rows("", 0, merged)), "lots") == ["4"]


COSTLY = {
    "far cells": lambda: with_rows('<c r="XFD1"><v>1</v></c>', 2000),
    "ranges": lambda: with_rows("<c><v>1</v></c>", 1000, '<mergeCell ref="A1:A9999"/>' * 5000),
    "one long string": lambda: with_xml(
        with_rows('<c t="s"><v>0</v></c>' * 20, 900), "account", "字" * 32_000, STRINGS
    ),
    "colspan": lambda: as_page(ROWS) + b"<tr>" + b"<td colspan=64 rowspan=9999999>x" * 20_000,
    "rowspan": lambda: as_page(ROWS) + b"<tr>" + b"<td colspan=64 rowspan=9999999>x" * 50 + b"<tr>" * 9000,
    "zip": lambda: as_zip({"a.csv": b"0" * 15_000_000}),
    "zip of workbooks": lambda: as_zip({"a.xlsx": as_zip({"xl/workbook.xml": b" " * 15_000_000})}),
    "zip entries": lambda: as_zip(dict.fromkeys(map(str, range(2001)), b"")),
    "json keys": lambda: json.dumps([{f"k{number}": 1} for number in range(4000)]),
}


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["declarations", "positions"])
@pytest.mark.parametrize("name", COSTLY)
def test_what_would_expand_beyond_a_limit_is_refused_first(name, kind):
    assert "limit" in message(cheaply(kind, COSTLY[name]()))


@pytest.mark.parametrize(
    "content", [b"[" + b"{}," * 300_000 + b"{}]", b"x\n" * 500_000], ids=["json rows", "text rows"]
)
def test_rows_are_counted_by_the_kinds_own_limit_before_they_are_made(content):
    assert "limit of 500" in message(cheaply("declarations", content))


@pytest.mark.slow
def test_shared_strings_are_counted_though_no_cell_uses_them():
    content = with_xml(as_xlsx(ROWS), "</sst>", "<si/>" * 320_000 + "</sst>", STRINGS)
    assert "more cells than the limit" in message(read("declarations", content))


def test_entities_deep_nesting_and_unbounded_packing_are_refused():
    entities = with_xml(as_xlsx(ROWS), "<sst ", '<!DOCTYPE sst [<!ENTITY a "aaaa">]><sst ', STRINGS)
    nested = with_xml(as_xlsx(ROWS), END, "<a>" * 900_000 + END)
    for content in (entities, nested, as_zip({"a.csv": "x"}, zipfile.ZIP_BZIP2)):
        assert "damaged" in message(cheaply("declarations", content))
    assert "nested too deeply" in message(cheaply("positions", "[" * 100_000))


@pytest.mark.slow
def test_reading_stops_after_too_many_bad_rows_and_says_where():
    in_file = read("positions", "code,contract,side,lots,opened\n" + "1\n" * 50_000)
    for reading in (in_file, read_records("positions", [{}] * 50_000)):
        last = reading.errors[-1]
        assert "not read from this row on" in str(last.message) and 10_000 < last.row < 25_000


def test_ranges_of_days_count_towards_the_limit():
    assert "limit of 2,000" in message(read("holidays", "day,kind\n" + "2031-01-01至2031-02-28,休\n" * 40))
