"""Walks down a sheet: its title, its header, and then data, totals, notes and repeated headers."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

from portal.files import limits, row_types
from portal.files.cells import is_error, shown
from portal.files.collecting import Collector
from portal.files.columns import Column, Factor
from portal.files.headers import Layout, header_problems, read_header, with_second_row
from portal.files.notes import Note, dates_in, is_ruler, texts_of
from portal.files.results import Problem, Reading, Row, Unreadable
from portal.files.rows import Refusals, RowReader
from portal.files.sheets import Sheet
from portal.files.units import noted_factors
from rulebook.errors import Refusal
from rulebook.text import Text

_ROWS_BETWEEN_REPORTS = 4096


@dataclass
class _Section:
    """A header and the good rows under it. Files that were joined end to end have several."""

    number: int
    reader: RowReader
    rows: list[Row] = field(default_factory=list)
    # The values of its columns of units.
    units: set[object] = field(default_factory=set)


class Table:
    def __init__(
        self, collector: Collector, sheet: Sheet, other_notes: Sequence[Note], allowance: limits.Allowance
    ) -> None:
        self._kind = collector.kind
        self._sheet = sheet
        self._allowance = allowance
        self._collector = collector
        self._errors = collector.reading.errors
        self._sections: list[_Section] = []
        self._notes = list(other_notes)
        self._notes_since_data: list[Note] = []
        self._indexes = iter(range(0))

    def read(self, header_index: int, layout: Layout, report: Callable[[float], None]) -> Reading:
        rows = self._sheet.rows
        numbers = self._sheet.numbers
        self._read_title(header_index, layout)
        self._indexes = iter(range(header_index + 1, len(rows)))
        section = self._open_section(header_index, layout)
        can_shift = self._sheet.cells_can_shift
        is_merged = bool(self._sheet.merged_down or self._sheet.merged_across)
        for index in self._indexes:
            cells = rows[index]
            number = numbers[index]
            reader = section.reader
            if not index % _ROWS_BETWEEN_REPORTS:
                report(index / len(rows))
            values, refusals = reader.read(cells)
            if refusals and not (
                self._collector.skipped_for(refusals) and row_types.is_data(reader, refusals)
            ):
                if not self._allowance.takes_odd_row():
                    self._errors.append(limits.given_up(number))
                    break
                if not self._is_bad_data(index, refusals):
                    section = self._sections[-1]
                    continue
            if self._notes_since_data:
                self._require_same_title_date(section)
            is_wide = can_shift and len(cells) > reader.layout.width
            if is_wide and row_types.is_shifted(reader, cells, self._usual_width):
                shifted = Text(
                    "The row has more cells than the header. "
                    "Put quotes around a value with a comma, like “1,200”, or give every column a header."
                )
                self._errors.append(Problem(shifted, number))
            elif refusals:
                self._collector.refuse(number, refusals)
            elif not is_merged or self._merges_are_clear(reader.layout, number, cells):
                section.rows.append(Row(number, values))
                if reader.layout.day_index is not None and (day := reader.day_of(cells)):
                    self._collector.reading.row_days[number] = day
                if reader.layout.unit_indexes:
                    section.units.update(cells[at] for at in reader.layout.unit_indexes if at < len(cells))
        return self._finish()

    def _read_title(self, header_index: int, layout: Layout) -> None:
        reader = RowReader(self._kind, layout, {})
        for number, cells in zip(self._sheet.numbers, self._sheet.rows[:header_index], strict=False):
            texts = texts_of(cells)
            refusals = reader.read(cells)[1]
            if row_types.is_data(reader, refusals) and not row_types.is_total(reader, texts, refusals):
                message = Text("This row of data is above the header. Move the header to the top.")
                self._errors.append(Problem(message, number))
            else:
                self._add_note(number, texts)
        days = dates_in(self._notes_since_data)
        if len(days) == 1 and not any(column.may_be_in_title for column in layout.columns):
            self._collector.reading.row_days[0] = days.pop()

    def _add_note(self, number: int, texts: Sequence[str]) -> None:
        note = Note(number, " ".join(filter(None, texts)))
        self._notes.append(note)
        self._notes_since_data.append(note)

    def _open_section(self, index: int, layout: Layout) -> _Section:
        index, layout = self._with_rows_below(index, layout)
        number = self._sheet.numbers[index]
        if layout.problems:
            raise Unreadable(*self._errors, *(replace(one, row=number or None) for one in layout.problems))
        self._collector.ignore(layout.ignored)
        in_title = [c for c in layout.columns if c.may_be_in_title and c.name not in layout.indexes]
        given = {column.name: self._title_date(column, number) for column in in_title}
        self._notes_since_data = []
        earlier = self._sections[-1].reader if self._sections else None
        # A header at the top of every page keeps the cells that have been read already.
        if not earlier or (earlier.layout, earlier.given) != (layout, given):
            self._sections.append(_Section(number, RowReader(self._kind, layout, given)))
        return self._sections[-1]

    def _with_rows_below(self, index: int, layout: Layout) -> tuple[int, Layout]:
        """Take up to two rows of units or translations into the header. The index is that of its last row."""
        for below in range(index + 1, min(index + 4, len(self._sheet.rows))):
            texts = texts_of(self._sheet.rows[below])
            if is_ruler([text for text in texts if text]):
                continue
            joined = with_second_row(self._kind, layout, texts)
            if joined is None or not (longer := read_header(self._kind, joined)).is_complete:
                break
            for _ in range(below - index):
                next(self._indexes)
            index = below
            layout = longer
        return index, layout

    def _title_date(self, column: Column, number: int) -> object:
        dates = dates_in(self._notes_since_data)
        if len(dates) == 1:
            return dates.pop()
        if not dates and self._sections and column.name in self._sections[-1].reader.given:
            return self._sections[-1].reader.given[column.name]
        message = (
            Text(
                "There is no column {name} ({header}), and the title does not give exactly one date. "
                "Add the column.",
                name=column.name,
                header=column.headers[0],
            )
            if self._sheet.has_notes
            else Text(
                "The file has no date. Add a field “{name}” to each row, or once beside the list of rows.",
                name=column.name,
            )
        )
        raise Unreadable(*self._errors, Problem(message, number or None, column.name))

    def _require_same_title_date(self, section: _Section) -> None:
        for name, day in section.reader.given.items():
            for note in self._notes_since_data:
                if dates_in([note]) - {day}:
                    message = Text("This row gives another date than the title. Repeat the header under it.")
                    self._errors.append(Problem(message, note.number, name))
        self._notes_since_data = []

    def _is_bad_data(self, index: int, refusals: Refusals) -> bool:
        """Deal with a row that did not read, if it is blank, a total, a note or another header."""
        number = self._sheet.numbers[index]
        cells = self._sheet.rows[index]
        reader = self._sections[-1].reader
        texts = texts_of(cells)
        if not any(texts):
            return not self._sheet.has_notes
        if row_types.is_total(reader, texts, refusals):
            return False
        if row_types.is_data(reader, refusals) or not self._sheet.has_notes:
            return True
        if any(is_error(texts[at]) for at in reader.layout.indexes.values() if at < len(texts)):
            return True
        layout = read_header(self._kind, cells)
        if layout.is_complete:
            self._open_section(index, layout)
        elif layout.trade_header:
            raise Unreadable(*self._errors, *header_problems(layout, number))
        elif row_types.is_note(reader, texts, refusals):
            self._add_note(number, texts)
        else:
            return True
        return False

    def _merges_are_clear(self, layout: Layout, number: int, cells: Sequence[object]) -> bool:
        """Refuse a cell that spans columns, and query a quantity that spans rows."""
        for column in layout.columns:
            at = layout.indexes.get(column.name, -1)
            spans = self._sheet.merged_across.get(number, ())
            # A workbook may keep a value under the merge, which nobody can see.
            if any(at in span[1:] for span in spans):
                across = Text("This cell is merged with the one to its left. Unmerge them, and fill in each.")
                self._errors.append(Problem(across, number, column.name))
                return False
            if column.adds_up and at in self._sheet.merged_down.get(number, ()):
                down = Text(
                    "This cell is merged with the one above, so “{value}” counts again for this row.",
                    value=shown(cells[at]).removesuffix(".0"),
                )
                self._collector.reading.warnings.append(Problem(down, number, column.name))
        return True

    @cached_property
    def _usual_width(self) -> int:
        return Counter(len(cells) for cells in self._sheet.rows if len(cells) > 1).most_common(1)[0][0]

    def _finish(self) -> Reading:
        notes = "\n".join(dict.fromkeys(note.text for note in self._notes))
        known: dict[object, dict[str, Factor]] = {}
        for section in self._sections:
            layout = section.reader.layout
            try:
                if (shape := (layout.headers, frozenset(section.units))) not in known:
                    self._allowance.take_cells(len(notes) // 8 if known else 0)
                    known[shape] = factors_of(layout, notes, section.units)
            except Refusal as refusal:
                raise Unreadable(
                    *self._errors, Problem(refusal.text, section.number or None, refusal.field)
                ) from None
            self._collector.accept(section.rows, layout, known[shape])
        reading = self._collector.finish()
        if hidden := self._sheet.hidden:
            reading.hidden_rows = sorted({row.number for row in reading.rows} & hidden)
        if self._sheet.caveat:
            reading.warnings.append(Problem(self._sheet.caveat))
        return reading


def factors_of(layout: Layout, notes: str, units: Iterable[object]) -> dict[str, Factor]:
    """Find what converts each column to its standard unit, by its header, the notes and a column of units."""
    factors = {}
    cells = "\n".join(sorted(texts_of(units)))
    for column in layout.columns:
        if not column.units or column.name not in layout.indexes:
            continue
        header = layout.headers[layout.indexes[column.name]]
        found = noted_factors(column, header, layout.ignored, notes, cells)
        found |= {layout.factors[column.name]} if column.name in layout.factors else set()
        if len(found) > 1:
            message = Text(
                "The file gives more than one unit for {header}. "
                "Keep the right one in the header, and delete the note.",
                header=column.headers[0],
            )
            raise Refusal(message, field=column.name)
        if found:
            factors[column.name] = found.pop()
    return factors
