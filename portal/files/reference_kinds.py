"""Files of reference data: clients and holidays."""

from portal.files.cells import read_date
from portal.files.columns import Column, Kind
from portal.files.kinds import DATE_HINT, account_column
from portal.files.limits import MEGABYTE
from portal.files.words import Choice, read_flag, read_name
from rulebook.calendar import DayKind
from rulebook.text import Text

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
    DayKind.HOLIDAY.value: ("holiday", "法定节假日", "public holiday", "节假日", "假日", "放假", "休"),
    DayKind.WORKING.value: ("working", "工作日", "working day", "调休上班", "补班", "上班", "班"),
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
            free_text=True,
            hint=Text("As documents should spell it."),
        ),
        Column(
            "kind",
            Choice(_CLIENT_KINDS),
            ("客户类型", "客户类别", "client type"),
            fallback_headers=("类型", "类别", "type"),
        ),
        Column(
            "name_en",
            read_name,
            ("英文名称", "英文名", "English name"),
            optional=True,
            hint=Text("If empty, it is left as it is."),
        ),
        Column(
            "no_invoices",
            read_flag,
            ("不能开具或接收增值税发票", "不能开票", "cannot give or take VAT invoices"),
            optional=True,
            hint=Text("If empty, it is left as it is."),
        ),
    ),
    unique=("code",),
    max_rows=200_000,
    max_bytes=32 * MEGABYTE,
)

HOLIDAYS = Kind(
    name="holidays",
    title=Text("Holidays"),
    columns=(
        Column("day", read_date, ("日期", "date"), hint=DATE_HINT),
        Column("kind", Choice(_DAY_KINDS), ("类型", "日期类型", "类别", "type")),
    ),
    unique=("day",),
    max_rows=2_000,
    max_bytes=4 * MEGABYTE,
)
