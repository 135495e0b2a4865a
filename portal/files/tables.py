"""Walks down a sheet: its title, its header, and then data, totals, notes and repeated headers."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from portal.files import row_types
from portal.files.collecting import Collector
from portal.files.columns import Column, Factor, Kind
from portal.files.headers import Layout, read_header
from portal.files.notes import Note, dates_in, noted_factors, texts_of
from portal.files.results import Problem, Reading, Row, Unreadable
from portal.files.rows import Refusals, RowReader
from portal.files.sheets import Sheet
from rulebook.errors import Refusal
from rulebook.text import Text

_ROWS_BETWEEN_REPORTS = 4096


@dataclass
class _Section:
    """A header and the good rows under it. Files that were joined end to end have several."""

    number: int
    reader: RowReader
    rows: list[Row] = field(default_factory=list)


class Table:
    def __init__(self, kind: Kind, sheet: Sheet, other_notes: Sequence[Note]) -> None:
        self._kind = kind
        self._sheet = sheet
        self._collector = Collector(kind)
        self._errors = self._collector.reading.errors
        self._sections: list[_Section] = []
        self._notes = list(other_notes)
        self._notes_since_data: list[Note] = []

    def read(self, header_number: int, layout: Layout, report: Callable[[float], None]) -> Reading:
        self._read_title(header_number, layout)
        section = self._open_section(header_number, layout)
        can_shift = self._sheet.cells_can_shift
        for number, cells in enumerate(self._sheet.rows[header_number:], header_number + 1):
            if not number % _ROWS_BETWEEN_REPORTS:
                report(number / len(self._sheet.rows))
            if not cells:
                continue
            values, refusals = section.reader.read(cells)
            if refusals and not self._is_bad_data(number, cells, refusals):
                section = self._sections[-1]
                continue
            if self._notes_since_data:
                self._require_same_title_date(section)
            if can_shift and len(cells) > section.reader.layout.width and self._is_shifted(section, cells):
                shifted = Text(
                    "The row has more cells than the header. "
                    "Put quotes around a value with a comma, like “1,200”, or give every column a header."
                )
                self._errors.append(Problem(shifted, number))
            elif refusals:
                self._collector.refuse(number, refusals)
            else:
                section.rows.append(Row(number, values))
        return self._finish()

    def _read_title(self, header_number: int, layout: Layout) -> None:
        reader = RowReader(self._kind, layout, {})
        for number, cells in enumerate(self._sheet.rows[: header_number - 1], 1):
            texts, refusals = texts_of(cells), reader.read(cells)[1]
            if row_types.is_data(reader, refusals) and not row_types.is_total(reader, texts, refusals):
                message = Text("This row of data is above the header. Move the header to the top.")
                self._errors.append(Problem(message, number))
            else:
                self._add_note(number, texts)

    def _add_note(self, number: int, texts: Sequence[str]) -> None:
        note = Note(number, " ".join(filter(None, texts)))
        self._notes.append(note)
        self._notes_since_data.append(note)

    def _open_section(self, number: int, layout: Layout) -> _Section:
        if layout.problems:
            raise Unreadable(*self._errors, *layout.problems)
        in_title = [c for c in self._kind.columns if c.may_be_in_title and c.name not in layout.indexes]
        given = {column.name: self._title_date(column, number) for column in in_title}
        self._notes_since_data = []
        earlier = self._sections[-1].reader if self._sections else None
        # A header at the top of every page keeps the cells that have been read already.
        same = earlier and (earlier.layout, earlier.given) == (layout, given)
        if not same:
            self._sections.append(_Section(number, RowReader(self._kind, layout, given)))
        return self._sections[-1]

    def _title_date(self, column: Column, number: int) -> object:
        dates = dates_in(self._notes_since_data)
        if len(dates) == 1:
            return dates.pop()
        if not dates and self._sections and column.name in self._sections[-1].reader.given:
            return self._sections[-1].reader.given[column.name]
        message = Text(
            "There is no column {name} ({header}), and the title does not give exactly one date. "
            "Add the column.",
            name=column.name,
            header=column.headers[0],
        )
        raise Unreadable(*self._errors, Problem(message, number, column.name))

    def _require_same_title_date(self, section: _Section) -> None:
        for name, day in section.reader.given.items():
            for note in self._notes_since_data:
                if dates_in([note]) - {day}:
                    message = Text("This row gives another date than the title. Repeat the header under it.")
                    self._errors.append(Problem(message, note.number, name))
        self._notes_since_data = []

    def _is_bad_data(self, number: int, cells: Sequence[object], refusals: Refusals) -> bool:
        """Deal with a row that did not read, if it is blank, a total, a note or another header."""
        reader, texts = self._sections[-1].reader, texts_of(cells)
        if not any(texts) or row_types.is_total(reader, texts, refusals):
            return False
        if row_types.is_data(reader, refusals):
            return True
        layout = read_header(self._kind, cells, number)
        if not layout.missing(self._kind):
            self._open_section(number, layout)
        elif row_types.is_note(reader, texts, refusals):
            self._add_note(number, texts)
        else:
            return True
        return False

    @cached_property
    def _usual_width(self) -> int:
        return Counter(len(cells) for cells in self._sheet.rows if len(cells) > 1).most_common(1)[0][0]

    def _is_shifted(self, section: _Section, cells: Sequence[object]) -> bool:
        return row_types.is_shifted(section.reader, cells, self._usual_width)

    def _finish(self) -> Reading:
        noted = {column: noted_factors(column, self._notes) for column in self._kind.columns}
        for section in self._sections:
            try:
                factors = {c.name: _factor(c, section.reader.layout, found) for c, found in noted.items()}
            except Refusal as refusal:
                self._collector.refuse(section.number, {refusal.field: refusal})
            else:
                self._collector.accept(section.rows, factors)
        return self._collector.finish()


def _factor(column: Column, layout: Layout, noted: set[Factor]) -> Factor:
    factors = noted | {layout.factors[column.name]} if column.name in layout.factors else noted
    if len(factors) > 1:
        message = Text(
            "The file gives more than one unit for {header}. "
            "Keep the right one in the header, and delete the note.",
            header=column.headers[0],
        )
        raise Refusal(message, field=column.name)
    return next(iter(factors), 1)
