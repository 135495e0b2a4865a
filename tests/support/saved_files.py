"""Tables saved in each format that the portal reads, and short ways to look at what was read."""

import csv
import io
import json
import zipfile
from datetime import date

import xlsxwriter
import xlwt

from portal.files import read_file

TODAY = date(2025, 5, 8)


def read(kind, content, **more):
    return read_file(kind, content.encode() if isinstance(content, str) else content, today=TODAY, **more)


def column(reading, name):
    assert reading.errors == []
    return [str(row.values[name]) for row in reading.rows]


def places(problems):
    return [(problem.row, problem.column) for problem in problems]


def message(reading):
    (problem,) = reading.errors
    return str(problem.message)


def as_csv(rows):
    text = io.StringIO()
    csv.writer(text).writerows(rows)
    return text.getvalue().encode()


def as_page(rows):
    return ("<table>" + "".join("<tr><td>" + "<td>".join(map(str, row)) for row in rows)).encode()


def as_json(rows):
    return json.dumps({"data": [dict(zip(rows[0], row, strict=True)) for row in rows[1:]]}).encode()


def as_xlsx(rows, edit=None):
    """`edit` is given the workbook and the sheet."""
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        book.set_properties({"created": date(2025, 5, 8)})
        sheet = book.add_worksheet()
        for index, cells in enumerate(rows):
            sheet.write_row(index, 0, cells)
        if edit:
            edit(book, sheet)
    return content.getvalue()


def as_xls(rows, edit=None):
    """`edit` is given the sheet."""
    content, book = io.BytesIO(), xlwt.Workbook(encoding="utf-8")
    sheet = book.add_sheet("Sheet1", cell_overwrite_ok=True)
    for y, cells in enumerate(rows):
        for x, cell in enumerate(cells):
            sheet.write(y, x, cell)
    if edit:
        edit(sheet)
    book.save(content)
    return content.getvalue()


def as_zip(files, method=zipfile.ZIP_DEFLATED):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for name, data in files.items():
            archive.writestr(zipfile.ZipInfo(name), data, method)
    return content.getvalue()


def parts_of(workbook):
    with zipfile.ZipFile(io.BytesIO(workbook)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def with_xml(workbook, old, new, part="xl/worksheets/sheet1.xml"):
    """The workbook as another program might have written it."""
    parts = parts_of(workbook)
    assert old.encode() in parts[part]
    return as_zip(parts | {part: parts[part].replace(old.encode(), new.encode())})
