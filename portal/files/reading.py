"""The two ways in: a file, and the records of an API call."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from datetime import date
from typing import Any

from portal.files import limits
from portal.files.cells import shown
from portal.files.collecting import Collector
from portal.files.columns import KINDS, Kind
from portal.files.decoding import decode
from portal.files.delimited import read_delimited
from portal.files.headers import Layout, expected_headers, missing_column, read_header
from portal.files.notes import Note, texts_of
from portal.files.pages import is_page, read_page
from portal.files.results import Problem, Reading, Row, Unreadable
from portal.files.rows import RowReader, as_cell
from portal.files.sheets import Sheet, find_header
from portal.files.tables import Table
from portal.files.workbooks import is_workbook, read_workbook, unpacked_bytes
from rulebook.text import Text

Report = Callable[[float], None]


def _unheard(share: float) -> None:
    pass


def measure(kind: str, content: bytes) -> int:
    """The unpacked size. What is plainly over a limit raises `Unreadable`, before any cell is read."""
    limits.require_bytes(KINDS[kind], len(content))
    if not is_workbook(content):
        limits.require_rows(content.count(b"\n"))
        return len(content)
    size = unpacked_bytes(content)
    limits.require_unpacked_bytes(KINDS[kind], size)
    return size


def read_file(kind: str, content: bytes, *, today: date | None = None, report: Report = _unheard) -> Reading:
    """Read a file of any supported format. Whatever is wrong with it is in `errors`.

    `today` gives the decade of a three-digit contract in a row with no date. `report` hears the share read.
    """
    declared = replace(KINDS[kind], today=today)
    try:
        measure(kind, content)
        reading = _read_sheets(declared, _sheets(declared, content), report)
        limits.require_data_rows(declared, len(reading.rows))
    except Unreadable as unreadable:
        return Reading(errors=unreadable.problems)
    return reading


def _sheets(kind: Kind, content: bytes) -> list[Sheet]:
    if is_workbook(content):
        return read_workbook(content)
    text = decode(content)
    return [read_page(text) if is_page(text) else read_delimited(kind, text)]


def _read_sheets(kind: Kind, sheets: Sequence[Sheet], report: Report) -> Reading:
    if kind.max_rows:
        # Half of the rows may yet prove to be subtotals.
        used = sum(any(cells) for sheet in sheets for cells in sheet.rows)
        limits.require_data_rows(kind, (used - limits.MAX_HEADER_ROW) // 2)
    found = [(sheet, *find_header(kind, sheet.rows)) for sheet in sheets]
    tables = [(sheet, number, layout) for sheet, number, layout in found if not layout.missing(kind)]
    if not tables:
        raise _no_header(kind, [(number, layout) for _, number, layout in found])
    # A sheet with a header and nothing else is an unused template.
    filled = [(s, n, layout) for s, n, layout in tables if any(any(texts_of(cells)) for cells in s.rows[n:])]
    sheet, number, layout = (filled or tables)[0]
    others = [other for other in sheets if other is not sheet]
    rivals = [s for s, _, _ in filled[1:]] or [s for s in others if _continues(kind, layout, s)]
    if rivals:
        message = Text(
            "The sheets “{first}” and “{second}” both have data. Keep the rows on one sheet.",
            first=shown(sheet.name),
            second=shown(rivals[0].name),
        )
        raise Unreadable(Problem(message))
    notes = [Note(0, " ".join(texts_of(cells))) for s in others for cells in s.rows[: limits.MAX_HEADER_ROW]]
    return _with_data(kind, Table(kind, sheet, notes).read(number, layout, report))


def _continues(kind: Kind, layout: Layout, sheet: Sheet) -> bool:
    """Whether a sheet goes on with the table, without a header of its own."""
    reader = RowReader(kind, layout, {})
    return any(not reader.read(cells)[1] for cells in sheet.rows[: limits.MAX_HEADER_ROW])


def _no_header(kind: Kind, nearest: Sequence[tuple[int, Layout]]) -> Unreadable:
    number, layout = max(nearest, key=lambda found: len(found[1].indexes), default=(0, Layout(0, 0)))
    if len(layout.indexes) >= min(2, len(kind.columns) - 1):
        return Unreadable(*(missing_column(column, number) for column in layout.missing(kind)))
    message = Text(
        "There is no header in the first {limit} rows. "
        "Above the data, put a row with these columns: {columns}.",
        limit=limits.MAX_HEADER_ROW,
        columns=expected_headers(kind),
    )
    return Unreadable(Problem(message))


def _with_data(kind: Kind, reading: Reading) -> Reading:
    if not (reading.rows or reading.skipped or reading.errors):
        message = Text(
            "There are no rows of data. Each row needs: {columns}.", columns=expected_headers(kind)
        )
        reading.errors.append(Problem(message))
    return reading


def read_records(
    kind: str, records: Sequence[Mapping[str, Any]], *, today: date | None = None, report: Report = _unheard
) -> Reading:
    """Read JSON objects whose keys are headers. Every record is data: none is a title or a total."""
    declared = replace(KINDS[kind], today=today)
    try:
        limits.require_data_rows(declared, len(records))
    except Unreadable as unreadable:
        return Reading(errors=unreadable.problems)
    collector = Collector(declared)
    readers: dict[tuple[str, ...], RowReader] = {}
    for number, record in enumerate(records, 1):
        if not number % 4096:
            report(number / len(records))
        if not isinstance(record, Mapping):
            message = Text("Each row must be an object with: {columns}.", columns=expected_headers(declared))
            collector.reading.errors.append(Problem(message, number))
            continue
        keys = tuple(record)
        reader = readers.get(keys) or readers.setdefault(keys, _record_reader(declared, keys))
        if problems := reader.layout.problems:
            collector.reading.errors.extend(Problem(p.message, number, p.column) for p in problems)
            continue
        values, refusals = reader.read([as_cell(value) for value in record.values()])
        if refusals:
            collector.refuse(number, refusals)
        else:
            collector.accept([Row(number, values)], reader.layout.factors)
    return _with_data(declared, collector.finish())


def _record_reader(kind: Kind, keys: tuple[str, ...]) -> RowReader:
    """A key that is absent reads as an empty cell."""
    present = read_header(kind, keys, 0).indexes
    absent = [column.name for column in kind.columns if column.name not in present]
    return RowReader(kind, read_header(kind, [*keys, *absent], 0), {})
