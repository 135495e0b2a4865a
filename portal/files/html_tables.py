"""HTML, as the exchanges publish it and as back-office systems save it under the name .xls."""

import re
from itertools import count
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
_HIDDEN = re.compile(r"display\s*:\s*none", re.IGNORECASE)

# By column: the text of a cell that reaches down from above, and the rows left to it.
_Spans = dict[int, tuple[str, int]]


def is_html(text: str) -> bool:
    return text[:4096].lstrip().startswith("<") and bool(_TABLE.search(text))


def read_html(text: str, allowance: limits.Allowance) -> Sheet:
    """Make a row for each table row and each line of other text, as when pasted into a spreadsheet."""
    limits.require_rows(_ROW.subn("", text)[1])
    allowance.require_room(text.count("<"))
    parser = etree.HTMLParser(encoding="utf-8", no_network=True, remove_comments=True, remove_pis=True)
    root = etree.fromstring(_DOCUMENT_END.sub("", text).encode(), parser)
    if root is None or parser.error_log.filter_from_fatals():
        raise Unreadable(Problem(Text("The page is damaged. Copy its table into a spreadsheet.")))
    etree.strip_elements(root, "script", "style", "title", "select", with_tail=False)
    sheet = Sheet(cells_can_shift=True)
    _fill(sheet, root, allowance)
    return sheet


def _fill(sheet: Sheet, root: Any, allowance: limits.Allowance) -> None:
    line: list[str] = []
    spans: _Spans = {}
    numbers = count(1)
    walk = etree.iterwalk(root, events=("start", "end"))
    for event, element in walk:
        if element.tag in _LINE_BREAKS:
            if text := " ".join("".join(line).split()):
                sheet.add(next(numbers), [text], allowance)
            line = []
        if element.tag == "table":
            spans = {}
        if event == "end":
            line.append(element.tail or "")
        elif element.tag == "tr" and element.find(".//tr") is None:
            _add_row(sheet, next(numbers), element, spans, allowance)
            walk.skip_subtree()
        else:
            line.append(element.text or "")


def _add_row(sheet: Sheet, number: int, row: Any, spans: _Spans, allowance: limits.Allowance) -> None:
    cells: list[str] = []
    has_text = False

    def fill_from_above() -> None:
        while len(cells) in spans:
            text, rows_left = spans.pop(len(cells))
            allowance.take_cells(4 + limits.cost_of(text))
            if rows_left > 1:
                spans[len(cells)] = text, rows_left - 1
            if text:
                sheet.merged_down.setdefault(number, set()).add(len(cells))
            cells.append(text)

    for cell in row.iter("td", "th"):
        fill_from_above()
        for line_break in cell.iter("br"):
            line_break.tail = "\n" + (line_break.tail or "")
        across = min(_span(cell, "colspan"), _WIDEST_SPAN)
        down = _span(cell, "rowspan")
        own = "".join(cell.itertext()).strip()[: limits.LONGEST_CELL]
        allowance.take_cells(max(across, 1) * (4 if down > 1 else 1))
        limits.require_columns(len(cells) + across)
        has_text |= bool(own)
        if own and across > 1:
            sheet.merged_across.setdefault(number, []).append(range(len(cells), len(cells) + across))
        for text in [own, *[""] * (across - 1)]:
            if down > 1:
                spans[len(cells)] = text, down - 1
            cells.append(text)
    fill_from_above()
    # A row that has only the cells of the row above is not a row of its own.
    if has_text:
        sheet.add(number, cells, allowance)
        if row.get("hidden") is not None or _HIDDEN.search(row.get("style", "")):
            sheet.hidden.add(number)


def _span(cell: Any, name: str) -> int:
    text = cell.get(name, "").strip()
    return int(text[:7]) if text.isdecimal() else 1
