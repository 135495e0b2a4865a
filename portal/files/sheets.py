"""The shape that every format is brought to, and the search for its header."""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from portal.files.columns import Kind
from portal.files.headers import Layout, read_header, with_second_row
from portal.files.limits import MAX_HEADER_ROW, Allowance, cost_of
from portal.files.notes import texts_of
from rulebook.text import Text


@dataclass
class Sheet:
    """A sheet's rows that hold something. `numbers` has the number that a spreadsheet shows beside each."""

    name: str = ""
    rows: list[list[Any]] = field(default_factory=list)
    numbers: list[int] = field(default_factory=list)
    # In text and in pages, one delimiter or cell too many moves the rest of the row.
    cells_can_shift: bool = False
    # A record of JSON is never a title or a note.
    has_notes: bool = True
    hidden: set[int] = field(default_factory=set)
    # By row number: the cells that are merged with the one above, and the runs of cells merged into one.
    merged_down: dict[int, set[int]] = field(default_factory=dict)
    merged_across: dict[int, list[range]] = field(default_factory=dict)
    # What cannot be known of a sheet in this format.
    caveat: Text | None = None

    def add(self, number: int, cells: list[Any], allowance: Allowance) -> None:
        """Keep a row, unless it is empty. Rows must come in the order of their numbers."""
        if cells.count("") < len(cells):
            allowance.take_rows(1)
            self.rows.append(cells)
            self.numbers.append(number)

    def merge(self, numbers: range, columns: range, allowance: Allowance) -> None:
        """Give the value of a merged range to each row that it spans. It makes no row of its own."""
        first = bisect_left(self.numbers, numbers.start)
        after = bisect_right(self.numbers, numbers.stop - 1)
        left = columns.start
        allowance.take_cells(1)
        if first >= after or self.numbers[first] != numbers.start or left >= len(self.rows[first]):
            return
        if (value := self.rows[first][left]) == "":
            return
        for index in range(first, after):
            number = self.numbers[index]
            cells = self.rows[index]
            allowance.take_cells(4 + cost_of(value) + max(0, left - len(cells)))
            if len(columns) > 1:
                self.merged_across.setdefault(number, []).append(columns)
            if index > first:
                cells.extend([""] * (left + 1 - len(cells)))
                cells[left] = value
                self.merged_down.setdefault(number, set()).add(left)


def find_header(kind: Kind, rows: Sequence[Sequence[object]]) -> tuple[int, Layout]:
    """Find the index and layout of the first complete header, or else of the row that comes nearest."""
    best = 0, Layout(kind.columns)
    for index, cells in enumerate(rows[:MAX_HEADER_ROW]):
        layout = read_header(kind, cells)
        if layout.is_complete:
            return index, layout
        if len(layout.indexes) > len(best[1].indexes):
            best = index, layout
    # Sub-headings may give the columns that the nearest row lacks. The header then ends a row lower.
    below = best[0] + 1
    if best[1].indexes and below < len(rows):
        joined = with_second_row(kind, best[1], texts_of(rows[below]))
        if joined and (layout := read_header(kind, joined)).is_complete:
            return below, layout
    return best
