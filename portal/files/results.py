"""What reading a file gives back."""

from dataclasses import dataclass, field, replace
from datetime import date
from typing import Any

from rulebook.text import Text


@dataclass(frozen=True)
class Problem:
    """Something wrong with a file. `column` is the column's English name, whatever the file calls it."""

    message: Text
    row: int | None = None
    column: str | None = None


@dataclass(frozen=True, slots=True)
class Row:
    """A row's values. `number` is the one that a spreadsheet shows beside it."""

    number: int
    values: dict[str, Any]


@dataclass
class Reading:
    """What was read from a file. While there are `errors`, `rows` is only a part and must not be stored."""

    rows: list[Row] = field(default_factory=list)
    skipped: list[Problem] = field(default_factory=list)
    errors: list[Problem] = field(default_factory=list)
    # The headers, as the file writes them, of columns that were not read.
    ignored_columns: list[str] = field(default_factory=list)
    # The numbers of rows that were read although the spreadsheet hides them.
    hidden_rows: list[int] = field(default_factory=list)
    # The day that the file gives a row in a column that is not read, by row number. Row 0 is the title.
    row_days: dict[int, date] = field(default_factory=dict)
    # Figures that could be right but are unlikely. They do not stop the file from loading.
    warnings: list[Problem] = field(default_factory=list)

    def extend(self, part: "Reading", file: str) -> None:
        """Add what was read from one file of an archive. With a name, each message says which file."""

        def named(problem: Problem) -> Problem:
            message = Text("In {file}: {message}", file=file, message=problem.message)
            return replace(problem, message=message) if file else problem

        self.rows += part.rows
        self.skipped += map(named, part.skipped)
        self.errors += map(named, part.errors)
        self.warnings += map(named, part.warnings)
        self.row_days |= part.row_days
        self.hidden_rows += part.hidden_rows
        self.ignored_columns = list(dict.fromkeys(self.ignored_columns + part.ignored_columns))


class Unreadable(Exception):
    """The file as a whole cannot be read."""

    def __init__(self, *problems: Problem) -> None:
        super().__init__(*problems)
        self.problems = list(problems)


class NoTable(Unreadable):
    """The file could be opened, but has no header of this kind."""
