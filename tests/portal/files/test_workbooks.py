"""What a spreadsheet shows is what is read: errors, merged cells, percentages, dates and hidden rows."""

import json
from datetime import date

import pytest
import xlwt
from django.core.management import call_command

from tests.support.saved_files import (
    as_csv,
    as_page,
    as_xls,
    as_xlsx,
    as_zip,
    column,
    message,
    parts_of,
    places,
    read,
    with_xml,
)

INTENTS = [["account", "contract", "first", "second", "lots"], ["000300000021", "m2509", "W3", "W4", 7]]
RECEIPTS = [
    ["owner", "product", "place", "lots", "bonded", "brand_premium"],
    *([f"00030000002{n}", "i", "W3", 100 * n, "", ""] for n in (1, 2, 3)),
]
SLIPS = [["pickup", "vehicle", "weighed", "moisture"], ["PU000004", "鲁B7", 31, 0.0725]]
ERRORS = ["#N/A", "#REF!", "#DIV/0!", "#VALUE!", "#NAME?", "#NUM!", "#NULL!"]


@pytest.mark.parametrize("error", [*ERRORS, "#SPILL!", "#CALC!", "#GETTING_DATA", "Err:502", "#####"])
def test_an_error_value_is_refused_even_where_any_text_or_none_would_do(error):
    in_xlsx = with_xml(as_xlsx(INTENTS), '<c r="E2"><v>7</v>', f'<c r="E2" t="e"><v>{error}</v>')
    assert places(read("intents", in_xlsx).errors) == [(2, "lots")]
    clients = [["code", "name", "kind"], ["000300000021", error, "境内"]]
    assert places(read("clients", as_csv(clients)).errors) == [(2, "name")]


def test_an_error_value_in_an_xls_is_refused():
    reading = read("intents", as_xls(INTENTS, lambda sheet: sheet.row(1).set_cell_error(4, "#REF!")))
    assert places(reading.errors) == [(2, "lots")] and "#REF!" in message(reading)


def test_a_row_of_errors_is_no_comment_and_an_error_in_an_ignored_column_is_harmless():
    assert {row for row, _ in places(read("intents", as_csv([*INTENTS, ["#N/A"] * 5])).errors)} == {3}
    assert column(read("intents", as_csv([[*INTENTS[0], "x"], [*INTENTS[1], "#N/A"]])), "lots") == ["7"]


def test_a_formula_is_empty_only_if_its_saved_result_is():
    def with_formula(cell):
        return read("intents", with_xml(as_xlsx(INTENTS), '<c r="E2"><v>7</v>', cell))

    assert "no saved result" in message(with_formula('<c r="E2"><f>3+4</f><v/>'))
    assert column(with_formula('<c r="E2" t="str"><f>""</f><v></v>'), "lots") == ["None"]
    assert column(with_formula('<c r="E2"><f>3+4</f><v>7</v>'), "lots") == ["7"]


def test_a_cell_merged_down_holds_for_its_rows_and_no_others():
    def in_xlsx(_, sheet):
        sheet.merge_range("E2:E3", "保税")
        sheet.merge_range("F3:F900", -15)

    def in_xls(sheet):
        sheet.write_merge(1, 2, 4, 4, "保税")
        sheet.write_merge(2, 899, 5, 5, -15)

    for content in (as_xlsx(RECEIPTS, in_xlsx), as_xls(RECEIPTS, in_xls)):
        reading = read("receipts", content)
        assert column(reading, "bonded") == ["True", "True", "None"]
        assert column(reading, "brand_premium") == ["None", "-15", "-15"]
        assert reading.warnings == []


def test_lots_that_are_merged_down_are_queried():
    reading = read("receipts", as_xlsx(RECEIPTS, lambda _, sheet: sheet.merge_range("D2:D3", 100)))
    assert (column(reading, "lots"), places(reading.warnings)) == (["100", "100", "300"], [(3, "lots")])


def test_a_cell_merged_across_two_columns_is_refused():
    page = as_page(INTENTS).replace(b"<td>W3<td>W4", b"<td colspan=2>W3")
    for content in (page, as_xlsx(INTENTS, lambda _, sheet: sheet.merge_range("C2:D2", "W3"))):
        assert places(read("intents", content).errors) == [(2, "second")]


def test_a_row_of_a_page_that_is_two_rows_high_counts_once():
    page = (
        as_page(RECEIPTS[:1]) + as_page(RECEIPTS[1:2]).replace(b"<td>", b"<td rowspan=2>")[7:] + b"<tr></tr>"
    )
    assert column(read("receipts", page), "lots") == ["100"]


@pytest.mark.parametrize(
    ("number_format", "moisture"), [(10, "7.25"), ("0%", "7.25"), ("[Red]0.0%", "7.25"), ('0.0"%"', "0.5")]
)
def test_a_percentage_is_read_as_it_is_shown(number_format, moisture):
    def edit(book, sheet):
        sheet.write(
            "D2", 0.5 if moisture == "0.5" else 0.0725, book.add_format({"num_format": number_format})
        )

    reading = read("weights_out", as_xlsx(SLIPS, edit))
    assert column(reading, "moisture") == [moisture]
    assert places(reading.warnings) == ([(2, "moisture")] if moisture == "0.5" else [])


def test_a_percentage_in_an_xls_or_in_text_is_read_and_is_no_number_of_lots():
    style = xlwt.easyxf(num_format_str="0.00%")
    in_xls = as_xls(SLIPS, lambda sheet: sheet.write(1, 3, 0.0725, style))
    for content in (in_xls, as_csv([SLIPS[0], [*SLIPS[1][:3], "7.25 ％"]])):
        assert column(read("weights_out", content), "moisture") == ["7.25"]
    lots = as_xlsx(INTENTS, lambda book, sheet: sheet.write("E2", 1, book.add_format({"num_format": 9})))
    assert places(read("intents", lots).errors) == [(2, "lots")]


@pytest.mark.parametrize("number_format", [14, 31, 'yyyy"年"m"月"d"日"', "[$-F800]dddd\\,\\ mmmm\\ dd"])
def test_a_date_cell_is_read_in_any_format_and_either_epoch(number_format):
    def edit(book, sheet):
        sheet.write("A2", 46_000, book.add_format({"num_format": number_format}))

    content = as_xlsx([["day", "kind"], ["", "休"]], edit)
    assert column(read("holidays", content), "day") == ["2025-12-09"]
    from_1904 = with_xml(content, "<workbookPr", '<workbookPr date1904="1"', "xl/workbook.xml")
    assert column(read("holidays", from_1904), "day") == ["2029-12-10"]


def test_a_date_cell_of_an_xls_is_read():
    style = xlwt.easyxf(num_format_str="yyyy/m/d")
    content = as_xls([["day", "kind"], ["", "休"]], lambda sheet: sheet.write(1, 0, date(2031, 10, 1), style))
    assert column(read("holidays", content), "day") == ["2031-10-01"]


def test_a_sheet_with_prefixes_rich_text_and_no_references_is_read():
    def cell(*runs):
        text = "".join(f"<x:r><x:t>{run}</x:t></x:r>" for run in runs)
        return f'<x:c t="inlineStr"><x:is>{text}<x:rPh><x:t>?</x:t></x:rPh></x:is></x:c>'

    rows = [cell("day") + "<x:c/>" + cell("ki", "nd"), cell("2031-", "10-01_x000D_") + "<x:c/>" + cell("休")]
    sheet = "".join(f"<x:row>\n{row}\n</x:row>" for row in rows)
    xml = f'<x:worksheet xmlns:x="urn:x"><x:sheetData>{sheet}</x:sheetData></x:worksheet>'
    content = as_zip(parts_of(as_xlsx([])) | {"xl/worksheets/sheet1.xml": xml})
    assert column(read("holidays", content), "day") == ["2031-10-01"]


def test_hidden_rows_are_read_and_pointed_out():
    def hide(sheet):
        sheet.row(2).hidden = True

    for content in (
        as_xlsx(RECEIPTS, lambda _, sheet: [sheet.set_row(y, options={"hidden": True}) for y in (2, 8)]),
        as_xls(RECEIPTS, hide),
        as_page(RECEIPTS).replace(b"<tr><td>000300000022", b"<tr style='display: none'><td>000300000022"),
    ):
        reading = read("receipts", content)
        assert (column(reading, "lots"), reading.hidden_rows) == (["100", "200", "300"], [3])


def test_an_ods_is_read_with_a_warning():
    rows = "".join(
        "<table:table-row>"
        + "".join(f'<table:table-cell office:value-type="string" office:string-value="{c}"/>' for c in row)
        + "</table:table-row>"
        for row in INTENTS
    )
    parts = {
        "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
        "META-INF/manifest.xml": "<manifest:manifest/>",
        "content.xml": f'<office:spreadsheet><table:table table:name="A">{rows}</table:table></office:spreadsheet>',
    }
    reading = read("intents", as_zip(parts))
    assert column(reading, "lots") == ["7"] and "xlsx" in str(reading.warnings[0].message)


def test_check_file_names_ignored_columns_hidden_rows_and_warnings(tmp_path, capsys):
    rows = [[*SLIPS[0], "司机"], [*SLIPS[1][:3], 0.07, "王"]]
    (file := tmp_path / "slips").write_bytes(as_xlsx(rows, lambda _, sheet: sheet.set_row(1, 0)))
    call_command("check_file", "--json", "weights_out", str(file))
    answer = json.loads(capsys.readouterr().out)
    assert (answer["ignored_columns"], answer["hidden_rows"]) == (["司机"], [2])
    assert [(one["row"], one["column"]) for one in answer["warnings"]] == [(2, "moisture")]
    call_command("check_file", "weights_out", str(file))
    printed = capsys.readouterr().out
    assert "Columns not read: 司机" in printed and "Hidden rows, read: 2" in printed and "write 7." in printed
