"""Gathers rows into a `Reading`, with the checks that need more than one cell."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from portal.files.cells import NUMBER_LIMIT
from portal.files.columns import Factor, Kind
from portal.files.results import Problem, Reading, Row
from portal.files.rows import Refusals, Values
from rulebook.errors import Refusal, UnknownProduct
from rulebook.text import Text, trimmed


@dataclass
class Collector:
    kind: Kind
    reading: Reading = field(default_factory=Reading)
    _first_rows: dict[tuple[object, ...], Row] = field(default_factory=dict)

    def refuse(self, number: int, refusals: Refusals) -> None:
        problems = {name: Problem(refusal.text, number, name) for name, refusal in refusals.items()}
        unknown = [name for name, refusal in refusals.items() if isinstance(refusal, UnknownProduct)]
        if unknown and self.kind.skips_unknown_products:
            self.reading.skipped.append(problems[unknown[0]])
        else:
            self.reading.errors.extend(problems.values())

    def accept(self, rows: Iterable[Row], factors: Mapping[str, Factor]) -> None:
        """Take rows whose cells are all good. `factors` convert columns to their standard units."""
        factors = {name: factor for name, factor in factors.items() if factor != 1}
        if not (factors or self.kind.check or self.kind.unique):
            self.reading.rows.extend(rows)
            return
        for row in rows:
            try:
                _convert(row.values, factors)
                if self.kind.check:
                    self.kind.check(row.values)
                if self._is_new(row):
                    self.reading.rows.append(row)
            except Refusal as refusal:
                self.refuse(row.number, {refusal.field: refusal})

    def _is_new(self, row: Row) -> bool:
        if not self.kind.unique:
            return True
        identity = tuple(row.values[name] for name in self.kind.unique)
        first = self._first_rows.setdefault(identity, row)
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
