"""Finds a kind's columns in a row of headers."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import cache

from portal.files.cells import plain, shown
from portal.files.columns import Column, Factor, Kind
from portal.files.results import Problem
from rulebook.text import Text

_PUNCTUATION = re.compile(r"[\s_\-/\\.:*#()\[\]【】'\"]+")
_BRACKET = re.compile(r"[(\[【]")
_LONGEST_HEADER = 60


def key(header: str) -> str:
    """A header without its case, spaces and punctuation."""
    return _PUNCTUATION.sub("", plain(header).casefold())


@dataclass(frozen=True)
class _Match:
    index: int
    # What follows the header's name: a unit, or a remark in brackets.
    suffix: str


@dataclass
class Layout:
    """Where each column is, by its English name."""

    width: int
    # The width without the empty cells at the end.
    named_width: int
    indexes: dict[str, int] = field(default_factory=dict)
    prefixes: dict[str, int] = field(default_factory=dict)
    # Only for the columns whose header gives a unit.
    factors: dict[str, Factor] = field(default_factory=dict)
    problems: list[Problem] = field(default_factory=list)

    def missing(self, kind: Kind) -> list[Column]:
        return [
            c for c in kind.columns if c.name not in self.indexes and not (c.may_be_in_title or c.optional)
        ]


def read_header(kind: Kind, cells: Sequence[object], number: int) -> Layout:
    layout = Layout(len(cells), max((i for i, c in enumerate(cells, 1) if str(c).strip()), default=0))
    texts = {
        i: c for i, c in enumerate(cells) if isinstance(c, str) and 0 < len(c.strip()) <= _LONGEST_HEADER
    }
    headers = [(i, key(text), key(_BRACKET.split(plain(text))[0])) for i, text in texts.items()]
    for column in kind.columns:
        matches = _find(column, (column.name, *column.headers), headers) or _find(
            column, column.fallback_headers, headers
        )
        if not matches:
            continue
        index, suffix = matches[0].index, matches[0].suffix
        layout.indexes[column.name] = index
        if prefixes := _find(column, column.prefix_headers, headers):
            layout.prefixes[column.name] = prefixes[0].index
        if len(matches) > 1:
            twice = Text(
                "The columns “{first}” and “{second}” mean the same. Delete or rename one.",
                first=shown(texts[index]),
                second=shown(texts[matches[1].index]),
            )
            layout.problems.append(Problem(twice, number, column.name))
        elif suffix in unit_factors(column):
            layout.factors[column.name] = unit_factors(column)[suffix]
        elif column.units and suffix not in _suffixes(column):
            unknown = Text(
                "The unit of “{header}” is not known. Give the figures in {unit}.",
                header=shown(texts[index]),
                unit=next(iter(column.units)),
            )
            layout.problems.append(Problem(unknown, number, column.name))
    return layout


def _find(column: Column, names: tuple[str, ...], headers: Iterable[tuple[int, str, str]]) -> list[_Match]:
    keys, suffixes = _keys(names), _suffixes(column)
    matches = []
    for index, whole, before_bracket in headers:
        if not whole.startswith(keys):
            continue
        rests = [whole[len(name) :] for name in keys if whole.startswith(name)]
        if known := [rest for rest in rests if rest in suffixes]:
            matches.append(_Match(index, min(known, key=len)))
        elif before_bracket in keys:
            matches.append(_Match(index, whole[len(before_bracket) :]))
    return matches


@cache
def _keys(names: tuple[str, ...]) -> tuple[str, ...]:
    return tuple(map(key, names))


@cache
def unit_factors(column: Column) -> dict[str, Factor]:
    return {word + key(unit): factor for unit, factor in column.units.items() for word in ("", "单位", "in")}


@cache
def _suffixes(column: Column) -> frozenset[str]:
    """A name may stand alone, before a unit, or before its translation."""
    return frozenset(("", *unit_factors(column), *_keys((column.name, *column.headers))))


def missing_column(column: Column, number: int | None) -> Problem:
    message = Text(
        "There is no column {name} ({header}). Add it to the header row.",
        name=column.name,
        header=column.headers[0],
    )
    return Problem(message, number, column.name)


def expected_headers(kind: Kind) -> str:
    return ", ".join(f"{column.name} ({column.headers[0]})" for column in kind.columns if not column.optional)
