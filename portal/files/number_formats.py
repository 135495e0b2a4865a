"""What a spreadsheet shows for a number, given the cell's format."""

import re
from contextlib import suppress
from datetime import datetime, time, timedelta
from decimal import Decimal
from functools import lru_cache

# The formats that a workbook names only by number. 27 to 36 and 50 to 58 are Chinese dates.
BUILT_IN = {
    **dict.fromkeys((9, 10), "0%"),
    **dict.fromkeys((*range(14, 23), *range(27, 37), *range(45, 48), *range(50, 59)), "yyyy-mm-dd"),
}
_LITERAL = re.compile(r'"[^"]*"|[\\_*!].|\[[^\]]*\]')
_EPOCHS = {False: datetime.fromisoformat("1899-12-30"), True: datetime.fromisoformat("1904-01-01")}


@lru_cache(maxsize=256)
def _codes(number_format: str) -> frozenset[str]:
    return frozenset(_LITERAL.sub("", number_format).partition(";")[0].lower())


def as_shown(number: float, number_format: str, from_1904: bool) -> object:
    """Give a date, a time, a percentage such as "8.5%", or else the number itself."""
    codes = _codes(number_format)
    if "%" in codes and abs(number) < 1e15:
        return f"{(Decimal(f'{number:.12f}') * 100).normalize():f}%"
    if not codes.isdisjoint("ymdhs") and number >= 0:
        with suppress(OverflowError):
            moment = _EPOCHS[from_1904] + timedelta(seconds=round(number * 86_400))
            return moment.time() if number < 1 else moment.date() if moment.time() == time() else moment
    return number
