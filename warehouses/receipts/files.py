"""A file of the receipts that are already in store."""

from collections.abc import Iterable, Sequence
from functools import partial
from typing import Any

from portal.files import Column, Kind, Row
from portal.files.cells import read_date, read_decimal
from portal.files.kinds import DATE_HINT, PRICE, account_column, lots_column
from portal.files.words import read_product
from portal.models import Upload
from portal.uploads.by_form import MAX_BYTES, MAX_ROWS, ByForm
from portal.uploads.importers import NOT_GIVEN, Line, register
from portal.web.actions import Action
from rulebook.text import Text
from warehouses.goods.columns import (
    BONDED,
    PLACE,
    customs_status,
    stock_of,
)
from warehouses.models import Movement, Receipt
from warehouses.receipts import forms


def _premium_column(name: str, header: str, *other: str) -> Column:
    hint = Text("In yuan. A discount has a minus.")
    read = partial(read_decimal, decimals=4)
    return Column(name, read, (header,), other_headers=other, units=PRICE, optional=True, hint=hint)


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


@register
class Receipts(ByForm):
    kind = RECEIPTS
    action = forms.Register
    intro = Text("This is for an opening stock. Other receipts come from a warehouse's application.")
    about = ("owner", "product", "place")

    @classmethod
    def data(cls, values: dict[str, Any]) -> dict[str, Any]:
        return {**values, **stock_of(values, "place", "bonded")._asdict()}

    @classmethod
    def records(cls, upload: Upload, lines: Sequence[Line]) -> Iterable[Sequence[Any]]:
        """Give the receipts as they were registered, since one may be split or change hands afterwards."""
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
