"""Text with commas, tabs, semicolons or pipes between its cells."""

import csv
import io
import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import compress, count, islice

from portal.files import limits
from portal.files.columns import Kind
from portal.files.notes import looks_like_data
from portal.files.results import Problem, Unreadable
from portal.files.sheets import Sheet, find_header
from portal.files.statements import OWN_TITLE
from rulebook.text import Text

# The pipe is first because ZCE pads the cells between pipes with tabs.
_DELIMITERS = "|,;\t"
_EXCEL_HINT = re.compile(r"sep=.(?:\r\n|\r|\n)")
_SAMPLE_CHARACTERS = 2**18
_BATCH_ROWS = 1024


def read_delimited(kind: Kind, text: str, allowance: limits.Allowance) -> Sheet:
    # Excel does not show this line, so it has no row number.
    if hint := _EXCEL_HINT.match(text):
        text = text[hint.end() :]
    limits.require_rows(max(text.count("\n"), text.count("\r")))
    delimiter = _delimiter(kind, text, allowance)
    sheet = Sheet(cells_can_shift=True)
    reader = _split(text, delimiter)
    read = 0
    while True:
        batch: list[list[str]] = []
        try:
            batch.extend(islice(reader, _BATCH_ROWS))
        except csv.Error:
            raise _open_quote(read + len(batch) + 1) from None
        if not batch:
            break
        used = list(map(any, batch))
        allowance.take_rows(sum(used))
        allowance.take_cells(sum(map(len, compress(batch, used))))
        sheet.rows += compress(batch, used)
        sheet.numbers += compress(count(read + 1), used)
        read += len(batch)
    if '"' in text:
        _require_closed_quotes(sheet)
    return sheet


def _delimiter(kind: Kind, text: str, allowance: limits.Allowance) -> str:
    """Choose the mark that shows the most of the kind's columns. A statement's positions may be far down."""
    title = OWN_TITLE.search(text) if kind.in_statements else None
    starts = (0, title.start()) if title and title.start() else (0,)
    samples = [text[start : start + _SAMPLE_CHARACTERS] for start in starts]
    return max(
        _DELIMITERS, key=lambda mark: max(_columns_found(kind, one, mark, allowance) for one in samples)
    )


def _split(text: str, delimiter: str) -> Iterator[list[str]]:
    return csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True)


def _columns_found(kind: Kind, sample: str, delimiter: str, allowance: limits.Allowance) -> int:
    rows: list[list[str]] = []
    if delimiter in sample:
        with suppress(csv.Error):
            rows.extend(islice(filter(any, _split(sample, delimiter)), limits.MAX_HEADER_ROW))
    allowance.take_cells(sum(map(len, rows)))
    return len(find_header(kind, rows)[1].indexes)


def _require_closed_quotes(sheet: Sheet) -> None:
    """Refuse a stray quote, which would swallow the rows below it."""
    for number, cells in zip(sheet.numbers, sheet.rows, strict=True):
        text = " ".join(cells)
        if "\n" in text or "\r" in text:
            later_lines = (line for cell in cells for line in cell.splitlines()[1:])
            if any(map(looks_like_data, later_lines)):
                raise _open_quote(number)


def _open_quote(number: int) -> Unreadable:
    message = Text(
        "A cell in this row is too long or takes in the rows below. Close or delete its quotation mark."
    )
    return Unreadable(Problem(message, number))
