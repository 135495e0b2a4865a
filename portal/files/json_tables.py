"""JSON, as the exchanges' sites and the data vendors serve it: a list of rows, often inside an envelope."""

import json
import re
from collections.abc import Iterator
from decimal import Decimal
from typing import Any

from portal.files import limits
from portal.files.columns import Kind
from portal.files.headers import read_header
from portal.files.results import Problem, Unreadable
from portal.files.rows import as_cell
from portal.files.sheets import Sheet
from rulebook.text import Text

_START = re.compile(r'\s*(?:\{\s*["}]|\[\s*[\[{\]])')
_SPACE = re.compile(r"\s*")
_DEEPEST_ENVELOPE = 4
_NOTES = ("title", "unit", "units", "note", "notes", "标题", "单位", "说明")
_COLUMN_LISTS = ("fields", "columns", "headers", "header")


def is_json(text: str) -> bool:
    return bool(_START.match(text))


def read_json(kind: Kind, text: str, allowance: limits.Allowance) -> list[Sheet]:
    """Make a sheet for each list of rows. Its rows are numbered from 1, as the records of an API call are."""
    objects = text.count("{") + text.count("[")
    # A row may hold a few objects of its own.
    limits.require_data_rows(kind, (objects - limits.MAX_HEADER_ROW) // 8)
    allowance.take_cells(text.count(",") + objects)
    documents = list(_documents(text))
    # One object with no list in it is a row, as it would be among other lines.
    sheets = list(_sheets(kind, documents[0], "", {}, allowance)) if len(documents) == 1 else []
    is_row = isinstance(documents[0], dict) and read_header(kind, list(documents[0])).is_complete
    return sheets or list(_sheets(kind, documents, "", {}, allowance) if is_row or documents[1:] else ())


def _documents(text: str) -> Iterator[Any]:
    """Read the text as one JSON document, or as one on each line."""
    decoder = json.JSONDecoder(parse_float=Decimal, parse_int=Decimal, parse_constant=str)
    position = 0
    try:
        while (position := _SPACE.match(text, position).end()) < len(text):  # type: ignore[union-attr]
            document, position = decoder.raw_decode(text, position)
            yield document
    except json.JSONDecodeError as error:
        message = Text(
            "The JSON is damaged or cut short at line {line}. Save it again.", line=str(error.lineno)
        )
        raise Unreadable(Problem(message)) from None
    except (RecursionError, ArithmeticError):
        raise Unreadable(
            Problem(Text("The JSON is nested too deeply, or has a number that is too large."))
        ) from None


def _sheets(
    kind: Kind, node: Any, name: str, around: dict[str, Any], allowance: limits.Allowance, depth: int = 0
) -> Iterator[Sheet]:
    """Find each list of rows within a node. `around` holds what the envelope says of every row."""
    if isinstance(node, dict) and depth < _DEEPEST_ENVELOPE:
        around = around | {k: v for k, v in node.items() if _is_about_rows(kind, k, v)}
        for field, child in node.items():
            yield from _sheets(kind, child, field, around, allowance, depth + 1)
    elif isinstance(node, list) and any(isinstance(row, dict | list) for row in node):
        yield _sheet(node, name, around, allowance)


def _is_about_rows(kind: Kind, field: str, value: Any) -> bool:
    if isinstance(value, list):
        return field in _COLUMN_LISTS
    if not isinstance(value, str | Decimal):
        return False
    # An envelope's `time` is when it was served.
    named = read_header(kind, [field]).indexes if "time" not in field.lower() else {}
    return field in _NOTES or any(column.may_be_in_title and column.name in named for column in kind.columns)


def _sheet(rows: list[Any], name: str, around: dict[str, Any], allowance: limits.Allowance) -> Sheet:
    allowance.take_rows(len(rows))
    header = next((around[field] for field in _COLUMN_LISTS if field in around), None)
    if keys := dict.fromkeys(key for row in rows if isinstance(row, dict) for key in row):
        header = list(keys)
    allowance.take_cells(len(rows) * len(header or ()))
    table: list[list[object]] = [
        [f"{field}: {as_cell(value)}"] for field, value in around.items() if field not in _COLUMN_LISTS
    ]
    table += [list(map(as_cell, header))] if header else []
    numbers = [0] * len(table)
    for number, row in enumerate(rows, 1):
        cells = map(row.get, keys) if isinstance(row, dict) else row if isinstance(row, list) else [row]
        table.append(list(map(as_cell, cells)))
        numbers.append(number)
    return Sheet(name, table, numbers, cells_can_shift=True, has_notes=not header)
