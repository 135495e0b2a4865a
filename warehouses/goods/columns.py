"""The columns that files about goods share."""

from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal
from functools import partial
from typing import Any

from django.db.models import QuerySet

from portal.files import Column
from portal.files.cells import read_quantity
from portal.files.columns import Factor
from portal.files.words import Choice, read_code, read_flag, read_label, read_number
from portal.models.base import Restricted
from portal.uploads.importers import Line
from rulebook.errors import Refusal
from rulebook.matching import Stock
from rulebook.text import Text
from warehouses.goods.fields import read_stock, stock_key

PLACE_HEADERS = ("交割库", "交割库代码", "仓库代码", "仓库编号", "place code", "warehouse code")


VAGUER_PLACE_HEADERS = ("仓库", "交割仓库", "交割地点", "warehouse")


_WEIGHT: dict[str, Factor] = {
    **dict.fromkeys(("吨", "t", "tonnes", "tonne", "tons", "ton", "mt", "公吨", "湿吨", "张", "sheets"), 1),
    **dict.fromkeys(("立方米", "立方", "m³", "m3"), 1),
    **dict.fromkeys(("千克", "公斤", "kg", "kgs", "kilograms"), Decimal("0.001")),
}


_read_bonded = Choice(
    {
        True: (*read_flag.spellings[True], "bonded", "保税"),
        False: (*read_flag.spellings[False], "duty paid", "完税", "非保税"),
    }
)


def _read_place(value: object) -> str:
    stock = read_stock(read_label(value))
    return stock_key(Stock(read_code(stock.place), stock.bonded))


def place_column(
    name: str,
    *headers: str,
    vaguer: tuple[str, ...] = (),
    other: tuple[str, ...] = (),
    optional: bool = False,
) -> Column:
    hint = Text("The place's code, like W1.")
    return Column(name, _read_place, headers, vaguer, other, optional=optional, hint=hint)


def bonded_column(name: str, *headers: str, other: tuple[str, ...] = ()) -> Column:
    hint = Text("If empty, the goods are duty-paid.")
    return Column(name, _read_bonded, headers, other_headers=other, optional=True, hint=hint)


def stock_of(values: Mapping[str, Any], place: str, bonded: str) -> Stock:
    """Read a row's stock. It is bonded by its own column, or by a place that is written as W1 (bonded)."""
    stock = read_stock(values[place] or "")
    if stock.bonded and values[bonded] is False:
        raise Refusal(Text("The place says bonded, and this column says not. Correct one."), field=bonded)
    return Stock(stock.place, stock.bonded or bool(values[bonded]))


def customs_status(bonded: bool) -> Text:
    return Text("Bonded") if bonded else Text("Duty-paid")


def vehicles_of(
    rows: QuerySet[Any], target: str, model: type[Restricted], lines: Sequence[Line]
) -> Iterable[tuple[str, str]]:
    """Give the case's number and the vehicle of each of these weighings in a case that the lines name."""
    named = rows.filter(**{f"{target}__in": model.objects.all_numbered({line[target] for line in lines})})
    return ((model.number_of(pk), vehicle) for pk, vehicle in named.values_list(target, "vehicle"))


def number_column(name: str, model: type[Restricted], *headers: str, other: tuple[str, ...] = ()) -> Column:
    hint = Text("Its number in the portal, like {example}.", example=model.number_of(12))
    return Column(name, partial(read_number, model.prefix), headers, other_headers=other, hint=hint)


def weight_column(
    name: str, *headers: str, vaguer: tuple[str, ...] = (), other: tuple[str, ...] = ()
) -> Column:
    hint = Text("In tonnes or the product's own unit, unless the header says kg.")
    return Column(name, read_quantity, headers, vaguer, other, units=_WEIGHT, adds_up=True, hint=hint)


PLACE = place_column(
    "place",
    *PLACE_HEADERS,
    vaguer=VAGUER_PLACE_HEADERS,
    other=(
        "交割仓库代码",
        "指定交割仓库",
        "仓库编码",
        "存放仓库",
        "库点",
        "交货地点",
        "delivery place",
        "location",
        "depot",
    ),
)


BONDED = bonded_column(
    "bonded",
    "是否保税",
    "保税",
    "保税标志",
    "保税状态",
    "customs status",
    other=(
        "保税/完税",
        "完税/保税",
        "是否保税仓单",
        "保税仓单",
        "保税标识",
        "保税属性",
        "完税状态",
        "is bonded",
    ),
)


VEHICLE = Column(
    "vehicle",
    read_label,
    ("车牌号", "车号", "车牌", "车牌号码", "车船号", "plate", "truck"),
    other_headers=(
        "车辆",
        "车辆号码",
        "车辆牌号",
        "车皮号",
        "船名",
        "plate number",
        "plate no",
        "licence plate",
        "license plate",
        "truck no",
        "vehicle no",
    ),
    free_text=True,
    hint=Text("The number plate, or the wagon or ship."),
)


WEIGHED = weight_column(
    "weighed",
    "净重",
    "货物重量",
    "net weight",
    "net",
    vaguer=("重量", "过磅重量", "weight"),
    other=("净重量", "货物净重", "实重", "实收重量", "实发重量", "入库重量", "出库重量", "net wt"),
)
