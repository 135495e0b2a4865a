"""The terms in which a kind of file is declared."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from datetime import date
from typing import Any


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
    units: Mapping[str, int] = field(default_factory=dict)
    # A date that the title may give once for all rows.
    may_be_in_title: bool = False


@dataclass(frozen=True, eq=False)
class Kind:
    columns: tuple[Column, ...]
    # The column whose date completes a `NeedsDate`.
    dated_by: str = ""
    # Columns that together may occur only once.
    unique: tuple[str, ...] = ()
    skips_unknown_products: bool = False
    # Looks at a whole row, and raises a `Refusal` whose `field` is the column to correct.
    check: Callable[[Mapping[str, Any]], None] | None = None


@dataclass(frozen=True)
class NeedsDate:
    """What a reader gives for a cell whose meaning depends on its row's date."""

    on: Callable[[date], Any]
