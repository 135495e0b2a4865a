"""Text with commas, tabs, semicolons or pipes between its cells."""

import csv
import io
import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice

from portal.files import limits
from portal.files.columns import Kind
from portal.files.notes import looks_like_data
from portal.files.results import Problem, Unreadable
from portal.files.sheets import Sheet, find_header
from rulebook.text import Text

# The pipe is first because ZCE pads the cells between pipes with tabs.
_DELIMITERS = "|,;\t"
_EXCEL_HINT = re.compile(r"sep=.(?:\r\n|\r|\n)")
_SAMPLE_CHARACTERS = 2**18


def read_delimited(kind: Kind, text: str) -> Sheet:
    # Excel does not show this line, so it has no row number.
    if hint := _EXCEL_HINT.match(text):
        text = text[hint.end() :]
    limits.require_rows(max(text.count("\n"), text.count("\r")))
    delimiter = max(_DELIMITERS, key=lambda mark: _columns_found(kind, text[:_SAMPLE_CHARACTERS], mark))
    limits.require_cells(text.count(delimiter))
    rows: list[list[str]] = []
    try:
        rows.extend(_split(text, delimiter))
    except csv.Error:
        raise _open_quote(len(rows) + 1) from None
    if '"' in text:
        _require_closed_quotes(rows)
    return Sheet(rows, cells_can_shift=True)


def _split(text: str, delimiter: str) -> Iterator[list[str]]:
    return csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True)


def _columns_found(kind: Kind, sample: str, delimiter: str) -> int:
    rows: list[list[str]] = []
    if delimiter in sample:
        with suppress(csv.Error):
            rows.extend(islice(_split(sample, delimiter), limits.MAX_HEADER_ROW))
    return len(find_header(kind, rows)[1].indexes)


def _require_closed_quotes(rows: list[list[str]]) -> None:
    """A stray quote in a remark would swallow the rows below it."""
    for number, cells in enumerate(rows, 1):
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
