"""An empty workbook for a kind of file, in the reader's language."""

from io import BytesIO
from typing import Any

import xlsxwriter

from portal.files.columns import Column, Kind
from portal.files.words import Choice
from rulebook.products import bilingual
from rulebook.text import Text

_TEXT_FORMAT = 49
_LAST_ROW = 2**20 - 1


def choices(column: Column) -> list[str]:
    spellings = column.read.spellings.values() if isinstance(column.read, Choice) else ()
    return [str(bilingual(words[1], words[0])) for words in spellings]


def advice(column: Column) -> str:
    """Say what to write in the column."""
    listed = choices(column) and Text("One of: {choices}.", choices=", ".join(choices(column)))
    return " ".join(
        str(part) for part in (column.optional and Text("Optional."), listed, column.hint) if part
    )


def _number_format(column: Column) -> str | int:
    """Choose a column's cell format. Text keeps a code's zeros, and every digit of a long reference."""
    return "General" if column.units else "yyyy-mm-dd" if column.is_date else _TEXT_FORMAT


def template(kind: Kind) -> bytes:
    """Make the workbook, with advice beside each cell. It has no example row, which might be loaded."""
    content = BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        sheet = book.add_worksheet(str(kind.title)[:31])
        sheet.freeze_panes(1, 0)
        for x, column in enumerate(kind.columns):
            sheet.set_column(x, x, 24, book.add_format({"num_format": _number_format(column)}))
            sheet.write_string(
                0, x, str(column.title), book.add_format({"bold": not column.optional, "bottom": 1})
            )
            rule: dict[str, Any] = {"validate": "any", "input_message": advice(column), "show_error": False}
            if choices(column):
                rule |= {"validate": "list", "source": choices(column)}
            sheet.data_validation(1, x, _LAST_ROW, x, rule)
    return content.getvalue()
