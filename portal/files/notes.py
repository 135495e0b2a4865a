"""The text around a table: which rows are only text, and the dates and units that they give."""

import re
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import date

from portal.files.cells import plain, read_date
from rulebook.errors import Refusal

_TOTAL = re.compile(
    r"[^,;|\t]{0,20}(?:[合小总總共] *[计計]|汇总) *(?:[:(].{0,30}|\d+ *[条行笔手].{0,20})?"
    r"|总?共 *[\d,]+ *[条行笔项个].{0,20}"
    r"|(?:\S+ ){0,3}(?:sub[- ]?)?totals?(?:[ :(].{0,30})?|sum:?",
    re.IGNORECASE,
)
_MARKER = re.compile(
    r"#|//|注|备注|说明|单位|制表|复核|审核|打印|导出|数据来源|(?:notes?|source|remarks?)\b", re.I
)
_LABELLED = re.compile(r"[^\W\d][^:]{0,30}:")
_WORD = re.compile(r"[A-Za-z]{3}|[\u4e00-\u9fff]{2}")
_RULER = re.compile(r"[-=_*+|:~—─ ]+|```\w*")
_FIELD_BREAK = re.compile(r"[\s,;|\"、]+")
_CONTRACT = re.compile(r"[A-Za-z]{1,2}\d{3,4}|[\u4e00-\u9fff]{1,8}[0-3]\d[01]\d")
_FIGURE = re.compile(r"\d[\d./-]*")
_DATE = re.compile(
    r"(?<![\d.])(?:(?:19|20)\d\d(?: ?[-/.年] ?\d\d? ?[-/.月] ?\d\d?|[01]\d[0-3]\d)|\d\d?/\d\d?/20\d\d)(?!\d)"
)
_PRINTING = re.compile(
    r"(?:打印|导出|制表|生成|下载|发布|print|export|generat|publish|download|creat)\D{0,12}$", re.I
)


@dataclass(frozen=True)
class Note:
    number: int
    text: str


def texts_of(cells: Iterable[object]) -> list[str]:
    return ["" if cell == "" else plain(str(cell)) for cell in cells]


def is_total_label(text: str) -> bool:
    return bool(_TOTAL.fullmatch(text))


def is_marked_as_note(filled: Sequence[str]) -> bool:
    return bool(_MARKER.match(filled[0])) or all(_LABELLED.match(text) for text in filled)


def is_ruler(filled: Sequence[str]) -> bool:
    return all(_RULER.fullmatch(text) for text in filled)


def is_prose(filled: Sequence[str]) -> bool:
    """Tell whether the cells are a sentence, which a comma may have cut in two, or a ruled line."""
    if is_ruler(filled):
        return True
    return len(filled) <= 2 and bool(_WORD.search(filled[0])) and not _CONTRACT.fullmatch(filled[0])


def has_figure(texts: Iterable[str]) -> bool:
    return any(map(_FIGURE.fullmatch, texts))


def has_contract(texts: Iterable[str]) -> bool:
    return any(map(_CONTRACT.fullmatch, texts))


def has_date(texts: Iterable[str]) -> bool:
    return any(map(_DATE.match, texts))


def looks_like_data(text: str) -> bool:
    """Tell whether text holds a row that was not cut into cells: it has another delimiter, or a stray quote."""
    fields = _FIELD_BREAK.split(text)
    figures = sum(bool(_FIGURE.fullmatch(field)) for field in fields)
    return figures >= 3 or (figures >= 2 and any(_CONTRACT.fullmatch(field) for field in fields))


def dates_in(notes: Iterable[Note]) -> set[date]:
    """Find the dates in the notes, except those on which the file was printed or exported."""
    dates = set()
    for note in notes:
        for found in _DATE.finditer(note.text):
            if not _PRINTING.search(note.text[max(0, found.start() - 24) : found.start()]):
                with suppress(Refusal):
                    dates.add(read_date(found[0]))
    return dates
