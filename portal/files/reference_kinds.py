"""Files of reference data: clients and holidays."""

import re
from dataclasses import replace
from datetime import date

from portal.files.cells import is_blank, read_date, read_text
from portal.files.columns import Column, Form, Kind, Values
from portal.files.kinds import account_column
from portal.files.limits import MEGABYTE
from portal.files.words import Choice, read_flag, read_name
from rulebook.calendar import DayKind, days_from
from rulebook.errors import Refusal
from rulebook.text import Text

# No holiday is nearly this long, so a longer range has a mistyped month or year.
_LONGEST_RANGE_DAYS = 62
_WEEKDAY = re.compile(r" ?\((?:周|星期|农历|除夕)[^()]*\)")
# A bare hyphen parts two dates only where it cannot be part of the first.
_RANGE = re.compile(
    r"(.+?)(?:至|到|[~〜]|—+|--|\.\.| to | - |(?<=[日号])-|(?<=^\d{8})-|-(?=\d{4}[-/.年]))(.+)", re.IGNORECASE
)
_HYPHENATED = re.compile(r"(\d{4}[/.年]\d\d?[/.月]\d\d?)-([^-]+)")
_SHORT_END = re.compile(r"(?:(\d\d?)[-/.月])?(\d\d?)[日号]?", re.ASCII)
_CLIENT_KINDS = {
    "domestic": ("domestic", "境内", "境内客户", "境内法人", "法人", "单位", "单位客户", "机构"),
    "overseas": ("overseas", "境外", "境外客户", "境外法人"),
    "qualified_foreign": (
        "qualified foreign",
        "合格境外投资者",
        "qualified foreign investor",
        "qfi",
        "qfii",
        "rqfii",
    ),
    "individual": ("individual", "个人", "个人客户", "自然人"),
}
_DAY_KINDS = {
    DayKind.HOLIDAY.value: (
        "holiday",
        "法定节假日",
        "public holiday",
        "节假日",
        "假日",
        "放假",
        "休",
        "休假",
        "放假调休",
    ),
    DayKind.WORKING.value: (
        "working",
        "工作日",
        "working day",
        "调休上班",
        "补班",
        "上班",
        "班",
        "调休补班",
        "workday",
    ),
    DayKind.MARKET_CLOSED.value: (
        "market closed",
        "休市的工作日",
        "working day with the market closed",
        "工作日休市",
    ),
}

CLIENTS = Kind(
    name="clients",
    title=Text("Clients"),
    columns=(
        account_column("code"),
        Column(
            "name",
            read_name,
            ("客户名称", "客户全称", "client name"),
            fallback_headers=("名称", "姓名"),
            other_headers=(
                "客户姓名",
                "投资者名称",
                "单位名称",
                "公司名称",
                "中文名称",
                "customer name",
                "full name",
            ),
            free_text=True,
            hint=Text("As documents should spell it."),
        ),
        Column(
            "kind",
            Choice(_CLIENT_KINDS),
            ("客户类型", "客户类别", "client type"),
            fallback_headers=("类型", "类别", "type"),
            other_headers=("客户性质", "客户属性", "投资者类型", "customer type", "category"),
        ),
        Column(
            "name_en",
            read_name,
            ("英文名称", "英文名", "English name"),
            other_headers=("客户英文名称", "客户英文名", "英文全称", "name in English"),
            optional=True,
            hint=Text("If empty, it is left as it is."),
        ),
        Column(
            "no_invoices",
            read_flag,
            ("不能开具或接收增值税发票", "不能开票", "cannot give or take VAT invoices"),
            other_headers=("不可开票", "无法开票", "不能开具发票", "不能开具增值税发票", "no invoice"),
            optional=True,
            hint=Text("If empty, it is left as it is."),
        ),
    ),
    unique=("code",),
    max_rows=200_000,
    max_bytes=32 * MEGABYTE,
)


def _read_days(value: object) -> tuple[date, date]:
    """Read one day, or a range such as 2027-02-05至2027-02-13. Its end may leave out the year and the month."""
    text = _WEEKDAY.sub("", read_text(value))
    found = _RANGE.fullmatch(text) or _HYPHENATED.fullmatch(text)
    if not found:
        return (day := read_date(text or value)), day
    first = read_date(found[1].strip())
    end = found[2].strip()
    if short := _SHORT_END.fullmatch(end):
        month = int(short[1] or first.month)
        end = f"{first.year + ((first.month, month) == (12, 1))}-{month}-{short[2]}"
    return first, read_date(end)


def _each_day(row: Values) -> list[Values]:
    first, last = row["day"]
    last = row.get("last_day") or last
    if not 0 <= (last - first).days < _LONGEST_RANGE_DAYS:
        message = Text(
            "{first} to {last} is not a range of 1 to {limit} days. Correct the dates.",
            first=first,
            last=last,
            limit=_LONGEST_RANGE_DAYS,
        )
        raise Refusal(message, field="day")
    return [{"day": day, "kind": row["kind"]} for day in days_from(first, last)]


_DAY = Column(
    "day",
    _read_days,
    ("日期", "date"),
    other_headers=("放假日期", "放假时间", "起止日期", "起止时间", "时间", "dates"),
    is_date=True,
    hint=Text("Like 2027-02-05, or a range like 2027-02-05至2027-02-13."),
)
_DAY_KIND = Column(
    "kind",
    Choice(_DAY_KINDS),
    ("类型", "日期类型", "类别", "type"),
    other_headers=("安排", "性质", "状态", "假日类型", "day type"),
)
_FIRST_AND_LAST = (
    replace(
        _DAY, fallback_headers=("开始日期", "起始日期", "开始", "start", "start date", "from", "first day")
    ),
    Column(
        "last_day",
        lambda value: None if is_blank(value) else read_date(value),
        ("结束日期", "截止日期", "终止日期", "结束", "end", "end date", "to", "until"),
        free_text=True,
    ),
)

HOLIDAYS = Kind(
    name="holidays",
    title=Text("Holidays"),
    columns=(_DAY, _DAY_KIND),
    expand=_each_day,
    forms=(Form((*_FIRST_AND_LAST, _DAY_KIND), _each_day),),
    unique=("day",),
    max_rows=2_000,
    max_bytes=4 * MEGABYTE,
)
