"""xlsx and xls."""

import io
import pickle
import subprocess
import sys
import zipfile
from pathlib import Path

from portal.files import limits
from portal.files.results import Problem, Unreadable
from portal.files.sheets import Sheet
from rulebook.text import Text

_ZIP = b"PK\x03\x04"
_COMPOUND_FILE = b"\xd0\xcf\x11\xe0"
_UNPACKER = Path(__file__).with_name("workbook_process.py")
_TIMEOUT_SECONDS = 120


def is_workbook(content: bytes) -> bool:
    return content.startswith((_ZIP, _COMPOUND_FILE))


def read_workbook(content: bytes) -> list[Sheet]:
    command = [sys.executable, "-P", str(_UNPACKER), str(limits.MAX_ROWS), str(limits.MAX_CELLS)]
    try:
        done = subprocess.run(
            command, input=content, capture_output=True, timeout=_TIMEOUT_SECONDS, check=True
        )
    except subprocess.SubprocessError:
        raise _damaged() from None
    row_count, cell_count, sheets = pickle.loads(done.stdout)
    limits.require_rows(row_count)
    limits.require_cells(cell_count)
    return [Sheet(rows, name) for name, rows in sheets]


def unpacked_bytes(content: bytes) -> int:
    if not content.startswith(_ZIP):
        return len(content)
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            return sum(member.file_size for member in archive.infolist())
    except (zipfile.BadZipFile, ValueError, NotImplementedError, OverflowError):
        raise _damaged() from None


def _damaged() -> Unreadable:
    message = Text(
        "The file is not a workbook that can be opened: it may be damaged, have a password, "
        "or have cells far from the table. Copy the table into a new xlsx or CSV file."
    )
    return Unreadable(Problem(message))
