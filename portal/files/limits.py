"""How large a file may be."""

from portal.files.results import Problem, Unreadable
from rulebook.text import Text

MEGABYTE = 2**20
MAX_BYTES = 128 * MEGABYTE
MAX_UNPACKED_BYTES = 512 * MEGABYTE
MAX_ROWS = 2_000_000
MAX_CELLS = 30_000_000
MAX_HEADER_ROW = 200


def require_bytes(count: int) -> None:
    if count > MAX_BYTES:
        message = Text("The file is larger than the limit of {limit} MB.", limit=MAX_BYTES // MEGABYTE)
        raise Unreadable(Problem(message))


def require_unpacked_bytes(count: int) -> None:
    if count > MAX_UNPACKED_BYTES:
        message = Text(
            "The workbook unpacks to more than the limit of {limit} MB. Save the table as CSV.",
            limit=MAX_UNPACKED_BYTES // MEGABYTE,
        )
        raise Unreadable(Problem(message))


def require_rows(count: int) -> None:
    if count > MAX_ROWS:
        raise Unreadable(Problem(Text("There are more rows than the limit of {limit}.", limit=MAX_ROWS)))


def require_cells(count: int) -> None:
    if count > MAX_CELLS:
        message = Text(
            "There are more cells than the limit of {limit}. Delete the columns that are not needed.",
            limit=MAX_CELLS,
        )
        raise Unreadable(Problem(message))
