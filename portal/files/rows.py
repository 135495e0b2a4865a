"""Turns the cells of one row into values."""

from collections.abc import Callable, Mapping, Sequence
from datetime import date
from decimal import Decimal
from functools import partial
from typing import Any

from portal.files.cells import read_date, read_text
from portal.files.columns import Kind, NeedsDate, Values
from portal.files.headers import Layout
from rulebook.errors import Refusal

Refusals = dict[str, Refusal]
_UNFINISHED = (Refusal, NeedsDate)


class _Answers(dict[object, Any]):
    """The value, or the refusal, of each distinct cell of a column. Most cells repeat."""

    def __init__(self, read: Callable[[Any], Any]) -> None:
        self._read = read

    def __missing__(self, cell: object) -> Any:
        try:
            answer = self._read(cell)
        except Refusal as refusal:
            answer = refusal.with_traceback(None)
        self[cell] = answer
        return answer


class RowReader:
    """Reads the rows under one header. `given` holds the values that the title gives for all of them."""

    def __init__(self, kind: Kind, layout: Layout, given: Mapping[str, Any]) -> None:
        self.kind = kind
        self.layout = layout
        self.given = dict(given)
        self._start = dict.fromkeys(column.name for column in layout.columns) | self.given
        self._plan = [
            (
                column.name,
                layout.indexes[column.name],
                _Answers(partial(column.value_of, calendar=kind.calendar)),
            )
            for column in layout.columns
            if column.name in layout.indexes
        ]
        self._joins = [(layout.indexes[name], prefix) for name, prefix in layout.prefixes.items()]
        self._needed = 1 + max([*layout.indexes.values(), *layout.prefixes.values()], default=0)
        self._joined = _Answers(_join)
        self._days = _Answers(read_date)
        self._dated = _Answers(lambda pair: pair[0].on(pair[1]))

    def read(self, cells: Sequence[object]) -> tuple[Values, Refusals]:
        if self._joins or len(cells) < self._needed:
            cells = self._completed(cells)
        values = self._start.copy()
        finished = True
        for name, index, answers in self._plan:
            value = values[name] = answers[cells[index]]
            if isinstance(value, _UNFINISHED):
                finished = False
        return (values, {}) if finished else self._finish(values)

    def day_of(self, cells: Sequence[object]) -> date | None:
        """Give the day that the row has in a column which is not read."""
        at = self.layout.day_index
        day = self._days[cells[at]] if at is not None and at < len(cells) else None
        return day if isinstance(day, date) else None

    def _completed(self, cells: Sequence[object]) -> list[object]:
        completed = [*cells, *[""] * (self._needed - len(cells))]
        for index, prefix in self._joins:
            completed[index] = self._joined[completed[prefix], completed[index]]
        return completed

    def _finish(self, answers: Values) -> tuple[Values, Refusals]:
        day = answers[self.kind.dated_by] if self.kind.dated_by else self.kind.today
        values: Values = {}
        refusals: Refusals = {}
        for name, answer in answers.items():
            if isinstance(answer, NeedsDate) and (isinstance(day, date) or not self.kind.dated_by):
                answer = self._dated[answer, day]
            if isinstance(answer, Refusal):
                refusals[name] = answer
            elif not isinstance(answer, NeedsDate):
                values[name] = answer
        return values, refusals


def _join(pair: tuple[object, object]) -> object:
    prefix, cell = pair
    try:
        digits = read_text(cell)
        return read_text(prefix) + digits if digits.isdigit() else cell
    except Refusal:
        return cell


def as_cell(value: object) -> object:
    """Give a JSON value as something that can be cached. `True` must not be taken for 1."""
    if isinstance(value, list | dict | set):
        return "[…]"
    if isinstance(value, bool) or (isinstance(value, Decimal) and not value.is_finite()):
        return str(value)
    return "" if value is None else value
