"""HTML, as the exchanges publish it and as back-office systems save it under the name .xls."""

import re
from collections.abc import Iterator
from typing import Any

from lxml import etree

from portal.files import limits
from portal.files.results import Problem, Unreadable
from portal.files.sheets import Sheet
from rulebook.text import Text

_TABLE = re.compile(r"<table[\s>]", re.IGNORECASE)
_ROW = re.compile(r"<tr[\s>]", re.IGNORECASE)
# The parser would drop whatever follows these, such as a second page.
_DOCUMENT_END = re.compile(r"</(?:html|body)\s*>", re.IGNORECASE)
_LINE_BREAKS = frozenset(("br", "p", "div", "li", "caption", "table", "tr", "td", "h1", "h2", "h3", "h4"))
_WIDEST_SPAN = 64


def is_page(text: str) -> bool:
    return text[:4096].lstrip().startswith("<") and bool(_TABLE.search(text))


def read_page(text: str) -> Sheet:
    """A row for each table row and each line of other text, as when pasted into a spreadsheet."""
    limits.require_rows(_ROW.subn("", text)[1])
    limits.require_cells(text.count("<"))
    parser = etree.HTMLParser(encoding="utf-8", no_network=True, remove_comments=True, remove_pis=True)
    root = etree.fromstring(_DOCUMENT_END.sub("", text).encode(), parser)
    if root is None or parser.error_log.filter_from_fatals():
        raise Unreadable(Problem(Text("The page is damaged. Copy its table into a spreadsheet.")))
    etree.strip_elements(root, "script", "style", "title", "select", with_tail=False)
    rows, cell_count = [], 0
    for row in _rows(root):
        cell_count += len(row)
        limits.require_cells(cell_count)
        rows.append(row)
    return Sheet(rows, cells_can_shift=True)


def _rows(root: Any) -> Iterator[list[str]]:
    line: list[str] = []
    spans: dict[int, tuple[str, int]] = {}
    walk = etree.iterwalk(root, events=("start", "end"))
    for event, element in walk:
        if element.tag in _LINE_BREAKS:
            if text := " ".join("".join(line).split()):
                yield [text]
            line = []
        if element.tag == "table":
            spans = {}
        if event == "end":
            line.append(element.tail or "")
        elif element.tag == "tr" and element.find(".//tr") is None:
            yield _cells(element, spans)
            walk.skip_subtree()
        else:
            line.append(element.text or "")


def _cells(row: Any, spans: dict[int, tuple[str, int]]) -> list[str]:
    """`spans` holds, by column, the text of a cell that reaches down from above and the rows left to it."""
    cells: list[str] = []

    def fill_from_above() -> None:
        while len(cells) in spans:
            text, rows_left = spans.pop(len(cells))
            if rows_left > 1:
                spans[len(cells)] = text, rows_left - 1
            cells.append(text)

    for cell in row.iter("td", "th"):
        fill_from_above()
        for line_break in cell.iter("br"):
            line_break.tail = "\n" + (line_break.tail or "")
        across, down = min(_span(cell, "colspan"), _WIDEST_SPAN), _span(cell, "rowspan")
        for text in ["".join(cell.itertext()).strip(), *[""] * (across - 1)]:
            if down > 1:
                spans[len(cells)] = text, down - 1
            cells.append(text)
    fill_from_above()
    return cells


def _span(cell: Any, name: str) -> int:
    text = cell.get(name, "").strip()
    return int(text[:7]) if text.isdecimal() else 1
