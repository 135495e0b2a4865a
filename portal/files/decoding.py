"""Finds the encoding of a text file from its bytes. A declared one is ignored: DCE's is not always true."""

import codecs

from portal.files.results import Problem, Unreadable
from rulebook.text import Text

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)


def decode(content: bytes) -> str:
    rows = []
    for encoding in _candidates(content):
        try:
            # Old exports end with Ctrl-Z.
            text = content.decode(encoding).removesuffix("\x1a")
        except UnicodeDecodeError as error:
            rows.append(content.count(b"\n", 0, error.start) + 1)
            continue
        if "\0" in text:
            message = Text("The file contains a NUL character. Save it again as xlsx, or as CSV in UTF-8.")
            raise Unreadable(Problem(message, text.count("\n", 0, text.index("\0")) + 1))
        return text
    message = Text(
        "The file is not a workbook, or text in UTF-8, GBK or UTF-16. Save it as xlsx, or as CSV in UTF-8."
    )
    raise Unreadable(Problem(message, max(rows)))


def _candidates(content: bytes) -> tuple[str, ...]:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return (encoding,)
    # Without a mark, UTF-16 shows in the zero byte of every digit and delimiter.
    start = content[:4096]
    even = start[::2].count(0)
    odd = start[1::2].count(0)
    if 10 * max(even, odd) > len(start):
        return ("utf-16-le" if odd > even else "utf-16-be",)
    return ("utf-8", "gb18030")
