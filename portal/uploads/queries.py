"""What a preview asks its reader to look at. A query never stops a file from loading."""

from collections import Counter
from collections.abc import Iterable, Iterator
from typing import Any

from portal.files import Problem, Reading
from portal.uploads.importers import Importer
from rulebook.text import Text

# Of each sort, so that many of one sort never crowd out another.
MAX_QUERIES = 2_000


def of_file(importer: Importer, reading: Reading) -> list[dict[str, Any]]:
    """The importer's queries and the reader's, as a preview stores them."""
    found = [*importer.warnings, *reading.warnings, *_other_days(importer, reading), *_unseen(reading)]
    return [stored(problem) for problem in _bounded(found)]


def stored(problem: Problem) -> dict[str, Any]:
    return {"row": problem.row, "column": problem.column, "message": problem.message.to_json()}


def _other_days(importer: Importer, reading: Reading) -> Iterator[Problem]:
    if not (day := importer.counts_for()):
        return
    for row, dated in reading.row_days.items():
        if dated != day:
            of_row = Text("This row is dated {dated}, but it counts for {day}.", dated=dated, day=day)
            of_all = Text("The file is dated {dated}, but it counts for {day}.", dated=dated, day=day)
            yield Problem(of_row, row) if row else Problem(of_all)


def _unseen(reading: Reading) -> Iterator[Problem]:
    hidden = Text("This row is hidden in the spreadsheet, but it counts like any other.")
    yield from (Problem(hidden, row) for row in reading.hidden_rows)
    if reading.ignored_columns:
        yield Problem(
            Text("These columns are ignored: {columns}.", columns=", ".join(reading.ignored_columns))
        )


def _bounded(found: Iterable[Problem]) -> Iterator[Problem]:
    seen: Counter[str] = Counter()
    for problem in found:
        seen[problem.message.template] += 1
        if seen[problem.message.template] <= MAX_QUERIES:
            yield problem
    if more := sum(max(count - MAX_QUERIES, 0) for count in seen.values()):
        yield Problem(Text("And {more} more.", more=more))
