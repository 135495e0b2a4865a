"""Good files of every kind and format, damaged at random. The answer is always rows or a message."""

import csv
import json
from functools import cache

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from portal.files import KINDS, read_records
from rulebook.fields import is_storable
from tests.support.saved_files import TODAY, as_csv, as_json, as_page, as_xls, as_xlsx, as_zip, parts_of, read
from tests.support.world import EXAMPLES

FORMATS = {
    "csv": as_csv,
    "utf-16": lambda rows: as_csv(rows).decode().encode("utf-16"),
    "page": as_page,
    "json": as_json,
    "xlsx": as_xlsx,
    "xls": as_xls,
    "zip": lambda rows: as_zip({"table.csv": as_csv(rows)}),
}
ODD_CELLS = [
    *(
        "",
        " ",
        "-",
        "#N/A",
        "合计",
        "吨",
        "单位：万元",
        "持仓汇总",
        "平仓明细",
        "买持仓",
        "开平",
        "单位",
        "结束日期",
        "%",
        "()",
    ),
    *(
        "9999-12-31",
        "2099-12-31 23:59",
        "1990-01-01 01:00",
        "2025-05-08 99:99",
        "2025-01-01至2099-01-01",
        "0",
    ),
    *(
        "1e999999999",
        "9" * 400,
        "0." + "0" * 40 + "1",
        "NaN",
        "-1",
        "(0)",
        "١٢",
        "²",
        '"',
        "\n",
        "{0}",
        "c9912",
        "TA001",
    ),
]
ODD_BYTES = [
    *(
        b"",
        b"\0",
        b"\xff",
        b'"',
        b",",
        b"\n",
        b"<",
        b">",
        b"[",
        b"{",
        b"-",
        b"9" * 30,
        b"e999",
        b"\\ud800",
        b"null",
    ),
    *(
        b' t="s"',
        b' t="e"',
        b' s="1"',
        b"<row>",
        b"</row>",
        b"<c/>",
        b"<f/>",
        b"<td rowspan=0>",
        b"&#0;",
        b"inf",
    ),
]
kinds = st.sampled_from(sorted(KINDS))
spots = st.integers(0, 9973)
cuts = st.lists(
    st.tuples(spots, st.integers(0, 8), st.sampled_from(ODD_BYTES) | st.binary(max_size=3)),
    min_size=1,
    max_size=3,
)


@cache
def sample(kind):
    return list(csv.reader((EXAMPLES / f"files/{kind}.csv").read_text().splitlines()))


@cache
def good(kind, name):
    return FORMATS[name](sample(kind))


def damaged(content, changes):
    for spot, length, inserted in changes:
        at = spot * 7919 % (len(content) + 1)
        content = content[:at] + inserted + content[at + length :]
    return content


def require_an_answer(kind, reading):
    assert reading.rows or reading.skipped or reading.errors
    assert all(list(row.values) == [column.name for column in KINDS[kind].columns] for row in reading.rows)
    said = [str(problem.message) for problem in reading.errors + reading.skipped + reading.warnings]
    values = [str(value) for row in reading.rows for value in row.values.values()]
    assert all(said) and is_storable("".join(said + values + reading.ignored_columns))


@pytest.mark.parametrize("name", [name for name in FORMATS if name != "xls"])
def test_every_kind_gives_the_same_rows_in_every_format(name):
    for kind in KINDS:
        rows = [[row.values for row in read(kind, good(kind, one)).rows] for one in ("csv", name)]
        assert rows[0] and rows[0] == rows[1]


@pytest.mark.slow
@settings(max_examples=300)
@given(kinds, st.sampled_from([name for name in FORMATS if name != "xls"]), cuts)
def test_damaged_bytes(kind, name, changes):
    require_an_answer(kind, read(kind, damaged(good(kind, name), changes)))


@pytest.mark.slow
@settings(max_examples=8)
@given(kinds, spots, st.binary(min_size=1, max_size=4))
def test_a_damaged_xls(kind, spot, written):
    """Its sectors keep their length, or the damage would never reach a cell."""
    require_an_answer(kind, read(kind, damaged(good(kind, "xls"), [(spot, len(written), written)])))


@pytest.mark.slow
@settings(max_examples=200)
@given(kinds, st.sampled_from(["worksheets/sheet1", "sharedStrings", "workbook", "styles"]), cuts)
def test_damaged_xml_in_a_sound_workbook(kind, part, changes):
    parts, path = parts_of(good(kind, "xlsx")), f"xl/{part}.xml"
    require_an_answer(kind, read(kind, as_zip(parts | {path: damaged(parts[path], changes)})))


@pytest.mark.slow
@settings(max_examples=300)
@given(
    kinds,
    st.sampled_from([as_csv, as_page, as_json]),
    st.lists(
        st.tuples(spots, spots, st.sampled_from(ODD_CELLS) | st.text(max_size=4)), min_size=1, max_size=4
    ),
)
def test_odd_cells(kind, save, changes):
    rows = [list(row) for row in sample(kind)]
    for y, x, cell in changes:
        rows[y % len(rows)][x % len(rows[0])] = cell
    require_an_answer(kind, read(kind, save(rows)))


@pytest.mark.slow
@settings(max_examples=200)
@given(
    kinds,
    spots,
    st.sampled_from([*ODD_CELLS, "\ud800", "\0", None, True, [[]], {}, 10**400]) | st.floats(),
    st.sampled_from(["", "", "unit", "date", "\ud800", "\0"]),
)
def test_odd_records(kind, spot, value, key):
    names, row = sample(kind)[:2]
    record = dict(zip(names, row, strict=True)) | {key or names[spot % len(names)]: value}
    require_an_answer(kind, read_records(kind, [record], today=TODAY))
    require_an_answer(kind, read(kind, json.dumps([record])))
