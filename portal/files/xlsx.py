"""xlsx, read as a stream of XML.

calamine reads an error cell as empty, knows nothing of percentages and hidden rows, and allocates the whole
rectangle between a sheet's farthest cells. Reading the XML costs only what the file holds.
"""

import posixpath
import re
from collections.abc import Iterator
from functools import cache
from xml.parsers import expat

from portal.files import limits
from portal.files.archives import Archive
from portal.files.cells import UNCALCULATED, is_error
from portal.files.number_formats import BUILT_IN, as_shown
from portal.files.sheets import Sheet

WORKBOOK = "xl/workbook.xml"
_DEEPEST = 64
_RANGE = re.compile(r"\$?([A-Z]{1,3})\$?([0-9]{1,7}):\$?([A-Z]{1,3})\$?([0-9]{1,7})")
_ESCAPE = re.compile(r"_x(00[0-9A-F]{2})_")
_TRUE = ("1", "true")

# An element's name without its prefix, its attributes, its text, and its parent's name.
_Element = tuple[str, dict[str, str], str, str]


def read_xlsx(archive: Archive, allowance: limits.Allowance) -> list[Sheet]:
    """Read a workbook's sheets. A damaged one raises `ValueError`, `LookupError` or `ExpatError`."""
    parts = {}
    by_type = {}
    for name, about, _, _ in _elements(archive, "xl/_rels/workbook.xml.rels"):
        if name == "Relationship":
            allowance.take_cells(4)
            path = posixpath.normpath(posixpath.join("/xl", about["Target"]))[1:]
            of_type = about["Type"]
            by_type[posixpath.basename(of_type)] = path
            parts[about["Id"]] = path if of_type.endswith("/worksheet") else ""
    listed = {}
    from_1904 = False
    for name, about, _, _ in _elements(archive, WORKBOOK):
        if name == "workbookPr":
            from_1904 |= about.get("date1904") in _TRUE
        elif name == "sheet":
            allowance.take_rows(1)
            link = "".join(value for attribute, value in about.items() if attribute.endswith(":id"))
            listed[parts[link]] = about
    strings = _shared_strings(archive, by_type.get("sharedStrings", "xl/sharedStrings.xml"), allowance)
    formats = _formats(archive, by_type.get("styles", "xl/styles.xml"), allowance)
    sheets = []
    for path, about in listed.items():
        if path:
            sheets.append(sheet := Sheet(about.get("name", "")))
            _fill(sheet, _elements(archive, path), strings, formats, from_1904, allowance)
            if about.get("state", "visible") != "visible":
                sheet.hidden.update(sheet.numbers)
    return sheets


def _elements(archive: Archive, path: str) -> Iterator[_Element]:
    """Give each element of a part, as it ends."""
    ended: list[_Element] = []
    texts: list[str] = []
    names = [""]
    attributes = []

    def start(name: str, about: dict[str, str]) -> None:
        names.append(name.rpartition(":")[2] if ":" in name else name)
        attributes.append(about)
        texts.clear()

    def end(_: str) -> None:
        ended.append((names.pop(), attributes.pop(), "".join(texts), names[-1]))
        texts.clear()

    def refuse_doctype(*_: object) -> None:
        raise ValueError("A workbook declares no entities.")

    parser = expat.ParserCreate()
    parser.buffer_text = True
    parser.StartElementHandler = start
    parser.EndElementHandler = end
    parser.CharacterDataHandler = texts.append
    parser.StartDoctypeDeclHandler = refuse_doctype
    for chunk in archive.chunks(path):
        parser.Parse(chunk)
        if len(names) > _DEEPEST:
            raise ValueError("A workbook's elements are not nested so deeply.")
        yield from ended
        ended.clear()
    parser.Parse(b"", True)
    yield from ended


def _text(pieces: list[str]) -> str:
    text = "".join(pieces)[: limits.LONGEST_CELL]
    return _ESCAPE.sub(lambda found: chr(int(found[1], 16)), text) if "_x" in text else text


def _shared_strings(archive: Archive, path: str, allowance: limits.Allowance) -> list[str]:
    strings: list[str] = []
    pieces: list[str] = []
    for name, _, text, parent in _elements(archive, path) if path in archive else ():
        # rPh holds a pronunciation.
        if name == "t" and parent != "rPh":
            pieces.append(text)
        elif name == "si":
            allowance.take_cells(1)
            strings.append(_text(pieces))
            pieces.clear()
    return strings


def _formats(archive: Archive, path: str, allowance: limits.Allowance) -> dict[str, str]:
    """Give the number format of each style, by the style's number."""
    codes = {str(number): code for number, code in BUILT_IN.items()}
    used: list[str] = []
    for name, about, _, parent in _elements(archive, path) if path in archive else ():
        if (name, parent) == ("numFmt", "numFmts"):
            allowance.take_cells(1)
            codes[about["numFmtId"]] = about["formatCode"][:255]
        elif (name, parent) == ("xf", "cellXfs"):
            allowance.take_cells(1)
            used.append(about.get("numFmtId", "0"))
    return {str(style): codes[number] for style, number in enumerate(used) if number in codes}


@cache
def _column(letters: str) -> int:
    if not re.fullmatch(r"[A-Z]{1,3}", letters):
        raise ValueError(letters)
    return sum(26**place * (ord(letter) - 64) for place, letter in enumerate(reversed(letters))) - 1


def _fill(
    sheet: Sheet,
    elements: Iterator[_Element],
    strings: list[str],
    formats: dict[str, str],
    from_1904: bool,
    allowance: limits.Allowance,
) -> None:
    cells: list[object] = []
    pieces: list[str] = []
    number = 0
    column = -1
    cost = 0
    has_formula = False
    for name, about, text, parent in elements:
        if name == "v" or (name == "t" and parent != "rPh"):
            pieces.append(text)
        elif name == "c":
            column = _column(about["r"].rstrip("0123456789")) if "r" in about else column + 1
            of_type = about.get("t", "n")
            stored = _text(pieces)
            value: object = stored
            if not stored:
                # A formula whose result is empty text has the type `str`.
                value = UNCALCULATED if has_formula and of_type != "str" else ""
            elif of_type == "s":
                value = strings[int(stored)]
            elif of_type == "n":
                value = _number(stored, formats.get(about.get("s", "0"), ""), from_1904)
            elif of_type == "b":
                value = str(stored in _TRUE)
            elif of_type == "e" and not is_error(stored):
                value = "#VALUE!"
            if value != "":
                if column >= limits.MAX_COLUMNS:
                    raise ValueError("A sheet has no such column.")
                if column >= len(cells):
                    cells.extend([""] * (column + 1 - len(cells)))
                cells[column] = value
                cost += limits.cost_of(value)
            pieces.clear()
            has_formula = False
        elif name == "f":
            has_formula = parent == "c"
        elif name == "row" and parent == "sheetData":
            previous = number
            number = int(about.get("r", number + 1))
            if not previous < number < 2**31:
                raise ValueError("The rows are out of order.")
            allowance.take_cells(len(cells) + cost)
            sheet.add(number, cells, allowance)
            if cells and (about.get("hidden") in _TRUE or about.get("ht") == "0"):
                sheet.hidden.add(number)
            cells = []
            column = -1
            cost = 0
        elif name == "mergeCell" and (found := _RANGE.fullmatch(about.get("ref", ""))):
            columns = range(_column(found[1]), _column(found[3]) + 1)
            sheet.merge(range(int(found[2]), int(found[4]) + 1), columns, allowance)


def _number(stored: str, number_format: str, from_1904: bool) -> object:
    """Read a cell that is marked as a number. Some programs store text in such a cell."""
    try:
        number = float(stored)
    except ValueError:
        return stored
    return as_shown(number, number_format, from_1904) if number_format else number
