"""Finds a kind's columns in a row of headers."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cache, lru_cache
from itertools import zip_longest
from typing import NamedTuple

from portal.files import units
from portal.files.cells import is_blank, key, plain, shown
from portal.files.columns import Column, Expand, Factor, Kind
from portal.files.results import Problem
from rulebook.text import Text

_BRACKET = re.compile(r"[(\[【]")
_LONGEST_HEADER = 60
_WIDEST_HEADER = 1024
_UNIT_HEADERS = frozenset(
    ("单位", "计量单位", "数量单位", "重量单位", "金额单位", "币种", "unit", "units", "uom", "currency")
)
_DAY_HEADER = re.compile(
    r"(?:交易|持仓|结算|申报|申请|意向|过磅|称重|入库|出库|提货|发生|记账|入账|到账|转账|业务|数据|报告|登记|注册)?(?:日期|时间|日)"
    r"|(?:trade|trading|business|value|position|weighing|asof)?(?:date|day|time|datetime)|weighed(?:at|on)"
)
_HELD = re.compile(r"持仓(?:量|手数|数量|$)|[买卖]持|^positi?ons?$")
_TRADED = frozenset(("平仓日期", "原成交序号", "开平", "开平标志", "closedate", "oc"))
# The places in `Column.all_headers` of the headers that name a column, and of those that name its prefix.
_NAMING = range(3)
_PREFIX = 3


class _Meaning(NamedTuple):
    column: Column
    rank: int
    # What follows the header's name: a unit, or a remark in brackets.
    suffix: str


@dataclass
class Layout:
    """Where each column is, by its English name."""

    columns: tuple[Column, ...]
    expand: Expand | None = None
    headers: tuple[str, ...] = ()
    width: int = 0
    # The width without the empty cells at the end.
    named_width: int = 0
    indexes: dict[str, int] = field(default_factory=dict)
    prefixes: dict[str, int] = field(default_factory=dict)
    # Columns that give a unit or a currency for each row.
    unit_indexes: tuple[int, ...] = ()
    # A column that is not read, but says which day each row is of.
    day_index: int | None = None
    # Only for the columns whose header gives a unit.
    factors: dict[str, Factor] = field(default_factory=dict)
    # For the columns whose unit a publisher is known to leave out.
    implied: dict[str, Factor] = field(default_factory=dict)
    # The header that shows a table to be of trades, although it has the columns of positions.
    trade_header: str = ""
    problems: list[Problem] = field(default_factory=list)

    @property
    def missing(self) -> list[Column]:
        return [
            c for c in self.columns if c.name not in self.indexes and not (c.may_be_in_title or c.optional)
        ]

    @property
    def is_complete(self) -> bool:
        return not (self.missing or self.trade_header)

    @property
    def ignored(self) -> list[str]:
        used = {*self.indexes.values(), *self.prefixes.values()}
        return [header for index, header in enumerate(self.headers) if header and index not in used]


def read_header(kind: Kind, cells: Sequence[object]) -> Layout:
    """Find the layout of the kind's own columns, or of another of its forms where that has more of the headers."""
    headers = tuple(str(cell)[:200].strip() for cell in cells[:_WIDEST_HEADER])
    layouts = [_layout(kind.columns, kind.expand, headers), *(_layout(*form, headers) for form in kind.forms)]
    layout = max(layouts, key=lambda one: (not one.missing, len(one.indexes)))
    layout.width = len(cells)
    if layout.indexes:
        keys = [key(header) for header in headers]
        layout.named_width = max(index for index, header in enumerate(headers, 1) if header)
        layout.unit_indexes = tuple(index for index, one in enumerate(keys) if one in _UNIT_HEADERS)
        days = (
            i for i, one in enumerate(keys) if _DAY_HEADER.fullmatch(one) and i not in layout.indexes.values()
        )
        layout.day_index = next(days, None)
        layout.implied = {
            column.name: factor
            for column in layout.columns
            for header, factor in column.implied_units.items()
            if key(header) in keys
        }
        if kind.in_statements and not says_held(headers):
            layout.trade_header = next(
                (h for h, one in zip(headers, keys, strict=True) if one in _TRADED), ""
            )
    return layout


def says_held(headers: Sequence[str]) -> bool:
    """Tell whether a header calls its lots positions, which a table of trades never does."""
    return any(_HELD.search(key(header)) for header in headers)


def _layout(columns: tuple[Column, ...], expand: Expand | None, headers: tuple[str, ...]) -> Layout:
    layout = Layout(columns, expand, headers)
    found: dict[tuple[Column, int], list[tuple[int, str]]] = {}
    for index, header in enumerate(headers):
        for column, rank, suffix in _meanings(columns, header) if header else ():
            found.setdefault((column, rank), []).append((index, suffix))
    for column in columns if found else ():
        matches = next((found[column, rank] for rank in _NAMING if (column, rank) in found), None)
        if not matches:
            continue
        index, suffix = matches[0]
        layout.indexes[column.name] = index
        if (column, _PREFIX) in found:
            layout.prefixes[column.name] = found[column, _PREFIX][0][0]
        if len(matches) > 1:
            twice = Text(
                "The columns “{first}” and “{second}” mean the same. Delete or rename one.",
                first=shown(headers[index]),
                second=shown(headers[matches[1][0]]),
            )
            layout.problems.append(Problem(twice, column=column.name))
        elif suffix in _unit_factors(column):
            layout.factors[column.name] = _unit_factors(column)[suffix]
        elif column.units and suffix not in _suffixes(column):
            unknown = Text(
                "The unit of “{header}” is not known. Give the figures in {unit}.",
                header=shown(headers[index]),
                unit=next(iter(column.units)),
            )
            layout.problems.append(Problem(unknown, column=column.name))
    return layout


@lru_cache(maxsize=4096)
def _meanings(columns: tuple[Column, ...], header: str) -> tuple[_Meaning, ...]:
    whole = key(header)
    if len(header) > _LONGEST_HEADER or not _any_name(columns).match(whole):
        return ()
    before_bracket = key(_BRACKET.split(plain(header))[0])
    meanings = []
    for column in columns:
        for rank, names in enumerate(map(_keys, column.all_headers)):
            rests = [whole[len(name) :] for name in names if whole.startswith(name)]
            if known := [rest for rest in rests if rest in _suffixes(column)]:
                meanings.append(_Meaning(column, rank, min(known, key=len)))
            elif before_bracket in names:
                meanings.append(_Meaning(column, rank, whole[len(before_bracket) :]))
            # Were 意向数量/吨 not taken for its column, an optional one would be left empty in silence.
            elif column.optional and column.units and (foreign := [r for r in rests if units.is_unit(r)]):
                meanings.append(_Meaning(column, rank, foreign[0]))
    return tuple(meanings)


@cache
def _any_name(columns: tuple[Column, ...]) -> re.Pattern[str]:
    names = (name for column in columns for names in column.all_headers for name in _keys(names))
    return re.compile("|".join(map(re.escape, names)))


@cache
def _keys(names: tuple[str, ...]) -> tuple[str, ...]:
    return tuple(map(key, names))


@cache
def _unit_factors(column: Column) -> dict[str, Factor]:
    return {word + key(unit): factor for unit, factor in column.units.items() for word in ("", "单位", "in")}


@cache
def _suffixes(column: Column) -> frozenset[str]:
    """Give what may follow a column's name in a header: nothing, a unit, or its translation."""
    return frozenset(("", *_unit_factors(column), *_keys((column.name, *column.headers))))


def with_second_row(kind: Kind, layout: Layout, texts: Sequence[str]) -> list[str] | None:
    """Give the header joined with the row under it, if that row gives units, translations or sub-headings."""
    joined: list[str] = []
    evidence = 0
    heading = ""
    filled = [(upper, lower) for upper, lower in zip_longest(layout.headers, texts, fillvalue="") if lower]
    if len(filled) == 1 and (texts[0] or filled[0][1].strip("([").startswith(("单位", "in "))):
        # Alone, 单位：吨 speaks of the whole table, unless it stands under a column of figures.
        above = _meaning(layout, filled[0][0])
        if not (above and above.column.units):
            return None
    for upper, lower in zip_longest(layout.headers, texts[:_WIDEST_HEADER], fillvalue=""):
        heading = upper or heading
        above = _meaning(layout, upper)
        below = _meaning(layout, lower)
        if side := _form_header(kind, heading, lower):
            evidence += 1
            joined.append(side)
        elif is_blank(lower) or lower == plain(upper):
            evidence += bool(lower and above)
            joined.append(upper)
        elif units.is_unit(lower) and not (above and below and above.column is below.column):
            evidence += 2
            repeated = above and key(lower).removeprefix("单位") == above.suffix.removeprefix("单位")
            joined.append(upper if repeated or not upper else f"{upper}({lower.strip('()')})")
        elif above and below and above.column is below.column:
            evidence += 1
            joined.append(lower if below.suffix and not above.suffix else upper)
        elif _meaning(layout, heading + lower):
            evidence += 1
            joined.append(heading + lower)
        elif re.search(r"\d", lower) or (above and below):
            return None
        else:
            joined.append(
                lower if not upper or (below and below.column.name not in layout.indexes) else upper
            )
    return joined if evidence >= 2 else None


def _form_header(kind: Kind, heading: str, lower: str) -> str:
    """Give the header of another form that a heading and its sub-heading make: 持仓量 over 买 is 买持仓量."""
    header = f"{lower} {heading}"[:200]
    columns = (one.column for form in kind.forms for one in _meanings(form.columns, header))
    return header if heading and lower and any(column not in kind.columns for column in columns) else ""


def _meaning(layout: Layout, header: str) -> _Meaning | None:
    return next((one for one in _meanings(layout.columns, header[:200]) if one.rank in _NAMING), None)


def header_problems(layout: Layout, number: int | None) -> list[Problem]:
    """Say why a row that looks like a header is not one of this kind."""
    if layout.trade_header:
        trades = Text(
            "This table has the column “{header}”, so it lists trades. Send the positions that are still open.",
            header=shown(layout.trade_header),
        )
        return [Problem(trades, number)]
    return [
        Problem(
            Text(
                "There is no column {name} ({header}). Add it to the header row.",
                name=c.name,
                header=c.headers[0],
            ),
            number,
            c.name,
        )
        for c in layout.missing
    ]


def expected_headers(kind: Kind) -> str:
    return ", ".join(f"{column.name} ({column.headers[0]})" for column in kind.columns if not column.optional)
