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


def most_bytes(kind: Kind) -> int:
    return kind.max_bytes or MAX_BYTES


def most_rows(kind: Kind) -> int:
    return kind.max_rows or MAX_ROWS


def require_bytes(kind: Kind, count: int) -> None:
    if count > most_bytes(kind):
        message = Text("The file is larger than the limit of {limit} MB.", limit=most_bytes(kind) // MEGABYTE)
        raise Unreadable(Problem(message))


def require_unpacked_bytes(kind: Kind, count: int) -> None:
    if count > (limit := min(MAX_UNPACKED_BYTES, 4 * most_bytes(kind))):
        message = Text(
            "The workbook unpacks to more than the limit of {limit} MB. Save the table as CSV.",
            limit=limit // MEGABYTE,
        )
        raise Unreadable(Problem(message))


def require_rows(count: int) -> None:
    if count > MAX_ROWS:
        raise Unreadable(Problem(Text("There are more rows than the limit of {limit}.", limit=MAX_ROWS)))


def require_data_rows(kind: Kind, count: int) -> None:
    if count > most_rows(kind):
        message = Text(
            "There are more rows than the limit of {limit}. Split the file.", limit=most_rows(kind)
        )
        raise Unreadable(Problem(message))


def require_cells(count: int) -> None:
    if count > MAX_CELLS:
        message = Text(
            "There are more cells than the limit of {limit}. Delete the columns that are not needed.",
            limit=MAX_CELLS,
        )
        raise Unreadable(Problem(message))
