"""Files of receipts, and of a warehouse's weight slips."""

from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal
from functools import partial
from typing import Any

from django.db.models import QuerySet

from portal.files import Column, Kind, Problem, Row
from portal.files.cells import read_date, read_decimal, read_percent, read_quantity
from portal.files.columns import Factor
from portal.files.kinds import DATE_HINT, PRICE, account_column, lots_column
from portal.files.words import Choice, read_code, read_flag, read_label, read_number, read_product
from portal.models import Upload
from portal.models.base import Restricted
from portal.uploads.by_form import MAX_BYTES, MAX_ROWS, ByForm
from portal.uploads.importers import NOT_GIVEN, Line, register
from portal.web.actions import Action
from rulebook.errors import Refusal
from rulebook.matching import Stock
from rulebook.text import Text, trimmed
from warehouses.goods.fields import read_stock, stock_key
from warehouses.load_in import forms
from warehouses.load_out.forms import gate
from warehouses.models import LoadIn, Movement, Pickup, Receipt, Truck
from warehouses.receipts.forms import holding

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
    """Goods are bonded by their own column, or by the way in which lists write their place: W1 (bonded)."""
    stock = read_stock(values[place] or "")
    if stock.bonded and values[bonded] is False:
        raise Refusal(Text("The place says bonded, and this column says not. Correct one."), field=bonded)
    return Stock(stock.place, stock.bonded or bool(values[bonded]))


def customs_status(bonded: bool) -> Text:
    return Text("Bonded") if bonded else Text("Duty-paid")


def vehicles_of(
    rows: QuerySet[Any], target: str, model: type[Restricted], lines: Sequence[Line]
) -> Iterable[tuple[str, str]]:
    """The number of the case and the vehicle, for each of these weighings in a case that the lines name."""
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


def _premium_column(name: str, header: str, *other: str) -> Column:
    hint = Text("In yuan. A discount has a minus.")
    read = partial(read_decimal, decimals=4)
    return Column(name, read, (header,), other_headers=other, units=PRICE, optional=True, hint=hint)


def _like_a_fraction(slip: Mapping[str, Any]) -> Problem | None:
    if not 0 < (slip["moisture"] or 0) < 1:
        return None
    message = Text(
        "The moisture is read as {value}%. If you mean {likely}%, write {likely}.",
        value=slip["moisture"],
        likely=trimmed(slip["moisture"] * 100),
    )
    return Problem(message, column="moisture")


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
_WEIGHED = weight_column(
    "weighed",
    "净重",
    "货物重量",
    "net weight",
    "net",
    vaguer=("重量", "过磅重量", "weight"),
    other=("净重量", "货物净重", "实重", "实收重量", "实发重量", "入库重量", "出库重量", "net wt"),
)

RECEIPTS = Kind(
    name="receipts",
    title=Text("Receipts"),
    columns=(
        account_column("owner", "持有人", "货主", other=("仓单持有人", "持有人编码", "货主编码", "holder")),
        Column(
            "product",
            read_product,
            ("品种", "品种代码"),
            ("品种名称", "商品", "commodity"),
            ("商品名称", "品名", "货物名称", "product code", "variety"),
            hint=Text("Its code or its name."),
        ),
        PLACE,
        lots_column("仓单手数", "仓单数量", "注册数量"),
        BONDED,
        _premium_column(
            "quality_premium", "质量升贴水", "品质升贴水", "等级升贴水", "质量升水", "grade premium"
        ),
        _premium_column("brand_premium", "品牌升贴水", "品牌升水"),
        Column(
            "produced_on",
            read_date,
            ("生产日期",),
            other_headers=("生产时间", "出厂日期", "production date", "produced"),
            is_date=True,
            optional=True,
            hint=Text("For cotton and sugar."),
        ),
        Column(
            "storage_paid_through",
            read_date,
            ("仓储费付止日", "storage paid up to"),
            other_headers=(
                "仓储费付至",
                "仓储费已付至",
                "仓储费付止日期",
                "仓储费截止日",
                "storage paid until",
                "storage paid to",
            ),
            is_date=True,
            optional=True,
            hint=DATE_HINT,
        ),
    ),
    max_rows=MAX_ROWS,
    max_bytes=MAX_BYTES,
)
WEIGHTS_IN = Kind(
    name="weights_in",
    title=Text("Weight slips at load-in"),
    columns=(
        number_column(
            "load_in",
            LoadIn,
            "入库单号",
            "入库单",
            "入库编号",
            "预报编号",
            other=("入库预报号", "入库预报编号", "预报单号", "load-in number", "load-in no"),
        ),
        VEHICLE,
        _WEIGHED,
    ),
    max_rows=MAX_ROWS,
    max_bytes=MAX_BYTES,
)
WEIGHTS_OUT = Kind(
    name="weights_out",
    title=Text("Weight slips at load-out"),
    columns=(
        number_column(
            "pickup",
            Pickup,
            "提货记录号",
            "提货记录",
            "提货编号",
            other=("提货记录编号", "pickup number", "pickup no"),
        ),
        VEHICLE,
        _WEIGHED,
        Column(
            "moisture",
            read_percent,
            ("水分", "含水率", "水分含量"),
            other_headers=(
                "水份",
                "含水量",
                "水分率",
                "全水分",
                "实测水分",
                "moisture content",
                "water content",
                "H2O",
            ),
            units={"%": 1},
            optional=True,
            hint=Text("In percent, like 8.5, for goods that count by dry weight."),
        ),
    ),
    query=_like_a_fraction,
    max_rows=MAX_ROWS,
    max_bytes=MAX_BYTES,
)


@register
class Receipts(ByForm):
    kind, action = RECEIPTS, holding.Register
    intro = Text("This is for an opening stock. Other receipts come from a warehouse's application.")
    about = ("owner", "product", "place")

    @classmethod
    def data(cls, values: dict[str, Any]) -> dict[str, Any]:
        return {**values, **stock_of(values, "place", "bonded")._asdict()}

    @classmethod
    def records(cls, upload: Upload, lines: Sequence[Line]) -> Iterable[Sequence[Any]]:
        """As they were registered, since a receipt may be split or change hands afterwards."""
        owners = {line["owner"] for line in lines}
        registered = Movement.objects.filter(kind=Movement.Kind.REGISTERED, owner__in=owners)
        return registered.values_list("owner", "registration__product", "registration__place")

    def meanings(self, row: Row, form: Action, result: Receipt) -> dict[str, Text]:
        goods = result.registration
        paid = (
            Text("The day this file is loaded")
            if goods.storage_paid_through == goods.day
            else Text("The day before this file is loaded")
        )
        return {
            "bonded": customs_status(goods.bonded),
            "quality_premium": Text("{value}", value=0),
            "brand_premium": Text("{value}", value=0),
            "produced_on": NOT_GIVEN,
            "storage_paid_through": paid,
        }


class _Weights(ByForm):
    @classmethod
    def records(cls, upload: Upload, lines: Sequence[Line]) -> Iterable[Sequence[Any]]:
        assert cls.action.model
        return vehicles_of(Truck.objects.all(), cls.target, cls.action.model, lines)


@register
class WeightsIn(_Weights):
    kind, action, target = WEIGHTS_IN, forms.Weigh, "load_in"
    about = (target, "vehicle")
    intro = Text(
        "Each row is one truck of an accepted forecast. It is dated the day that the file is loaded."
    )


@register
class WeightsOut(_Weights):
    kind, action, target = WEIGHTS_OUT, gate.Weigh, "pickup"
    about = (target, "vehicle")
    intro = Text("Each row is one truck of a pick-up that has passed the gate and is still loading.")

    def meanings(self, row: Row, form: Action, result: Truck) -> dict[str, Text]:
        return {"moisture": Text("No deduction for moisture")}
