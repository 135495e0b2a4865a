"""The two ways in: a file, and the records of an API call."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from datetime import date
from typing import Any

from portal.files import limits, statements, workbooks
from portal.files.archives import Archive, damaged, is_zip
from portal.files.cells import shown
from portal.files.collecting import Collector
from portal.files.columns import KINDS, Kind
from portal.files.decoding import decode
from portal.files.delimited import read_delimited
from portal.files.headers import Layout, expected_headers, header_problems, read_header
from portal.files.html_tables import is_html, read_html
from portal.files.json_tables import is_json, read_json
from portal.files.notes import Note, texts_of
from portal.files.results import NoTable, Problem, Reading, Row, Unreadable
from portal.files.rows import RowReader, as_cell
from portal.files.sheets import Sheet, find_header
from portal.files.tables import Table, factors_of
from rulebook.calendar import Calendar
from rulebook.errors import Refusal
from rulebook.text import Text

Report = Callable[[float], None]
_PUBLISHED = Calendar()
# Files of these types may come in a zip file beside the tables.
_DOCUMENT = re.compile(r"\.(?:pdf|docx?|md|png|jpe?g|url)$|^(?:readme|license)|说明", re.IGNORECASE)
_MOST_SHAPES = 1_000


def report_nothing(share: float) -> None:
    pass


def measure(kind: str, content: bytes) -> int:
    """Give the unpacked size. What is plainly over a limit raises `Unreadable`, before any cell is read."""
    limits.require_bytes(KINDS[kind], len(content))
    if is_zip(content):
        size = Archive(content).unpacked_bytes
        limits.Allowance(KINDS[kind], len(content)).take_unpacked(size)
        return size
    if not workbooks.is_xls(content):
        limits.require_rows(content.count(b"\n"))
    return len(content)


def read_file(
    kind: str,
    content: bytes,
    *,
    today: date | None = None,
    calendar: Calendar = _PUBLISHED,
    report: Report = report_nothing,
) -> Reading:
    """Read a file of any supported format. Whatever is wrong with it is in `errors`.

    `today` gives the decade of a three-digit contract in a row with no date, and `calendar` the trading day of
    a night session. `report` hears the share read.
    """
    declared = replace(KINDS[kind], today=today, calendar=calendar)
    allowance = limits.Allowance(declared, len(content))
    try:
        measure(kind, content)
        if is_zip(content) and not workbooks.is_workbook(archive := Archive(content)):
            reading = _read_archive(declared, archive, allowance, report)
        else:
            reading = _read_table(Collector(declared), content, allowance, report)
        limits.require_data_rows(declared, len(reading.rows))
    except Unreadable as unreadable:
        return Reading(errors=unreadable.problems)
    return _with_data(declared, reading)


def _read_archive(kind: Kind, archive: Archive, allowance: limits.Allowance, report: Report) -> Reading:
    """Read every file in a zip. Where there are several, each message names its own."""
    allowance.take_unpacked(archive.unpacked_bytes)
    files = list(archive.files())
    tables = [(name, content) for name, content in files if len(files) == 1 or not _DOCUMENT.search(name)]
    if len(tables) > 1 and not kind.joins_files:
        message = Text(
            "The zip file holds both “{first}” and “{second}”. Send one table at a time.",
            first=shown(tables[0][0]),
            second=shown(tables[1][0]),
        )
        raise Unreadable(Problem(message))
    whole = Reading()
    if len(tables) < len(files):
        others = ", ".join(shown(name) for name, _ in files if _DOCUMENT.search(name))
        whole.warnings.append(
            Problem(Text("These files of the zip file were not read: {files}.", files=others))
        )
    first_rows: dict[tuple[object, ...], Row] = {}
    for done, (name, content) in enumerate(tables):
        report(done / len(tables))
        try:
            collector = Collector(kind, first_rows=first_rows)
            part = _read_table(collector, content, allowance, report if len(tables) == 1 else report_nothing)
        except NoTable as unreadable:
            part = Reading(errors=unreadable.problems)
        except Unreadable as unreadable:
            whole.extend(Reading(errors=unreadable.problems), shown(name) if len(tables) > 1 else "")
            break
        whole.extend(part, shown(name) if len(tables) > 1 else "")
    return whole


def _sheets(kind: Kind, content: bytes, allowance: limits.Allowance) -> list[Sheet]:
    if workbooks.is_xls(content):
        return workbooks.unpack(content, len(content), allowance)
    if is_zip(content):
        if not workbooks.is_workbook(archive := Archive(content)):
            raise damaged()
        allowance.take_unpacked(archive.unpacked_bytes)
        return workbooks.read_zipped(archive, content, allowance)
    text = decode(content)
    if is_json(text):
        return read_json(kind, text, allowance)
    return [read_html(text, allowance) if is_html(text) else read_delimited(kind, text, allowance)]


def _read_table(collector: Collector, content: bytes, allowance: limits.Allowance, report: Report) -> Reading:
    kind = collector.kind
    given = _sheets(kind, content, allowance)
    sheets = [statements.own_rows(kind, sheet) for sheet in given] if kind.in_statements else given
    found = [(sheet, *find_header(kind, sheet.rows)) for sheet in sheets]
    tables = [(sheet, index, layout) for sheet, index, layout in found if layout.is_complete]
    if not tables:
        raise _no_header(kind, sheets, given)
    # A sheet with a header and nothing else is an unused template.
    filled = [(s, i, layout) for s, i, layout in tables if any(any(texts_of(row)) for row in s.rows[i + 1 :])]
    sheet, index, layout = (filled or tables)[0]
    others = [other for other in sheets if other is not sheet]
    rivals = [s for s, _, _ in filled[1:]] or [s for s in others if _continues(kind, layout, s)]
    if rivals:
        message = Text(
            "The sheets “{first}” and “{second}” both have data. Keep the rows on one sheet.",
            first=shown(sheet.name),
            second=shown(rivals[0].name),
        )
        raise Unreadable(Problem(message))
    # A wider row of another sheet belongs to a table of its own, whose units are not ours.
    beside = (row for s in others for row in s.rows[: limits.MAX_HEADER_ROW] if len(row) - row.count("") <= 3)
    notes = [Note(0, " ".join(texts_of(cells))) for cells in beside]
    return Table(collector, sheet, notes, allowance).read(index, layout, report)


def _continues(kind: Kind, layout: Layout, sheet: Sheet) -> bool:
    """Tell whether a sheet goes on with the table, without a header of its own."""
    reader = RowReader(kind, layout, {})
    rows = sheet.rows[: limits.MAX_HEADER_ROW]
    return any(not reader.read(cells)[1] for cells in rows) and not find_header(kind, rows)[1].trade_header


def _no_header(kind: Kind, own: Sequence[Sheet], given: Sequence[Sheet]) -> NoTable:
    """Explain why no header was found. `own` are the sheets without a statement's other sections."""
    for sheets in (own, given) if own is not given else (own,):
        found = [(sheet, *find_header(kind, sheet.rows)) for sheet in sheets if sheet.rows]
        for sheet, index, layout in sorted(found, key=lambda one: -len(one[2].indexes))[:1]:
            number = sheet.numbers[index] or None
            if layout.is_complete:
                trades = Text(
                    "The title says that this table lists trades. Send the positions that are still open."
                )
                return NoTable(Problem(trades, number))
            if len(layout.indexes) >= min(2, len(kind.columns) - 1):
                return NoTable(*header_problems(layout, number))
    message = Text(
        "There is no header in the first {limit} rows. "
        "Above the data, put a row with these columns: {columns}.",
        limit=limits.MAX_HEADER_ROW,
        columns=expected_headers(kind),
    )
    return NoTable(Problem(message))


def _with_data(kind: Kind, reading: Reading) -> Reading:
    if not (reading.rows or reading.skipped or reading.errors):
        message = Text(
            "There are no rows of data. Each row needs: {columns}.", columns=expected_headers(kind)
        )
        reading.errors.append(Problem(message))
    return reading


def read_records(
    kind: str,
    records: Sequence[Mapping[str, Any]],
    *,
    today: date | None = None,
    calendar: Calendar = _PUBLISHED,
    report: Report = report_nothing,
) -> Reading:
    """Read JSON objects whose keys are headers. Every record is data: none is a title or a total."""
    collector = Collector(replace(KINDS[kind], today=today, calendar=calendar))
    try:
        limits.require_data_rows(collector.kind, len(records))
        _read_records(collector, records, report)
    except Unreadable as unreadable:
        return Reading(errors=[*collector.reading.errors, *unreadable.problems])
    return _with_data(collector.kind, collector.finish())


def _read_records(collector: Collector, records: Sequence[Mapping[str, Any]], report: Report) -> None:
    kind = collector.kind
    errors = collector.reading.errors
    readers: dict[tuple[str, ...], RowReader] = {}
    for number, record in enumerate(records, 1):
        if not number % 4096:
            report(number / len(records))
        if len(errors) > limits.MAX_PROBLEMS or len(readers) > _MOST_SHAPES:
            raise Unreadable(limits.given_up(number))
        if not isinstance(record, Mapping):
            message = Text("Each row must be an object with: {columns}.", columns=expected_headers(kind))
            errors.append(Problem(message, number))
            continue
        keys = tuple(record)
        if keys not in readers:
            readers[keys] = _record_reader(kind, keys)
            collector.ignore(readers[keys].layout.ignored)
        reader = readers[keys]
        layout = reader.layout
        if layout.problems or layout.trade_header:
            errors.extend(
                replace(one, row=number) for one in layout.problems or header_problems(layout, number)
            )
            continue
        cells = [as_cell(value) for value in record.values()]
        values, refusals = reader.read(cells)
        if refusals:
            collector.refuse(number, refusals)
            continue
        if layout.day_index is not None and (day := reader.day_of(cells)):
            collector.reading.row_days[number] = day
        try:
            units = {cells[index] for index in layout.unit_indexes}
            collector.accept(
                [Row(number, values)], layout, factors_of(layout, "", units) if units else layout.factors
            )
        except Refusal as refusal:
            collector.refuse(number, {refusal.field: refusal})


def _record_reader(kind: Kind, keys: tuple[str, ...]) -> RowReader:
    """Make a reader of records with these keys. A key that is absent reads as an empty cell."""
    present = read_header(kind, keys)
    absent = [column.name for column in present.columns if column.name not in present.indexes]
    return RowReader(kind, read_header(kind, [*keys, *absent]), {})
