"""Every kind of file, as people save it. None of this needs a database."""

import csv
import json
import re
import zipfile
from datetime import date
from decimal import Decimal
from io import BytesIO, StringIO

import pytest
import xlsxwriter
from django.core.management import call_command
from django.utils import translation
from python_calamine import CalamineWorkbook

from portal.files import KINDS, read_file, read_records
from portal.files.templates import template
from tests.support.world import EXAMPLES, S1

WIDE = {digit: digit + 0xFEE0 for digit in range(0x30, 0x3A)}
every_kind = pytest.mark.parametrize("kind", KINDS)


def sample(kind):
    return list(csv.reader((EXAMPLES / f"files/{kind}.csv").read_text().splitlines()))


def saved(rows, delimiter=",", encoding="utf-8"):
    text = StringIO()
    csv.writer(text, delimiter=delimiter).writerows(rows)
    return text.getvalue().encode(encoding)


def workbook(rows):
    content = BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        sheet = book.add_worksheet()
        for y, row in enumerate(rows):
            sheet.write_row(y, 0, row)
    return content.getvalue()


def values(kind, content):
    reading = read_file(kind, content, today=date(2025, 5, 8))
    assert reading.errors == []
    return [row.values for row in reading.rows]


def as_typed(column, cell):
    if found := re.fullmatch(r"(\d{4})-0?(\d+)-0?(\d+)", cell):
        return "{}年{}月{}日".format(*found.groups())
    if column.units and cell:
        return f"{Decimal(cell):,.2f}".translate(WIDE)
    if column.name in ("code", "account", "owner", "member"):
        return cell.lstrip("0")
    return (
        cell.swapcase() if column.name in ("contract", "product", "load_in", "pickup", "handover") else cell
    )


@every_kind
def test_a_file_as_people_save_it_gives_the_rows_of_a_clean_one(kind):
    names, *rows = sample(kind)
    columns = [{column.name: column for column in KINDS[kind].columns}[name] for name in names]
    clean = values(kind, saved([names, *rows]))
    assert len(clean) == len(rows)
    header = [column.headers[0] for column in columns]
    typed = [[as_typed(*pair) for pair in zip(columns, row, strict=True)] for row in rows]
    total = ["60" if column.units else "" for column in columns]
    for step, delimiter, encoding in (
        (1, ",", "gbk"),
        (-1, "\t", "utf-16"),
        (-1, ";", "utf-8-sig"),
        (1, "|", "utf-8"),
    ):
        table = [["示例报表"], [], *(row[::step] for row in (header, *typed))]
        table += [
            [""] * len(names),
            ["合计", *total[::step][1:]],
            ["共3条"],
            ["制表人：张三"],
            ["以上数据仅供参考"],
        ]
        assert values(kind, saved(table, delimiter, encoding)) == clean
    exported = [
        [f'="{cell}"' if cell[:1] == "0" else f"'{cell}" if cell[:1] == "-" else cell for cell in row]
        for row in rows
    ]
    assert values(kind, saved([[name.upper() for name in names], *exported])) == clean
    records = [dict(zip(names, row, strict=True)) for row in rows]
    assert [row.values for row in read_records(kind, records).rows] == clean


@every_kind
def test_a_template_keeps_codes_as_text_and_reads_back_in_both_languages(kind):
    names, *rows = sample(kind)
    filled = [
        [dict(zip(names, row, strict=True)).get(c.name, "") for c in KINDS[kind].columns] for row in rows
    ]
    for language in ("en", "zh-hans"):
        with translation.override(language):
            content = template(KINDS[kind])
        (header,) = CalamineWorkbook.from_filelike(BytesIO(content)).get_sheet_by_index(0).to_python()
        assert "".join(header).isascii() == (language == "en")
        assert values(kind, saved([header, *filled])) == values(kind, saved([names, *rows]))
    assert 'numFmtId="49"' in zipfile.ZipFile(BytesIO(content)).read("xl/styles.xml").decode()
    (problem,) = read_file(kind, content).errors
    assert "no rows of data" in str(problem.message)


@pytest.mark.parametrize(
    ("kind", "column", "cell", "cure"),
    [
        ("clients", "code", "1.23E+11", "Format the column as text"),
        ("clients", "code", "", "Fill it in"),
        ("clients", "name", "", "Fill it in"),
        ("clients", "name", "\x1b[32m甲", "not text"),
        ("clients", "kind", "VIP", "individual (个人)"),
        ("holidays", "day", "2027-02-30", "There is no day"),
        ("holidays", "day", "春节", "is not a date"),
        ("deposits", "amount", "NaN", "is not a number"),
        ("deposits", "amount", "-5", "0 or more"),
        ("deposits", "amount", "0.005", "2 decimals"),
        ("deposits", "bank_reference", "2.02505E+17", "lost digits"),
        ("deposits", "kind", "借", "deposit (入金)"),
        ("declarations", "contract", "c", "year and month"),
        ("declarations", "contract", "zz2505", "not in the rulebook"),
        ("declarations", "lots", "2.5", "whole number"),
        ("declarations", "place", "大连一库", "not the name"),
        ("intents", "lots", "0", "1 or more"),
        ("receipts", "product", "gold", "no product"),
        ("receipts", "bonded", "maybe", "yes (是)"),
        ("weights_in", "load_in", "LO000001", "LI000012"),
        ("weights_out", "weighed", "31,5", "is not a number"),
        ("site_weights", "vehicle", "", "Fill it in"),
    ],
)
def test_what_is_ambiguous_is_refused_with_its_row_column_and_cure(kind, column, cell, cure):
    table = sample(kind)
    table[2][table[0].index(column)] = cell
    (problem,) = read_file(kind, saved(table)).errors
    assert (problem.row, problem.column) == (3, column) and cure in str(problem.message)


def test_a_workbooks_numbers_are_codes_only_while_they_have_every_digit():
    table = [["会员号", "金额(万元)", "流水号"], [1, "¥1.25", 250508001], [2, 3, 202505080000000003]]
    reading = read_file("deposits", workbook(table))
    assert [row.values for row in reading.rows] == [
        {"member": "0001", "amount": 12_500, "bank_reference": "250508001", "kind": None}
    ]
    assert [(problem.row, problem.column) for problem in reading.errors] == [(3, "bank_reference")]


def test_a_row_of_two_wrong_words_is_refused_and_not_taken_for_a_note():
    problems = read_file("holidays", "日期,类型\n2027-02-15,休\n春节,休息\n".encode()).errors
    assert [(problem.row, problem.column) for problem in problems] == [(3, "day"), (3, "kind")]


def test_kilograms_become_tonnes_and_a_subtotal_is_no_truck():
    slips = "入库单号,车号,净重(kg)\nLI1,辽B1,31520\nLI1,小计,31520\n"
    assert values("weights_in", slips.encode()) == [
        {"load_in": "LI000001", "vehicle": "辽B1", "weighed": Decimal("31.52")}
    ]


def test_a_name_is_kept_as_written_even_where_it_looks_like_a_total_or_a_formula():
    names = ["Total Energies", "示例（北京）公司", "'=Plus", "Cafe\u0301"]
    table = [["name", "code", "kind"], *([name, f"00010000160{n}", "境内"] for n, name in enumerate(names))]
    assert [row["name"] for row in values("clients", saved(table))] == [*names[:2], "=Plus", "Caf\u00e9"]


def test_a_row_too_many_or_a_byte_too_many_is_refused_by_the_kinds_own_limit():
    header, row = b"account,contract,place,lots\n", f"{S1},c2505,W1,1\n".encode()
    assert len(values("declarations", header + row * 500)) == 500
    for content, limit in (
        (header + row * 501, "500"),
        (header + b"x,y\n" * 9000, "500"),
        (row * 200_000, "4 MB"),
    ):
        (problem,) = read_file("declarations", content).errors
        assert f"limit of {limit}" in str(problem.message)
    (problem,) = read_file("declarations", workbook([[str(n) + "x" * 32_000] for n in range(600)])).errors
    assert "unpacks to more than the limit of 16 MB" in str(problem.message)


def test_check_file_reads_a_higher_apps_kind_and_dates_a_short_code_by_today(tmp_path, capsys):
    (file := tmp_path / "rows.csv").write_text(f"交易编码,合约,仓库,手数\n{S1},ta501,W1（保税）,5.00\n")
    call_command("check_file", "--json", "--today", "2034-12-01", "declarations", str(file))
    assert json.loads(capsys.readouterr().out)["rows"] == [
        {"account": S1, "contract": "TA3501", "place": "W1:bonded", "lots": 5, "bonded": None}
    ]
