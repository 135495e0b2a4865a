"""Units of measure, and what the notes around a table say of a column's unit."""

import re
from collections.abc import Iterator, Sequence
from functools import cache

from portal.files.cells import key
from portal.files.columns import Column, Factor
from rulebook.errors import Refusal
from rulebook.text import Text

# These are all the units that are recognised. A column says which of them it takes.
_QUANTITY = (
    r"[万千干湿公]?吨|万?手|千克|公斤|[斤克磅张件包袋头箱桶]|立方米?|m[3³]|lots?|m?t|(?:metric )?ton(?:ne)?s?"
    r"|kgs?|kilograms?|lbs?|sheets?"
)
_MONEY = (
    r"(?:[十百千]?万|[百千亿])?(?:[美港欧日]?元|美金|港币)|[百千]?万|亿|分|cny|rmb|usd|hkd|eur|dollars?|(?:us)?\$|[€£]"
    r"|(?:10,?000|10k|(?:ten )?thousands?|millions?)(?: of)? ?(?:yuan|cny|rmb)|yuan"
)
_ANY = rf"(?P<price>(?:{_MONEY})/(?:500)?(?:{_QUANTITY}))|(?P<money>{_MONEY})|(?P<quantity>{_QUANTITY})|(?P<share>[%‰])"
_ALONE = re.compile(rf"[(\[]?(?:单位:? ?|in |人民币)?(?:{_ANY})[)\]]?")
# A unit is a word of its own, so 万达期货 has none. After a figure it is part of an amount: 5 亿元.
_IN_TEXT = re.compile(
    rf"(?:(?<![\w/])|(?<=[为以按是用位币和及与]))(?<!\d )(?:{_ANY})(?:(?![\w/])|(?=[计数为和及与]|人民币|表示))"
)
# What holds for the whole table: 单位：吨, a title's (吨), "in tonnes", 以吨为单位 and 均按吨计.
_GENERAL = re.compile(
    r"(?:单位|币种|\bunits?\b|\bcurrency\b)(.{1,200})|\(([^\d()]{1,8})\)|\bin ((?:\S+ ?){1,3})"
    r"|[以按](\w{1,5})为(?:计量)?单位|(?:^|[ :,均])[以按](\w{1,5}?)计",
    re.MULTILINE,
)
_MEASURED_IN = {
    "quantity": re.compile(r"[重吨量]|weight|tonn|quantity", re.IGNORECASE),
    "money": re.compile(r"[金额价费]|盈亏|amount|value", re.IGNORECASE),
}


def is_unit(text: str) -> bool:
    return bool(_ALONE.fullmatch(text.casefold()))


@cache
def _family(column: Column) -> str | None:
    """Tell which a column holds: quantities, money, prices or shares."""
    spelled = (found.lastgroup for unit in column.units if (found := _ALONE.fullmatch(unit.casefold())))
    families = set(spelled)
    return "price" if "price" in families else next(iter(families), None)


def _units_in(column: Column, text: str) -> Iterator[re.Match[str]]:
    return (found for found in _IN_TEXT.finditer(text) if found.lastgroup == _family(column))


def _named(column: Column, header: str, text: str) -> Iterator[str]:
    """Find the units that follow the column's name: 成交额：万元. 年成交额 is another column."""
    names = {name.casefold() for name in (column.name, header, *column.headers, *column.fallback_headers)}
    for name in re.finditer(rf"(?<![年a-z])(?:{'|'.join(map(re.escape, sorted(names)))})(?![a-z])", text):
        after = text[name.end() : name.end() + 40]
        found = next(_units_in(column, after), None)
        if found and re.fullmatch(r"[^\d\n,;。]{0,16}", after[: found.start()]):
            yield found[0]


def _general(column: Column, ignored: Sequence[str], text: str) -> Iterator[str]:
    others = tuple(header.casefold() for header in ignored)
    for statement in _GENERAL.finditer(text):
        # 保证金单位：万元 is about that column.
        if not text[max(0, statement.start() - 60) : statement.start()].rstrip(" 的").endswith(others):
            yield from (found[0] for found in _units_in(column, "".join(statement.groups(""))))


def noted_factors(column: Column, header: str, ignored: Sequence[str], notes: str, cells: str) -> set[Factor]:
    """Find the factors of the units that the notes give for the column, or else for the whole table.

    `cells` holds the values of a column of units. A unit that the column does not take is refused.
    """
    taken = {key(unit): factor for unit, factor in column.units.items()}
    notes = notes.casefold()
    cells = cells.casefold()
    in_header = any(unit in key(header) for unit in taken if len(unit) > 1 or not unit.isascii())
    # Where the header gives the unit, the table's unit may be that of a column which is not read.
    others = _MEASURED_IN.get(_family(column) or "")
    excused = in_header and others and any(map(others.search, ignored))
    named = [*_named(column, header, notes), *(() if excused else (u[0] for u in _units_in(column, cells)))]
    general = [] if named else list(_general(column, ignored, notes))
    foreign = [unit for unit in named or general if key(unit) not in taken]
    if foreign and (named or (len(foreign) == len(general) and not excused)):
        message = Text(
            "The file gives {unit} as its unit, but “{header}” is read in {expected}. "
            "Convert the figures, or correct the unit.",
            unit=foreign[0],
            header=header,
            expected=next(iter(column.units)),
        )
        raise Refusal(message, field=column.name)
    factors = {taken[key(unit)] for unit in named or general if key(unit) in taken}
    # In 单位：元、万元, the yuan are those of the prices.
    return factors if named else factors - {1}
