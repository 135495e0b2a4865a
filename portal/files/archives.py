"""Zip files: workbooks, and archives of tables. Nothing is unpacked before its size has been allowed."""

import io
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import suppress
from pathlib import PurePosixPath

from portal.files.results import Problem, Unreadable
from rulebook.text import Text

_MOST_ENTRIES = 2_000
_CHUNK_BYTES = 2**16
# zipfile unpacks the other methods without a bound.
_METHODS = (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)
_DAMAGE = (zipfile.BadZipFile, zlib.error, ValueError, RuntimeError, OverflowError, EOFError, OSError)
_NAMED_IN_UTF8 = 0x800


def is_zip(content: bytes) -> bool:
    return content.startswith((b"PK\x03\x04", b"PK\x05\x06"))


def damaged() -> Unreadable:
    message = Text(
        "The file is not a workbook or a zip file that can be opened: it may be damaged, have a password, "
        "or have cells far from the table. Copy the table into a new xlsx or CSV file."
    )
    return Unreadable(Problem(message))


class Archive:
    """A zip file whose files are found by name, in any letter case."""

    def __init__(self, content: bytes) -> None:
        if content.count(b"PK\x01\x02") > _MOST_ENTRIES:
            message = Text("The zip file holds more files than the limit of {limit}.", limit=_MOST_ENTRIES)
            raise Unreadable(Problem(message))
        try:
            self._zip = zipfile.ZipFile(io.BytesIO(content))
        except _DAMAGE:
            raise damaged() from None
        entries = self._zip.infolist()
        self.unpacked_bytes = sum(entry.file_size for entry in entries)
        self._entries = {entry.filename.replace("\\", "/").lstrip("/").lower(): entry for entry in entries}

    def __contains__(self, path: str) -> bool:
        return path.lower() in self._entries

    def chunks(self, path: str) -> Iterator[bytes]:
        return self._chunks(self._entries[path.lower()])

    def files(self) -> Iterator[tuple[str, bytes]]:
        """Give the name and content of each file, without those that macOS, Windows and Excel leave in a folder."""
        for entry in self._zip.infolist():
            path = PurePosixPath(_name(entry))
            is_litter = "__MACOSX" in path.parts or path.name.lower() in ("thumbs.db", "desktop.ini")
            if not (entry.filename.endswith("/") or is_litter or path.name.startswith((".", "~$"))):
                yield path.name, b"".join(self._chunks(entry))

    def _chunks(self, entry: zipfile.ZipInfo) -> Iterator[bytes]:
        if entry.compress_type not in _METHODS:
            raise damaged()
        try:
            with self._zip.open(entry) as file:
                while chunk := file.read(_CHUNK_BYTES):
                    yield chunk
        except _DAMAGE:
            raise damaged() from None


def _name(entry: zipfile.ZipInfo) -> str:
    """Decode an entry's name. Chinese Windows writes GBK and macOS UTF-8, and neither says so."""
    for encoding in () if entry.flag_bits & _NAMED_IN_UTF8 else ("utf-8", "gb18030"):
        with suppress(UnicodeError):
            return entry.filename.encode("cp437").decode(encoding)
    return entry.filename
