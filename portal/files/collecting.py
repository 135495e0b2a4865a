"""Gathers rows into a `Reading`, with the checks that need more than one cell."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from portal.files import limits
from portal.files.cells import NUMBER_LIMIT, shown
from portal.files.columns import Factor, Kind, Values
from portal.files.headers import Layout
from portal.files.results import Problem, Reading, Row
from portal.files.rows import Refusals
from rulebook.errors import Refusal
from rulebook.text import Text, trimmed

_MOST_IGNORED = 200


@dataclass
class Collector:
    kind: Kind
    reading: Reading = field(default_factory=Reading)
    # The files of one archive share this.
    first_rows: dict[tuple[object, ...], Row] = field(default_factory=dict)
    _expanded: int = 0

    def skipped_for(self, refusals: Refusals) -> str | None:
        """Name the column whose value makes this a row that the kind passes over."""
        return next((name for name, one in refusals.items() if isinstance(one, self.kind.skips)), None)

    def refuse(self, number: int, refusals: Refusals) -> None:
        if name := self.skipped_for(refusals):
            self.reading.skipped.append(Problem(refusals[name].text, number, name))
        else:
            self.reading.errors.extend(Problem(one.text, number, name) for name, one in refusals.items())

    def ignore(self, headers: Iterable[str]) -> None:
        named = dict.fromkeys([*self.reading.ignored_columns, *map(shown, headers)])
        self.reading.ignored_columns = list(named)[:_MOST_IGNORED]

    def accept(self, rows: Iterable[Row], layout: Layout, factors: Mapping[str, Factor]) -> None:
        """Take rows whose cells are all good. `factors` convert columns to their standard units."""
        kind = self.kind
        implied = {name: factor for name, factor in layout.implied.items() if name not in factors}
        factors = {name: factor for name, factor in factors.items() if factor != 1}
        if not (factors or layout.expand or kind.check or kind.query or kind.unique):
            self.reading.rows.extend(rows)
            return
        for row in rows:
            try:
                _convert(row.values, factors)
                if not layout.expand:
                    self._take(row, implied)
                    continue
                for values in layout.expand(row.values):
                    self._expanded += 1
                    limits.require_data_rows(kind, self._expanded)
                    self._take(Row(row.number, values), implied)
            except Refusal as refusal:
                self.refuse(row.number, {refusal.field: refusal})

    def _take(self, row: Row, implied: Mapping[str, Factor]) -> None:
        if self.kind.check:
            try:
                self.kind.check(row.values)
            except Refusal:
                if not implied:
                    raise
                # Someone may have converted the figures already, so they are first tried as they stand.
                _convert(row.values, implied)
                self.kind.check(row.values)
        if self._is_new(row):
            self.reading.rows.append(row)
            if self.kind.query and (doubt := self.kind.query(row.values)):
                self.reading.warnings.append(Problem(doubt.message, row.number, doubt.column))

    def _is_new(self, row: Row) -> bool:
        if not self.kind.unique:
            return True
        identity = tuple(row.values[name] for name in self.kind.unique)
        first = self.first_rows.setdefault(identity, row)
        if first is not row and first.values != row.values:
            message = Text(
                "Rows {first} and {second} give different figures for {subject}. Delete the wrong one.",
                first=str(first.number),
                second=str(row.number),
                subject=" ".join(map(str, identity)),
            )
            raise Refusal(message, field=self.kind.unique[-1])
        if first is not row and self.kind.refuses_repeats:
            message = Text("This row repeats row {first}. Delete one of them.", first=str(first.number))
            raise Refusal(message, field=self.kind.unique[-1])
        return first is row

    def finish(self) -> Reading:
        self.reading.errors.sort(key=lambda problem: problem.row or 0)
        return self.reading


def _convert(values: Values, factors: Mapping[str, Factor]) -> None:
    for name, factor in factors.items():
        if values[name] is None:
            continue
        values[name] = trimmed(values[name] * factor)
        if values[name] >= NUMBER_LIMIT:
            message = Text(
                "“{value}” is too large. It must be under {limit}.", value=values[name], limit=NUMBER_LIMIT
            )
            raise Refusal(message, field=name)
