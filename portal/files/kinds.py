"""Files of positions and quotes, and the columns and units that other kinds share with them."""

from collections.abc import Mapping
from dataclasses import replace
from datetime import date, timedelta
from functools import lru_cache, partial
from typing import Any

from portal.files.cells import (
    is_blank,
    read_amount,
    read_date,
    read_price,
    read_text,
    read_trading_code,
    read_whole,
    shown,
    time_of_day,
)
from portal.files.columns import Column, Form, Kind, NeedsCalendar, Values
from portal.files.results import Problem
from portal.files.words import read_contract
from rulebook import prices
from rulebook.calendar import ONE_DAY
from rulebook.contracts import contract_code
from rulebook.errors import Refusal, UnknownProduct
from rulebook.parameters import choose
from rulebook.spellings import NotDelivered
from rulebook.text import Text

LOTS = dict.fromkeys(("手", "lots", "lot"), 1)
PRICE = dict.fromkeys(
    (
        "元",
        "元/吨",
        "元/张",
        "元/立方米",
        "元/500千克",
        "yuan",
        "yuan/t",
        "yuan/tonne",
        "CNY",
        "CNY/t",
        "RMB",
        "元/500公斤",
        "元/立方",
        "元/m³",
        "元/m3",
        "元/t",
        "yuan/ton",
        "yuan/mt",
        "CNY/ton",
        "CNY/tonne",
        "RMB/t",
    ),
    1,
)
YUAN = {
    **dict.fromkeys(("元", "yuan", "CNY", "RMB"), 1),
    **dict.fromkeys(("千元", "thousand yuan"), 10**3),
    **dict.fromkeys(("万元", "万", "10,000 yuan", "10000 yuan", "10k yuan", "ten thousand yuan"), 10**4),
    **dict.fromkeys(("百万元", "百万", "million yuan"), 10**6),
    **dict.fromkeys(("亿元", "亿"), 10**8),
}
_SIDES = {
    **dict.fromkeys(
        ("long", "l", "buy", "b", "买", "买入", "买方", "买持", "多", "多头", "多单", "多仓", "買"), "long"
    ),
    **dict.fromkeys(
        ("short", "s", "sell", "卖", "卖出", "卖方", "卖持", "空", "空头", "空单", "空仓", "賣"), "short"
    ),
}
# Wider than any night session, whose opening auction is at 20:55 and whose latest close is at 02:30.
_NIGHT_STARTS = timedelta(hours=20)
_NIGHT_ENDS = timedelta(hours=3)


def _read_side(value: object) -> str:
    text = read_text(value)
    if text.lower() not in _SIDES:
        raise Refusal(Text("“{value}” is not a side. Write long (买) or short (卖).", value=shown(text)))
    return _SIDES[text.lower()]


def _read_opened(value: object) -> date | NeedsCalendar:
    """Read the trading day. A night session belongs to the next one, also where it runs past midnight."""
    day = read_date(value)
    time = time_of_day(value)
    if not time or _NIGHT_ENDS <= time < _NIGHT_STARTS:
        return day
    evening = day if time >= _NIGHT_STARTS else day - ONE_DAY
    return NeedsCalendar(lambda calendar: calendar.add_trading_days(evening, 1))


def _read_lots_of_side(value: object) -> int:
    return 0 if is_blank(value) or value == "--" else read_whole(value)


def _by_side(row: Values) -> list[Values]:
    if not (row["long_lots"] or row["short_lots"]):
        raise Refusal(
            Text("The row has neither long nor short lots. Fill one in, or delete the row."), field="lots"
        )
    return [
        {
            "code": row["code"],
            "contract": row["contract"],
            "side": side,
            "lots": lots,
            "opened": row["opened"],
        }
        for side, lots in (("long", row["long_lots"]), ("short", row["short_lots"]))
        if lots
    ]


@lru_cache(maxsize=4096)
def _term(contract: str, name: str) -> Any:
    code = contract_code(contract)
    return choose(code.product.entries, code.yymm)[name].value


def _require_agreement(row: Mapping[str, Any]) -> None:
    quote = prices.Quote(row["date"], row["settle"], row["volume"], row["turnover"])
    prices.require_agreement(quote, _term(row["contract"], "multiplier"), field="turnover")


def _off_the_tick(row: Mapping[str, Any]) -> Problem | None:
    """Warn of a price off the tick. It is not refused, because the exchange may have changed the tick."""
    tick = _term(row["contract"], "tick")
    if not row["settle"] % tick:
        return None
    message = Text(
        "The settlement price of {contract}, {price}, is not a multiple of its tick of {tick}. Check it.",
        contract=row["contract"],
        price=row["settle"],
        tick=tick,
    )
    return Problem(message, column="settle")


CONTRACT = Column(
    "contract",
    read_contract,
    ("合约", "合约代码", "合约号", "合约编码", "品种月份", "contract code", "instrument", "instrument id"),
    fallback_headers=("合约名称", "交割月份", "合约月份", "月份", "symbol", "delivery month", "month"),
    other_headers=(
        "期货合约",
        "交割合约",
        "持仓合约",
        "合约简称",
        "合约编号",
        "contract id",
        "contract no",
        "ticker",
    ),
    prefix_headers=("商品名称", "品种名称", "品种", "品种代码", "商品", "product", "commodity", "variety"),
    hint=Text("Like c2505 or TA501."),
)
DATE_HINT = Text("Like 2025-05-08.")
YUAN_HINT = Text("In yuan, unless the header says 万元.")
WHOLE_HINT = Text("A whole number of lots.")
_OTHER_LOTS = (
    *(
        purpose + measure
        for purpose in (
            "交割",
            "申请",
            "申请交割",
            "申报",
            "申报交割",
            "意向",
            "意向交割",
            "接货",
            "交货",
            "买入",
            "卖出",
            "注册",
            "拟交割",
            "计划交割",
        )
        for measure in ("手数", "数量", "量")
    ),
    "仓单量",
    "delivery lots",
    "delivery quantity",
    "delivery qty",
    "number of lots",
    "no. of lots",
    "volume",
)


def account_column(name: str, *headers: str, other: tuple[str, ...] = ()) -> Column:
    vaguer = ("客户编码", "客户号", "客户代码", "client code", "account", "code")
    return Column(
        name,
        read_trading_code,
        ("交易编码", "客户交易编码", "trading code"),
        fallback_headers=(*vaguer, *headers),
        other_headers=(
            "交易编号",
            "交易代码",
            "交易所编码",
            "客户编号",
            "投资者编码",
            "trade code",
            "client id",
            *other,
        ),
        hint=Text("The member's 4 digits and the client's 8."),
    )


def lots_column(*headers: str, optional: bool = False, hint: Text = WHOLE_HINT) -> Column:
    return Column(
        "lots",
        partial(read_whole, least=1),
        headers,
        fallback_headers=("手数", "数量", "quantity", "qty"),
        other_headers=_OTHER_LOTS,
        units=LOTS,
        adds_up=not optional,
        optional=optional,
        hint=hint,
    )


def _side_column(name: str, *words: str) -> Column:
    """Make a column for the lots of one side, which a row may leave empty."""
    chinese = [word for word in words if not word.isascii()]
    english = [word for word in words if word.isascii()]
    headers = [
        word + held for word in chinese for held in ("持仓", "持仓量", "持", "持仓手数", "手数", "持量")
    ]
    headers += [f"{word} {held}" for word in english for held in ("pos", "position", "positions", "qty")]
    return Column(name, _read_lots_of_side, tuple(headers), words, units=LOTS, adds_up=True, free_text=True)


_CODE = account_column("code")
_OPENED = Column(
    "opened",
    _read_opened,
    ("开仓日期", "开仓日", "建仓日期", "open date", "opening date", "opened on", "date opened"),
    fallback_headers=("开仓时间", "建仓时间"),
    other_headers=("实际成交日期", "成交日期", "开仓交易日", "建仓日", "open time", "opened at", "open day"),
    is_date=True,
    hint=DATE_HINT,
)
_LONG_AND_SHORT = (
    _side_column("long_lots", "买", "多头", "买入", "买方", "多", "多单", "long", "buy"),
    _side_column("short_lots", "卖", "空头", "卖出", "卖方", "空", "空单", "short", "sell"),
)

POSITIONS = Kind(
    name="positions",
    title=Text("Positions"),
    columns=(
        _CODE,
        CONTRACT,
        Column(
            "side",
            _read_side,
            ("买/卖", "买卖方向", "买卖标志", "持仓方向", "多/空", "buy/sell", "long/short"),
            fallback_headers=("方向", "direction", "b/s"),
            other_headers=("多空方向", "持仓多空方向", "买卖类型", "l/s", "posi direction"),
            hint=Text("Long or short: 买 or 卖."),
        ),
        Column(
            "lots",
            partial(read_whole, least=1),
            ("持仓量", "持仓手数", "持仓数量"),
            fallback_headers=("手数", "持仓", "数量", "quantity", "qty", "position"),
            # CTP's statements spell it "Positon".
            other_headers=("总持仓", "持仓数", "positon", "positions", "volume"),
            units=LOTS,
            adds_up=True,
            hint=WHOLE_HINT,
        ),
        _OPENED,
    ),
    forms=(Form((_CODE, CONTRACT, *_LONG_AND_SHORT, _OPENED), _by_side),),
    dated_by="opened",
    skips=(NotDelivered,),
    in_statements=True,
)

# The other headers are those of DCE's site, Wind, Choice, iFinD, Tushare, JoinQuant, RiceQuant, Uqer and CTP.
QUOTES = Kind(
    name="quotes",
    title=Text("Daily quotes"),
    columns=(
        Column(
            "date",
            read_date,
            ("交易日期", "交易日", "日期", "trade date", "trading date", "trading day"),
            fallback_headers=("day",),
            other_headers=("trade_dt", "dates", "datetime", "time", "时间", "交易时间", "行情日期"),
            is_date=True,
            may_be_in_title=True,
            hint=DATE_HINT,
        ),
        replace(
            CONTRACT,
            other_headers=(
                *CONTRACT.other_headers,
                "代码",
                "证券代码",
                "期货代码",
                "Wind代码",
                "同花顺代码",
                "code",
                "codes",
                "ts_code",
                "thscode",
                *("wind_code", "s_info_windcode", "order_book_id", "vt_symbol", "sec_code", "deliv month"),
            ),
        ),
        Column(
            "settle",
            read_price,
            ("结算价", "今结算", "今结算价", "当日结算价", "settlement", "settlement price", "settle price"),
            other_headers=(
                "结算",
                "今日结算价",
                "动态结算价",
                "clear price",
                "clear",
                "s_dq_settle",
                "futures_sett_price",
            ),
            units=PRICE,
            hint=Text("In yuan."),
        ),
        # A busy contract has traded more than ten million lots in a day.
        Column(
            "volume",
            partial(read_whole, below=10**9),
            ("成交量", "成交手数", "vol"),
            other_headers=(
                "总手",
                "总成交量",
                "成交数量",
                "volumn",
                "s_dq_volume",
                "turnover vol",
                "trade volume",
            ),
            units=LOTS,
            hint=WHOLE_HINT,
        ),
        Column(
            "turnover",
            read_amount,
            ("成交额", "成交金额"),
            fallback_headers=("amount",),
            other_headers=(
                "金额",
                "总金额",
                "amt",
                "money",
                "s_dq_amount",
                "total turnover",
                "turnover value",
            ),
            units=YUAN,
            implied_units={"clearPrice": YUAN["万元"]},
            hint=YUAN_HINT,
        ),
    ),
    dated_by="date",
    unique=("date", "contract"),
    skips=(UnknownProduct,),
    joins_files=True,
    check=_require_agreement,
    query=_off_the_tick,
)
