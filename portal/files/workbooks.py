"""Workbooks in each of their formats."""

import pickle
import subprocess
import sys
from pathlib import Path
from typing import Any
from xml.parsers.expat import ExpatError

from portal.files import limits, xlsx
from portal.files.archives import Archive, damaged
from portal.files.number_formats import as_shown
from portal.files.sheets import Sheet
from rulebook.text import Text

_COMPOUND_FILE = b"\xd0\xcf\x11\xe0"
_UNPACKER = Path(__file__).with_name("workbook_process.py")
_TIMEOUT_SECONDS = 120
# Starting a process takes about as long as reading this many cells.
_CELLS_PER_PROCESS = 50_000


def is_xls(content: bytes) -> bool:
    return content.startswith(_COMPOUND_FILE)


def is_workbook(archive: Archive) -> bool:
    """Tell whether a zip is a workbook or another office document, which is then refused whole."""
    return any(part in archive for part in (xlsx.WORKBOOK, "[Content_Types].xml", "mimetype"))


def read_zipped(archive: Archive, content: bytes, allowance: limits.Allowance) -> list[Sheet]:
    if xlsx.WORKBOOK in archive:
        try:
            return xlsx.read_xlsx(archive, allowance)
        except (ValueError, LookupError, ExpatError):
            raise damaged() from None
    sheets = unpack(content, archive.unpacked_bytes, allowance)
    for sheet in sheets:
        sheet.caveat = Text(
            "In this format, error values and merged cells are read as empty, and hidden rows are not noticed. "
            "Save the file as xlsx to have them checked."
        )
    return sheets


def unpack(content: bytes, unpacked_bytes: int, allowance: limits.Allowance) -> list[Sheet]:
    allowance.take_cells(_CELLS_PER_PROCESS)
    memory_bytes = min(4096 * limits.MEGABYTE, 160 * limits.MEGABYTE + 32 * unpacked_bytes)
    seconds = 2 + 4 * unpacked_bytes // limits.MEGABYTE
    command = [sys.executable, "-P", str(_UNPACKER), str(memory_bytes), str(seconds)]
    try:
        done = subprocess.run(
            command, input=content, capture_output=True, timeout=_TIMEOUT_SECONDS, check=True
        )
    except subprocess.SubprocessError:
        raise damaged() from None
    return [_sheet(unpacked, allowance) for unpacked in pickle.loads(done.stdout)]


def _sheet(unpacked: dict[str, Any], allowance: limits.Allowance) -> Sheet:
    sheet = Sheet(unpacked["name"], hidden=set(unpacked["hidden"]))
    for number, stored in unpacked["rows"]:
        cells = [_cell(value, unpacked["from_1904"]) for value in stored]
        allowance.take_cells(len(cells) + sum(map(limits.cost_of, cells)))
        sheet.add(number, cells, allowance)
    for numbers, columns in unpacked["merged"]:
        sheet.merge(numbers, columns, allowance)
    return sheet


def _cell(value: object, from_1904: bool) -> object:
    if isinstance(value, tuple):
        return as_shown(value[0], value[1], from_1904)
    return value[: limits.LONGEST_CELL] if isinstance(value, str) else value
