"""A broker's statement: funds, trades, closed positions and summaries stand around the table of positions."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import compress

from portal.files import notes
from portal.files.columns import Kind
from portal.files.headers import read_header, says_held
from portal.files.sheets import Sheet

OWN_TITLE = re.compile(r"持仓明细|positions? details?", re.IGNORECASE)
# These tables can have every column that positions have.
_TRADES = re.compile(
    r"(?<!未)平仓(?:明细|记录|汇总)|成交(?:明细|记录|汇总)|position closed|closed positions?|transaction|trade record",
    re.I,
)
_OTHER = re.compile(
    r"持仓汇总|^(?!.*持仓).*(?:明细|记录|汇总|状况|结算单|通知)|^positions$|summary|statement|deposit|delivery|exercise",
    re.I,
)
_LONGEST_TITLE = 60


def own_rows(kind: Kind, sheet: Sheet) -> Sheet:
    """Give the sheet without the sections whose titles say that they hold something else."""
    starts = [
        (index, title)
        for index, cells in enumerate(sheet.rows)
        if len(cells) - cells.count("") <= 2 and (title := _title(cells))
    ]
    if _TRADES.search(sheet.name) and not (starts and starts[0][0] == 0):
        starts.insert(0, (0, sheet.name))
    if not starts:
        return sheet
    kept = [True] * len(sheet.rows)
    own_titles = set()
    for (start, title), end in zip(starts, [*(index for index, _ in starts[1:]), len(kept)], strict=True):
        if OWN_TITLE.search(title) or title in own_titles:
            continue
        rows = sheet.rows[start:end]
        of_trades = bool(_TRADES.search(title))
        header = next((i for i, cells in enumerate(rows) if _is_own_header(kind, cells, of_trades)), None)
        if of_trades or (header is None and not _goes_on(rows[1:])):
            kept[start : start + (header or len(rows))] = [False] * (header or len(rows))
        elif header is not None:
            own_titles.add(title)
    return replace(sheet, rows=list(compress(sheet.rows, kept)), numbers=list(compress(sheet.numbers, kept)))


def _title(cells: Sequence[object]) -> str:
    filled = [text for text in notes.texts_of(cell for cell in cells if cell != "") if text]
    title = " ".join(" ".join(filled).split()).strip("-=* ")
    if len(title) > _LONGEST_TITLE or not filled or notes.is_marked_as_note(filled):
        return ""
    is_title = OWN_TITLE.search(title) or _TRADES.search(title) or _OTHER.search(title)
    return title if is_title and not (len(filled) > 1 and notes.has_figure(filled)) else ""


def _is_own_header(kind: Kind, cells: Sequence[object], of_trades: bool) -> bool:
    if len(cells) < len(kind.columns) or notes.has_figure(texts := notes.texts_of(cells)):
        return False
    return (not of_trades or says_held(texts)) and read_header(kind, cells).is_complete


def _goes_on(rows: Sequence[Sequence[object]]) -> bool:
    """Tell whether contracts follow with no header of their own, so that the title was a subtotal or a remark."""
    for cells in rows:
        filled = [text for text in notes.texts_of(cells) if text]
        if len(filled) >= 3 and not notes.is_ruler(filled) and not notes.has_figure(filled):
            return False
        if notes.has_contract(filled) or (len(filled) >= 3 and notes.has_date(filled)):
            return True
    return False
