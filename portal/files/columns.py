"""The terms in which a kind of file is declared."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from typing import Any

from portal.files.cells import is_blank
from rulebook.products import bilingual
from rulebook.text import Text

Factor = int | Decimal


@dataclass(frozen=True, eq=False)
class Column:
    name: str
    read: Callable[[object], Any]
    # The first is the one that messages suggest. `name` is always a header too.
    headers: tuple[str, ...]
    # Vaguer headers, which count only where the file has none of the above.
    fallback_headers: tuple[str, ...] = ()
    # Headers of a column to put in front of a cell that has only digits: 豆一 before 1401.
    prefix_headers: tuple[str, ...] = ()
    # A column of figures lists the units that it may be in, each with the factor that converts it.
    units: Mapping[str, Factor] = field(default_factory=dict)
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

    def value_of(self, cell: object) -> Any:
        return None if self.optional and is_blank(cell) else self.read(cell)


@dataclass(frozen=True, eq=False)
class Kind:
    name: str
    title: Text
    columns: tuple[Column, ...]
    # The column whose date completes a `NeedsDate`. With none, `today` does.
    dated_by: str = ""
    today: date | None = None
    # Columns that together may occur only once.
    unique: tuple[str, ...] = ()
    # Otherwise a row that is repeated exactly counts once.
    refuses_repeats: bool = False
    skips_unknown_products: bool = False
    # Looks at a whole row, and raises a `Refusal` whose `field` is the column to correct.
    check: Callable[[Mapping[str, Any]], None] | None = None
    # Where they are lower than the reader's own limits.
    max_rows: int | None = None
    max_bytes: int | None = None


@dataclass(frozen=True)
class NeedsDate:
    """What a reader gives for a cell whose meaning depends on its row's date."""

    on: Callable[[date | None], Any]


KINDS: dict[str, Kind] = {}


def register(*kinds: Kind) -> None:
    KINDS.update({kind.name: kind for kind in kinds})
