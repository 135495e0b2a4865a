"""Downloads that Excel opens with codes intact and no cell that can run as a formula."""

import csv
import re
from collections.abc import Iterable, Iterator, Sequence
from datetime import date, datetime
from decimal import Decimal
from functools import cache
from io import TextIOWrapper
from tempfile import TemporaryFile
from typing import IO, Any

import xlsxwriter
from django.http import FileResponse

from portal.core.rules import provisional_note
from portal.files.cells import plain
from portal.web.downloads import private_file
from rulebook.calendar import BEIJING
from rulebook.text import trimmed

Rows = Iterable[Sequence[Any]]
SHEET_ROWS = 2**20
_EXCEL_DIGITS = 15
_WIDEST = 60
# Text that Excel would take for a number, a date or a time.
_NUMBER_LIKE = re.compile(r"[\s(]*[¥$.]?\d[\d\s.,/:%eE+)-]*")


def _cell(value: Any) -> Any:
    """Turn a value into a number that Excel can hold, a date, a time in Beijing, text, or None."""
    if type(value) in (int, Decimal):
        fits = len(Decimal(trimmed(Decimal(value))).as_tuple().digits) <= _EXCEL_DIGITS
        return value if fits else f"{Decimal(value):f}"
    if isinstance(value, datetime):
        return value.astimezone(BEIJING)
    return value if value is None or isinstance(value, date) else str(value)


def _pattern(value: date | Decimal | int) -> str:
    if isinstance(value, date):
        return "yyyy-mm-dd hh:mm" if isinstance(value, datetime) else "yyyy-mm-dd"
    decimals = max(-int(Decimal(value).as_tuple().exponent), 0)
    return "#,##0" + ("." + "0" * decimals if decimals else "")


def _write_xlsx(file: IO[bytes], rows: Rows, heading_rows: Sequence[int]) -> None:
    with xlsxwriter.Workbook(file, {"constant_memory": True, "remove_timezone": True}) as book:
        sheet = book.add_worksheet()
        bold = book.add_format({"bold": True})
        styled = cache(lambda pattern: book.add_format({"num_format": pattern}))
        widths: dict[int, int] = {}
        if tuple(heading_rows) == (0,):
            sheet.freeze_panes(1, 0)
        for index, row in enumerate(rows):
            y = index % SHEET_ROWS
            if index and not y:
                sheet = book.add_worksheet()
            for x, value in enumerate(map(_cell, row)):
                if isinstance(value, str):
                    # The text format keeps a cell from becoming a formula or a number when it is edited.
                    sheet.write_string(y, x, value, bold if index in heading_rows else styled("@"))
                    widths[x] = max(widths.get(x, 0), len(value.encode("gb18030")))
                elif value is not None:
                    sheet.write(y, x, value, styled(_pattern(value)))
                    widths[x] = max(widths.get(x, 0), 16)
        for one in book.worksheets():
            for x, width in widths.items():
                one.set_column(x, x, min(width + 2, _WIDEST))


def _csv_cell(value: Any) -> str:
    if value is None:
        return ""
    if isinstance(value, date):
        return f"{value:%Y-%m-%d %H:%M}" if isinstance(value, datetime) else value.isoformat()
    if not isinstance(value, str):
        return f"{Decimal(value):f}"
    if plain(value).startswith(("=", "+", "-", "@")) or value.startswith(("\t", "\r", "\n")):
        return f"'{value}"
    # A tab after it keeps a code as text, with its zeros. The usual ="…" would be a formula.
    return f"{value}\t" if _NUMBER_LIKE.fullmatch(value) else value


def _write_csv(file: IO[bytes], rows: Rows) -> None:
    # Without the byte-order mark, Excel reads the file as GBK.
    text = TextIOWrapper(file, "utf-8-sig", newline="")
    csv.writer(text, quoting=csv.QUOTE_ALL).writerows([_csv_cell(_cell(one)) for one in row] for row in rows)
    text.detach()


def _with_provisional_note(rows: Rows) -> Iterator[Sequence[Any]]:
    years: set[int] = set()
    for row in rows:
        years.update(_cell(one).year for one in row if isinstance(one, date))
        yield row
    if note := provisional_note(years):
        yield [note]


def spreadsheet(form: str, name: str, rows: Rows, *, heading_rows: Sequence[int] = (0,)) -> FileResponse:
    """Make a download of the rows: CSV where `form` is `csv`, and otherwise xlsx."""
    file = TemporaryFile()  # noqa: SIM115 (the response closes it)
    rows = _with_provisional_note(rows)
    if form == "csv":
        _write_csv(file, rows)
    else:
        _write_xlsx(file, rows, heading_rows)
    file.seek(0)
    return private_file(file, f"{name}.{'csv' if form == 'csv' else 'xlsx'}")
