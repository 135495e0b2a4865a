"""How large a file may be."""

from portal.files.columns import Kind
from portal.files.results import Problem, Unreadable
from rulebook.text import Text

MEGABYTE = 2**20
MAX_BYTES = 128 * MEGABYTE
MAX_UNPACKED_BYTES = 512 * MEGABYTE
MAX_ROWS = 2_000_000
MAX_CELLS = 30_000_000
MAX_HEADER_ROW = 200
MAX_PROBLEMS = 100_000
# No value is this long, so the rest of a workbook's cell is dropped.
LONGEST_CELL = 4096
# As in a spreadsheet.
MAX_COLUMNS = 2**14
_CELLS_PER_ROW = 256


def most_bytes(kind: Kind) -> int:
    return kind.max_bytes or MAX_BYTES


def most_rows(kind: Kind) -> int:
    return kind.max_rows or MAX_ROWS


def require_bytes(kind: Kind, count: int) -> None:
    if count > most_bytes(kind):
        message = Text("The file is larger than the limit of {limit} MB.", limit=most_bytes(kind) // MEGABYTE)
        raise Unreadable(Problem(message))


def require_rows(count: int, limit: int | None = None) -> None:
    if count > (limit := limit or MAX_ROWS):
        raise Unreadable(Problem(Text("There are more rows than the limit of {limit}.", limit=limit)))


def require_data_rows(kind: Kind, count: int) -> None:
    if count > most_rows(kind):
        message = Text(
            "There are more rows than the limit of {limit}. Split the file.", limit=most_rows(kind)
        )
        raise Unreadable(Problem(message))


def require_columns(count: int) -> None:
    if count > MAX_COLUMNS:
        raise _too_many_cells(MAX_COLUMNS)


def _too_many_cells(limit: int) -> Unreadable:
    message = Text(
        "There are more cells than the limit of {limit}. Delete the columns that are not needed.", limit=limit
    )
    return Unreadable(Problem(message))


def given_up(number: int) -> Problem:
    message = Text("Too many rows are wrong or are not data, so the file was not read from this row on.")
    return Problem(message, number)


def cost_of(value: object) -> int:
    """Count what a value costs. A long text counts as further cells wherever it stands."""
    return len(value) // 32 if isinstance(value, str) else 0


class Allowance:
    """What one file may expand to, by its kind's limits and its own size. Each part is taken before it is made.

    The shares of the size are several times what real files need, so they stop only a small file that would
    cost as much as a large one.
    """

    def __init__(self, kind: Kind, file_bytes: int) -> None:
        self._kind = kind
        self._most_bytes = min(MAX_UNPACKED_BYTES, 4 * most_bytes(kind))
        self._likely_bytes = 4 * MEGABYTE + 60 * file_bytes
        widest = _CELLS_PER_ROW * (2 * most_rows(kind) + MAX_HEADER_ROW)
        self._most_cells = min(MAX_CELLS, widest, 1_000_000 + 8 * file_bytes)
        self._likely_rows = 100_000 + file_bytes // 2
        self._odd_rows_left = 10_000 + file_bytes // 20
        self._bytes = self._rows = self._cells = 0

    def take_unpacked(self, count: int) -> None:
        self._bytes += count
        for limit in (self._most_bytes, self._likely_bytes):
            if self._bytes > limit:
                message = Text(
                    "The file unpacks to more than the limit of {limit} MB. Send the table as CSV.",
                    limit=limit // MEGABYTE,
                )
                raise Unreadable(Problem(message))

    def take_rows(self, count: int) -> None:
        self._rows += count
        require_rows(self._rows, min(MAX_ROWS, self._likely_rows))
        # Half of the rows may yet prove to be subtotals.
        require_data_rows(self._kind, (self._rows - MAX_HEADER_ROW) // 2)

    def take_cells(self, count: int) -> None:
        self._cells += count
        self.require_room(0)

    def require_room(self, cells: int) -> None:
        if self._cells + cells > self._most_cells:
            raise _too_many_cells(self._most_cells)

    def takes_odd_row(self) -> bool:
        """Tell whether there is room for another row that did not read. Telling what such a row is takes long."""
        self._odd_rows_left -= 1
        return self._odd_rows_left >= 0
