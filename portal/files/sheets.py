"""The shape that every format is brought to, and the search for its header."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from portal.files.columns import Kind
from portal.files.headers import Layout, read_header
from portal.files.limits import MAX_HEADER_ROW

_WIDEST_HEADER = 1024


@dataclass(frozen=True)
class Sheet:
    rows: Sequence[Sequence[object]]
    name: str = ""
    # In text and in pages, one delimiter or cell too many moves the rest of the row.
    cells_can_shift: bool = False


def find_header(kind: Kind, rows: Iterable[Sequence[object]]) -> tuple[int, Layout]:
    """The number and layout of the first complete header, or else of the row that comes nearest."""
    best = 0, Layout(0, 0)
    for number, cells in zip(range(1, MAX_HEADER_ROW + 1), rows, strict=False):
        layout = read_header(kind, cells[:_WIDEST_HEADER], number)
        if not layout.missing(kind):
            return number, layout
        if len(layout.indexes) > len(best[1].indexes):
            best = number, layout
    return best
