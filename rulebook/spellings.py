"""Contracts and products as traders and data vendors spell them."""

import re
import unicodedata
from contextlib import suppress

from rulebook.errors import UnknownProduct
from rulebook.products import product_named
from rulebook.text import Text

# What quote screens call a product, beside the names in its data file.
_SHORT_NAMES = {
    "a": "豆1 连豆 大豆1号 大豆一号 黄豆一号 黄豆1号 豆一号",
    "b": "豆2 大豆2号 大豆二号 黄豆二号 黄豆2号 豆二号",
    "bb": "胶板",
    "c": "连玉米",
    "fb": "纤板",
    "i": "铁矿 连铁",
    "j": "连焦",
    "l": "连塑 PE 线性低密度聚乙烯",
    "m": "连粕 连豆粕",
    "p": "棕榈 棕油",
    "pg": "石油气",
    "y": "连豆油",
    "CF": "郑棉 一号棉花",
    "FG": "郑玻",
    "LR": "晚稻 晚籼",
    "MA": "郑醇",
    "OI": "郑油 郑菜油",
    "PF": "涤纶短纤 涤短",
    "PK": "花生仁",
    "PR": "聚酯瓶片",
    "PX": "二甲苯",
    "RI": "早稻 早籼 籼稻",
    "RM": "郑粕",
    "SM": "硅锰",
    "SR": "郑糖",
    "WH": "郑麦 强筋小麦",
    "ZC": "郑煤 动煤",
}
_CODES = {name.casefold(): code for code, names in _SHORT_NAMES.items() for name in names.split()}

_OURS = "DCE|XDCE|DF|C?ZCE|XZCE|CZC|ZF"
_OTHERS = "SHFE?|XSGE|CFFEX|CF[EX]|CCFX|X?INE|GFEX?"
# DCE.m2505, DCE|F|M|2505, 大商所m2505, nf_M2505, m2505.XDCE and m2505(DCE).
_EXCHANGE = re.compile(
    r"^(?:DCE|XDCE|C?ZCE|XZCE|大商所|郑商所)(?:\|[FO]\||[.:_/ -])?|^CZC[.:_ ]|^nf_"
    rf"|[.:_@ -](?:{_OURS})$| ?\((?:{_OURS}|大商所|郑商所)\)$",
    re.IGNORECASE,
)
_OTHER_EXCHANGE = re.compile(rf"^(?:{_OTHERS})[.:]|\.(?:{_OTHERS}|SF|IF|GF)$", re.IGNORECASE)
_FUTURE = re.compile(r"([^\W\d_].{0,40}?)[ ._|-]*([0-9]{3,4})(?:合约)?")
# m2505-C-3000, SR505P5000, m2505-MS-C-3000 and 豆粕购5月3000.
_OPTION = re.compile(
    r"[^\W\d]\w*? ?[0-9]{3,4}[ -]?(?:MS)?-?(?:[CP购沽]|看涨|看跌)[ -]?[0-9.]+|.*(?:期权|[购沽][0-9]+月).*",
    re.I,
)
# DCE's monthly average futures: l2602F, l_f2602 and 聚乙烯月均价2602.
_CASH_SETTLED = re.compile(r"(\D+?) ?(?:[0-9]{3,4}[_-]?F|(?:[_-]F|月均价?(?:期货)?) ?[0-9]{3,4}F?)", re.I)
# Other exchanges' futures on share and freight indexes, which a broker's statement lists beside ours.
_ON_AN_INDEX = re.compile(r"(?:I[FHCM]|EC)[0-9]{4}", re.IGNORECASE)
# No month is 00, 88, 89 or 99.
_SERIES = re.compile(
    r"[A-Z]{1,2}[ ._]?(?:0{1,4}|8{2,4}|889|9{2,4}|88A[0-9]|L[0-9]|ZL|FI|JQ00)|KQ\.[mi]@.+|[A-Z]{1,2}FI\.WI"
    r"|[A-Z]{1,2}[ ._]?(?:main|index)"
    r"|\D.{0,10}?(?:主连|主力|连续|指数|加权|连[一二三四])(?:合约)?(?:\(.*\))?",
    re.IGNORECASE,
)
# Beside an exchange, a code with no year is a vendor's series: M.DCE, ML.DCE, M01.DCE and M_S.DCE.
_VENDORS_SERIES = re.compile(r"[A-Z]{1,3}(?:[0-9]{2}M?|_S)?", re.IGNORECASE)


class NotDelivered(UnknownProduct):
    """A code names an option, an index, a continuous series, or a future that is settled in cash."""


def unknown_product(code: str) -> UnknownProduct:
    return UnknownProduct(Text("The product of {code} is not in the rulebook.", code=code))


def product_code(name: str) -> str:
    """The code of the product with this code, name or short name."""
    try:
        return product_named(name).code
    except UnknownProduct:
        if code := _CODES.get(name.strip().casefold()):
            return code
        raise


def usual_spelling(text: str) -> str:
    """A contract as `parse_contract` takes it: `M2505.XDCE` gives m2505, and `郑棉505` gives CF505.

    What is no contract of a known product comes back without its exchange, for `parse_contract` to refuse.
    """
    if len(text) > 100 or not text.isprintable():
        return " ".join(text.split())
    whole = unicodedata.normalize("NFKC", text).strip()
    bare = _EXCHANGE.sub("", whole)
    _require_delivery(whole, _OTHER_EXCHANGE.sub("", bare))
    if _OTHER_EXCHANGE.search(bare):
        raise unknown_product(whole)
    if found := _FUTURE.fullmatch(bare):
        with suppress(UnknownProduct):
            return product_code(found[1]) + found[2]
    return bare


def _require_delivery(whole: str, bare: str) -> None:
    if _OPTION.fullmatch(bare):
        raise NotDelivered(Text("{code} is an option, which has no delivery.", code=whole))
    if _SERIES.fullmatch(bare) or (bare != whole and _VENDORS_SERIES.fullmatch(bare)):
        raise NotDelivered(
            Text("{code} is an index or a continuous series, which has no delivery.", code=whole)
        )
    if found := _CASH_SETTLED.fullmatch(bare):
        try:
            product_code(found[1])
        except UnknownProduct:
            raise unknown_product(whole) from None
    if found or _ON_AN_INDEX.fullmatch(bare):
        raise NotDelivered(Text("{code} is settled in cash, and has no delivery.", code=whole))
