"""The terms in which a kind of file is declared."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from typing import Any, NamedTuple

from portal.files.cells import is_blank, refuse_error
from portal.files.results import Problem
from rulebook.calendar import Calendar
from rulebook.errors import Refusal
from rulebook.products import bilingual
from rulebook.text import Text

Factor = int | Decimal
Values = dict[str, Any]
Expand = Callable[[Values], list[Values]]


@dataclass(frozen=True, eq=False)
class Column:
    name: str
    read: Callable[[object], Any]
    # The first is the one that messages suggest. `name` is always a header too.
    headers: tuple[str, ...]
    # Vaguer headers, which count only where the file has none of the above.
    fallback_headers: tuple[str, ...] = ()
    # What other systems call it. These count last, so that adding one changes no file that was read before.
    other_headers: tuple[str, ...] = ()
    # Headers of a column to put in front of a cell that has only digits: 豆一 before 1401.
    prefix_headers: tuple[str, ...] = ()
    # A column of figures lists the units that it may be in, each with the factor that converts it.
    units: Mapping[str, Factor] = field(default_factory=dict)
    # A header that only one publisher uses, with the factor of the unit that it gives this column in.
    implied_units: Mapping[str, Factor] = field(default_factory=dict)
    # Its figures are summed over the rows, so one that is merged down counts more than once.
    adds_up: bool = False
    is_date: bool = False
    # A date that the title may give once for all rows.
    may_be_in_title: bool = False
    # The column may be left out, and its cells empty. Their value is then None.
    optional: bool = False
    # Nearly anything reads as one of its values, so it does not tell data from notes.
    free_text: bool = False
    hint: Text | None = None

    @property
    def title(self) -> Text:
        return bilingual(self.headers[0], self.name)

    @property
    def all_headers(self) -> tuple[tuple[str, ...], ...]:
        return (self.name, *self.headers), self.fallback_headers, self.other_headers, self.prefix_headers

    def value_of(self, cell: object, calendar: Calendar) -> Any:
        refuse_error(cell)
        value = None if self.optional and is_blank(cell) else self.read(cell)
        return value.on(calendar) if isinstance(value, NeedsCalendar) else value


class Form(NamedTuple):
    """Columns in which one row of a file may stand for several rows of its kind."""

    columns: tuple[Column, ...]
    # Gives those rows, or raises a `Refusal` whose `field` is the column to correct.
    expand: Expand


@dataclass(frozen=True, eq=False)
class Kind:
    name: str
    title: Text
    columns: tuple[Column, ...]
    # The column whose date completes a `NeedsDate`. With none, `today` does.
    dated_by: str = ""
    today: date | None = None
    calendar: Calendar = field(default_factory=Calendar)
    # Other sets of columns that a file may have, and what makes rows of the kind's own columns.
    forms: tuple[Form, ...] = ()
    expand: Expand | None = None
    # Columns that together may occur only once.
    unique: tuple[str, ...] = ()
    # Otherwise a row that is repeated exactly counts once.
    refuses_repeats: bool = False
    # A row with a cell that is refused in one of these ways is listed as skipped, and is no error.
    skips: tuple[type[Refusal], ...] = ()
    # Its table may be one section of a broker's statement.
    in_statements: bool = False
    # A zip file may hold several tables, which are read as one.
    joins_files: bool = False
    # Looks at a whole row, and raises a `Refusal` whose `field` is the column to correct.
    check: Callable[[Mapping[str, Any]], None] | None = None
    # Looks at a good row, and gives a warning where a figure is unlikely.
    query: Callable[[Mapping[str, Any]], Problem | None] | None = None
    # Where they are lower than the reader's own limits.
    max_rows: int | None = None
    max_bytes: int | None = None


@dataclass(frozen=True)
class NeedsDate:
    """What a reader gives for a cell whose meaning depends on its row's date."""

    on: Callable[[date | None], Any]


@dataclass(frozen=True)
class NeedsCalendar:
    """What a reader gives for a cell whose meaning depends on which days are trading days."""

    on: Callable[[Calendar], Any]


KINDS: dict[str, Kind] = {}


def register(*kinds: Kind) -> None:
    KINDS.update({kind.name: kind for kind in kinds})
