"""Files of positions and quotes, and the columns and units that other kinds share with them."""

from collections.abc import Mapping
from decimal import Decimal
from functools import lru_cache, partial
from typing import Any

from portal.files.cells import (
    read_amount,
    read_date,
    read_price,
    read_text,
    read_trading_code,
    read_whole,
    shown,
)
from portal.files.columns import Column, Kind
from portal.files.contract_codes import read_contract
from rulebook.contracts import parse_contract
from rulebook.errors import Refusal
from rulebook.parameters import choose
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
    ),
    1,
)
YUAN = {
    **dict.fromkeys(("元", "yuan", "CNY", "RMB"), 1),
    "千元": 10**3,
    **dict.fromkeys(("万元", "万", "10,000 yuan", "10000 yuan", "10k yuan", "ten thousand yuan"), 10**4),
    "百万元": 10**6,
    **dict.fromkeys(("亿元", "亿"), 10**8),
}
_SIDES = {
    **dict.fromkeys(("long", "l", "buy", "b", "买", "买入", "买方", "买持", "多", "多头", "買"), "long"),
    **dict.fromkeys(("short", "s", "sell", "卖", "卖出", "卖方", "卖持", "空", "空头", "賣"), "short"),
}


def _read_side(value: object) -> str:
    text = read_text(value)
    if text.lower() not in _SIDES:
        raise Refusal(Text("“{value}” is not a side. Write long (买) or short (卖).", value=shown(text)))
    return _SIDES[text.lower()]


@lru_cache(maxsize=4096)
def _multiplier(contract: str) -> Decimal:
    code = parse_contract(contract)
    return Decimal(choose(code.product.entries, code.yymm)["multiplier"].value)


def _require_turnover_in_its_unit(quote: Mapping[str, Any]) -> None:
    """Catch an exchange's table that was copied without the note that gives its unit."""
    traded_yuan = quote["settle"] * quote["volume"] * _multiplier(quote["contract"])
    if 8_000 * quote["turnover"] < traded_yuan < 12_500 * quote["turnover"]:
        raise Refusal(
            Text(
                "A turnover of {value} yuan is 10,000 times too small for this price and volume. "
                "If the column is in 万元, name it 成交额(万元).",
                value=quote["turnover"],
            ),
            field="turnover",
        )


CONTRACT = Column(
    "contract",
    read_contract,
    ("合约", "合约代码", "合约号", "合约编码", "品种月份", "contract code", "instrument", "instrument id"),
    fallback_headers=("合约名称", "交割月份", "合约月份", "月份", "symbol", "delivery month", "month"),
    prefix_headers=("商品名称", "品种名称", "品种", "品种代码", "商品", "product", "commodity"),
    hint=Text("Like c2505 or TA501."),
)
DATE_HINT = Text("Like 2025-05-08.")
YUAN_HINT = Text("In yuan, unless the header says 万元.")
WHOLE_HINT = Text("A whole number of lots.")


def account_column(name: str, *headers: str) -> Column:
    vaguer = ("客户编码", "客户号", "客户代码", "client code", "account", "code")
    return Column(
        name,
        read_trading_code,
        ("交易编码", "客户交易编码", "trading code"),
        fallback_headers=(*vaguer, *headers),
        hint=Text("The member's 4 digits and the client's 8."),
    )


def lots_column(*headers: str, optional: bool = False, hint: Text = WHOLE_HINT) -> Column:
    return Column(
        "lots",
        partial(read_whole, least=1),
        headers,
        fallback_headers=("手数", "数量", "quantity", "qty"),
        units=LOTS,
        optional=optional,
        hint=hint,
    )


POSITIONS = Kind(
    name="positions",
    title=Text("Positions"),
    columns=(
        account_column("code"),
        CONTRACT,
        Column(
            "side",
            _read_side,
            ("买/卖", "买卖方向", "买卖标志", "持仓方向", "多/空", "buy/sell", "long/short"),
            fallback_headers=("方向", "direction", "b/s"),
            hint=Text("Long or short: 买 or 卖."),
        ),
        Column(
            "lots",
            partial(read_whole, least=1),
            ("持仓量", "持仓手数", "持仓数量"),
            fallback_headers=("手数", "持仓", "数量", "quantity", "qty", "position"),
            units=LOTS,
            hint=WHOLE_HINT,
        ),
        Column(
            "opened",
            read_date,
            ("开仓日期", "开仓日", "建仓日期", "open date", "opening date", "opened on", "date opened"),
            fallback_headers=("开仓时间", "建仓时间"),
            hint=DATE_HINT,
        ),
    ),
    dated_by="opened",
)

QUOTES = Kind(
    name="quotes",
    title=Text("Daily quotes"),
    columns=(
        Column(
            "date",
            read_date,
            ("交易日期", "交易日", "日期", "trade date", "trading date", "trading day"),
            fallback_headers=("day",),
            may_be_in_title=True,
            hint=DATE_HINT,
        ),
        CONTRACT,
        Column(
            "settle",
            read_price,
            ("结算价", "今结算", "今结算价", "当日结算价", "settlement", "settlement price", "settle price"),
            units=PRICE,
            hint=Text("In yuan."),
        ),
        # A busy contract has traded more than ten million lots in a day.
        Column(
            "volume",
            partial(read_whole, below=10**9),
            ("成交量", "成交手数", "vol"),
            units=LOTS,
            hint=WHOLE_HINT,
        ),
        Column(
            "turnover",
            read_amount,
            ("成交额", "成交金额"),
            fallback_headers=("amount",),
            units=YUAN,
            hint=YUAN_HINT,
        ),
    ),
    dated_by="date",
    unique=("date", "contract"),
    skips_unknown_products=True,
    check=_require_turnover_in_its_unit,
)
