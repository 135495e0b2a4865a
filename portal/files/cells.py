"""Readers of one value, for cells and form fields. Each raises `Refusal` with the value and the cure."""

import re
from datetime import date, datetime, time, timedelta
from decimal import Decimal

from rulebook.errors import Refusal
from rulebook.text import Text, trimmed

NUMBER_LIMIT = 10**16
LOTS_LIMIT = 10**7
PRICE_LIMIT = 10**9
_LONGEST_VALUE = 100
_YEARS = range(1990, 2100)
# Stands for a formula whose result the workbook does not hold.
UNCALCULATED = "#FORMULA!"

# Not NFKC, which would turn 10² into 102.
_PLAIN_CHARACTERS: dict[int, int | str | None] = {
    **{full_width: full_width - 0xFEE0 for full_width in range(0xFF01, 0xFF5F)},
    **dict.fromkeys(map(ord, "\u00a0\u2007\u2009\u202f\u3000"), " "),
    **dict.fromkeys(map(ord, "\u2010\u2011\u2013\u2212"), "-"),
    **dict.fromkeys(map(ord, "\u200b\u200c\u200d\u200e\u200f\u202a\u202c\u202d\u2060\ufeff")),
}
_PUNCTUATION = re.compile(r"[\s_\-/\\.:*#()\[\]【】'\"]+")
# Excel's and WPS's error values, LibreOffice's, and a column too narrow for its figure.
_ERROR = re.compile(
    r"#(?:N/A(?: .*)?|DIV/0!|NAME\?|GETTING_DATA|[A-Z_]{3,12}!|(?:值|名称|引用|数字|空|溢出)[!?]|#{2,})"
    r"|(?:Err|错误):[0-9]{3}",
    re.IGNORECASE,
)
_NUMBER = re.compile(r"[+-]?(?:(?:\d+|[1-9]\d{0,2}([, ])\d{3}(?:\1\d{3})*)(?:\.\d*)?|\.\d+)", re.ASCII)
_EXPONENT = re.compile(r"[+-]?\d+(?:[.,]\d*)?e[+-]?\d+", re.ASCII | re.IGNORECASE)
_SHORT_EXPONENT = re.compile(r"[+-]?\d(?:\.\d+)?e[+-]?\d\d?", re.ASCII | re.IGNORECASE)
_TIME = re.compile(
    r"(?:T| +|(?<=日)|(?<=^\d{8})(?=\d{6}$))(?P<chinese_half>[上下]午)? ?"
    r"(?P<clock>\d\d?:\d\d(?::\d\d(?:\.\d+)?)?|\d\d?[时点]\d\d?分(?:\d\d?秒)?|[0-2]\d[0-5]\d[0-5]\d)"
    r"(?: ?(?P<half>[AP]M|[ap]m))? ?(?P<zone>Z|[+-]\d\d:?\d\d)?$",
    re.ASCII,
)
_MOMENT = re.compile(
    r"(?P<day>.+?)(?:T| +|(?<=日))(?P<hour>\d\d?)[:时点](?:(?P<minute>\d\d)分?)?(?P<rest>[\d:. Z+-]*)",
    re.ASCII,
)
_YEAR_FIRST = re.compile(r"(\d{4}) ?[-/.年] ?(\d\d?) ?[-/.月] ?(\d\d?) ?[日号]?", re.ASCII)
_COMPACT_DATE = re.compile(r"(\d{4})(\d\d)(\d\d)(?:\.0+)?", re.ASCII)
_YEAR_LAST = re.compile(r"(\d\d?)[-/.](\d\d?)[-/.](\d{4})", re.ASCII)
_NAMED_MONTH = re.compile(r"(?:(\d\d?)[- ]([a-z]{3,9})|([a-z]{3,9}) (\d\d?)),?[- ](\d{4})", re.ASCII)
_MONTHS = "january february march april may june july august september october november december".split()  # noqa: SIM905


def plain(text: str) -> str:
    """Give the text without full-width forms, invisible marks and outer spaces."""
    return (text if text.isascii() else text.translate(_PLAIN_CHARACTERS)).strip()


def key(header: str) -> str:
    """Give a header or a unit without its case, spaces and punctuation."""
    return _PUNCTUATION.sub("", plain(header).casefold())


def shown(value: object) -> str:
    """Give the value as a message may quote it: short, and printable."""
    text = str(Decimal(value) if type(value) is int else value).strip()
    text = "".join(character if character.isprintable() else "\ufffd" for character in text[:41])
    return text if len(text) <= 40 else text[:40] + "…"


def is_blank(value: object) -> bool:
    """Tell whether a cell is empty, or holds the dash that our own lists show for no value."""
    return value is None or (isinstance(value, str) and plain(value) in ("", "-", "—", '=""', "'", "'-"))


def is_error(value: object) -> bool:
    return isinstance(value, str) and bool(_ERROR.fullmatch(plain(value)))


def refuse_error(value: object) -> None:
    if value == UNCALCULATED:
        raise Refusal(
            Text("This formula has no saved result. Open the file in a spreadsheet, and save it again.")
        )
    if is_error(value):
        raise Refusal(
            Text(
                "“{value}” is a spreadsheet's error. Correct the formula, or type the value.",
                value=shown(value),
            )
        )


def read_text(value: object) -> str:
    """Read any value as plain text, without the marks that make a spreadsheet keep it as text."""
    text = plain(value) if isinstance(value, str) else _spelled(value)
    if text.startswith('="') and text.endswith('"'):
        text = text[2:-1].strip()
    text = text.removeprefix("'")
    if not text:
        raise Refusal(Text("The value is missing. Fill it in."))
    if "\0" in text:
        raise Refusal(Text("“{value}” contains a NUL character. Type it again.", value=shown(text)))
    if len(text) > _LONGEST_VALUE:
        raise Refusal(Text("“{value}” is too long. Give one value only.", value=shown(text)))
    return text


def _spelled(value: object) -> str:
    if value is None:
        return ""
    if isinstance(value, float):
        # A spreadsheet keeps 15 digits; the rest is the noise of binary fractions.
        value = Decimal(value) if value.is_integer() else Decimal(f"{value:.15g}")
    elif type(value) is int:
        value = Decimal(value)
    if isinstance(value, Decimal) and value.is_finite() and abs(value.adjusted()) <= _LONGEST_VALUE:
        return f"{value:f}"
    return str(value)


def read_decimal(value: object, *, below: int = NUMBER_LIMIT, decimals: int = 12) -> Decimal:
    """Read a number of either sign, without trailing zeros."""
    # A cell in Excel's currency format is saved with its sign, and in its accounting format (20) is -20.
    text = re.sub(r"^([-(]?)[¥￥] *", r"\1", read_text(value))
    text = re.sub(r"^\( *([0-9.][0-9., ]*?) *\)$", r"-\1", text)
    # 7.805E+02 shows every digit down to the units; 1.23E+11 does not.
    if _SHORT_EXPONENT.fullmatch(text) and int(Decimal(text).as_tuple().exponent) <= 0:
        text = f"{Decimal(text):f}"
    refuse_exponent(text)
    if not _NUMBER.fullmatch(text):
        raise Refusal(
            Text("“{value}” is not a number. Write it like 1200 or 1,200.5, with no unit.", value=shown(text))
        )
    digits = text.replace(",", "").replace(" ", "")
    number = Decimal(digits)
    if number.copy_abs() >= below:
        raise Refusal(
            Text("“{value}” is too large. It must be under {limit}.", value=shown(text), limit=below)
        )
    if len(digits.partition(".")[2].rstrip("0")) > decimals:
        raise Refusal(
            Text("“{value}” has more than {limit} decimals. Round it.", value=shown(text), limit=decimals)
        )
    return trimmed(number) if number else Decimal(0)


def refuse_exponent(text: str) -> None:
    if _EXPONENT.fullmatch(text):
        raise Refusal(
            Text(
                "“{value}” is in exponent form and may have lost digits. "
                "Format the column as text and enter every digit again.",
                value=shown(text),
            )
        )


def read_whole(value: object, *, least: int = 0, below: int = LOTS_LIMIT) -> int:
    text = read_text(value)
    number = read_decimal(text, below=below)
    if number != int(number):
        raise Refusal(Text("“{value}” is not a whole number. Write it like 5 or 1,200.", value=shown(text)))
    if re.fullmatch(r"[1-9][0-9]{0,2}\.000", text):
        raise Refusal(
            Text(
                "“{value}” may mean {small} or {large}. Write it without the point.",
                value=text,
                small=number,
                large=number * 1000,
            )
        )
    if number < least:
        raise Refusal(
            Text("“{value}” is too small. It must be {least} or more.", value=shown(text), least=least)
        )
    return int(number)


def read_price(value: object) -> Decimal:
    price = read_decimal(value, below=PRICE_LIMIT, decimals=4)
    if price <= 0:
        raise Refusal(Text("“{value}” is not a price. It must be above zero.", value=shown(value)))
    return price


def read_amount(value: object) -> Decimal:
    amount = read_decimal(value)
    if amount < 0:
        raise Refusal(
            Text("“{value}” is too small. It must be {least} or more.", value=shown(value), least=0)
        )
    return amount


def read_quantity(value: object) -> Decimal:
    return read_amount(read_decimal(value, below=PRICE_LIMIT, decimals=3))


def read_percent(value: object) -> Decimal:
    """Read a percentage: 8.5 and 8.5% are both 8.5."""
    return read_quantity(read_text(value).removesuffix("%") or value)


def read_trading_code(value: object) -> str:
    """Read four digits of the member and eight of the client, with the zeros that a spreadsheet dropped."""
    if isinstance(value, str) and len(value) == 12 and value.isascii() and value.isdigit():
        return value
    text = read_text(value)
    refuse_exponent(text)
    if re.fullmatch(r"[0-9]{4}[- ]?[0-9]{8}", text):
        return text[:4] + text[-8:]
    whole, _, fraction = text.replace(",", "").replace(" ", "").partition(".")
    # A spreadsheet drops every leading zero, and no more: any other short code is mistyped.
    if _NUMBER.fullmatch(text) and re.fullmatch(r"[1-9][0-9]{8,11}", whole) and not fraction.strip("0"):
        return whole.zfill(12)
    raise Refusal(
        Text(
            "“{value}” is not a trading code. "
            "Write the member's 4 digits and the client's 8, like 000100001535.",
            value=shown(text),
        )
    )


def read_date(value: object) -> date:
    if isinstance(value, datetime):
        in_beijing = value.utcoffset() in (None, timedelta(hours=8))
        value = value.date() if in_beijing or value.time() == time() else value.isoformat()
    text = read_text(value)
    year, month, day = _year_month_day(_without_time(text))
    if year not in _YEARS:
        raise Refusal(
            Text(
                "“{value}” is not in the years {first} to {last}. Correct the year.",
                value=shown(text),
                first=str(_YEARS[0]),
                last=str(_YEARS[-1]),
            )
        )
    try:
        return date(year, month, day)
    except ValueError:
        raise Refusal(
            Text("There is no day “{value}”. Correct the month or the day.", value=shown(text))
        ) from None


def read_moment(value: object) -> datetime:
    """Read a day in any spelling, and a time of day. It has a zone only where the text gives one."""
    text = read_text(value)
    try:
        if found := _MOMENT.fullmatch(text):
            clock = f"{int(found['hour']):02}:{found['minute'] or '00'}{found['rest']}".replace(" ", "")
            return datetime.combine(read_date(found["day"]), time.fromisoformat(clock))
        return datetime.combine(read_date(text if ":" not in text else "?"), time())
    except (ValueError, Refusal):
        raise Refusal(Text("Enter a time like 2025-05-08 09:00.")) from None


def time_of_day(value: object) -> timedelta:
    """Give the time since midnight in a value that `read_date` takes. A bare date has none."""
    found = _TIME.search(read_text(value))
    if not found:
        return timedelta()
    hours, minutes, seconds = map(int, [*re.findall(r"\d\d?", found["clock"]), 0][:3])
    if half := found["half"] or found["chinese_half"]:
        hours = hours % 12 + (12 if half in ("PM", "pm", "下午") else 0)
    return timedelta(hours=hours, minutes=minutes, seconds=seconds)


def _without_time(text: str) -> str:
    """Drop the time from a date. One in another zone stays, to be refused: it may be another day in Beijing."""
    found = _TIME.search(text)
    if found and (found["zone"] in (None, "+08:00", "+0800") or not found["clock"].strip("0:.")):
        return text[: found.start()]
    return text


def _year_month_day(text: str) -> tuple[int, int, int]:
    if found := _YEAR_FIRST.fullmatch(text) or _COMPACT_DATE.fullmatch(text):
        return int(found[1]), int(found[2]), int(found[3])
    if found := _YEAR_LAST.fullmatch(text):
        month, day = sorted((int(found[1]), int(found[2])))
        if month != day and day <= 12:
            raise Refusal(
                Text("“{value}” may have the day or the month first. Write it like 2025-05-08.", value=text)
            )
        return int(found[3]), month, day
    if found := _NAMED_MONTH.fullmatch(text.lower()):
        for month, name in enumerate(_MONTHS, 1):
            if name.startswith(found[2] or found[3]):
                return int(found[5]), month, int(found[1] or found[4])
    raise Refusal(Text("“{value}” is not a date. Write it like 2025-05-08.", value=shown(text)))
