"""The base of commands that need no database: one answer for each input, and never a traceback."""

import json
import sys
import unicodedata
from collections.abc import Iterable, Sequence
from decimal import Decimal
from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandParser

from rulebook.errors import Refusal
from rulebook.text import Text

MAX_BYTES = 256 * 2**20
Answer = dict[str, Any]


def read_bytes(name: str) -> bytes:
    try:
        with Path(name).open("rb") as file:
            content = file.read(MAX_BYTES + 1)
    except OSError as error:
        raise Refusal(Text("{file} cannot be read: {cause}", file=name, cause=error.strerror)) from None
    if len(content) > MAX_BYTES:
        raise Refusal(Text("The file is larger than {limit} MB.", limit=MAX_BYTES // 2**20))
    return content


def read_json(name: str) -> Any:
    try:
        return json.loads(read_bytes(name), parse_float=Decimal)
    except UnicodeError:
        raise Refusal(Text("{file} is not UTF-8 text. Save it as UTF-8.", file=name)) from None
    except (ValueError, RecursionError, ArithmeticError) as error:
        raise Refusal(Text("{file} is not valid JSON: {cause}", file=name, cause=error)) from None


def table(rows: Iterable[Sequence[object]]) -> str:
    def width(cell: str) -> int:
        return sum(2 if unicodedata.east_asian_width(character) in "WF" else 1 for character in cell)

    cells = [["-" if cell is None else str(cell) for cell in row] for row in rows]
    widths = [max(map(width, column)) for column in zip(*cells, strict=True)]
    return "\n".join(
        "  ".join(cell + " " * (size - width(cell)) for cell, size in zip(row, widths, strict=True)).rstrip()
        for row in cells
    )


def records_table(records: Sequence[Answer]) -> str:
    return table([list(records[0]), *(list(record.values()) for record in records)]) if records else "(none)"


class OfflineCommand(BaseCommand):
    requires_system_checks = []
    input_name = "FILE"

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--json", action="store_true", help="print one line of JSON for each input")
        parser.add_argument("inputs", nargs="+", metavar=self.input_name)

    def answer(self, given: str, options: dict[str, Any]) -> Answer:
        raise NotImplementedError

    def for_people(self, answer: Answer) -> str:
        raise NotImplementedError

    def handle(self, *args: Any, **options: Any) -> None:
        failed = False
        for given in options["inputs"]:
            try:
                answer = self.answer(given, options)
            except (Refusal, OSError) as error:
                answer = {"errors": [{"message": str(error)}]}
            failed |= "errors" in answer
            if options["json"]:
                shown = json.dumps(answer, default=str)
            elif "errors" in answer:
                shown = f"{given}:\n{records_table(answer['errors'])}\n"
            else:
                shown = self.for_people(answer) + "\n"
            encoding = getattr(self.stdout, "encoding", None) or "utf-8"
            self.stdout.write(shown.encode(encoding, "backslashreplace").decode(encoding) + "\n")
        if failed:
            sys.exit(1)
