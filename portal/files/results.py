"""What reading a file gives back."""

from dataclasses import dataclass, field
from datetime import date
from typing import Any

from rulebook.text import Text


@dataclass(frozen=True)
class Problem:
    """`column` is the column's English name, whatever the file calls it."""

    message: Text
    row: int | None = None
    column: str | None = None


@dataclass(frozen=True, slots=True)
class Row:
    """`number` is the one that a spreadsheet shows beside the row."""

    number: int
    values: dict[str, Any]


@dataclass
class Reading:
    """While there are `errors`, `rows` is only a part of the file and must not be stored."""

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


class Unreadable(Exception):
    """The file as a whole cannot be read."""

    def __init__(self, *problems: Problem) -> None:
        super().__init__(*problems)
        self.problems = list(problems)
