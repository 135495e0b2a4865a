"""A file of a warehouse's weight slips at load-in."""

from collections.abc import Iterable, Sequence
from typing import Any

from portal.files import Kind
from portal.models import Upload
from portal.uploads.by_form import MAX_BYTES, MAX_ROWS, ByForm
from portal.uploads.importers import Line, register
from portal.web.transitions import form_of
from rulebook.text import Text
from warehouses.goods.columns import (
    VEHICLE,
    WEIGHED,
    number_column,
    vehicles_of,
)
from warehouses.load_in import arrivals
from warehouses.models import LoadIn, Truck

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
        WEIGHED,
    ),
    max_rows=MAX_ROWS,
    max_bytes=MAX_BYTES,
)


class WeightSlips(ByForm):
    @classmethod
    def records(cls, upload: Upload, lines: Sequence[Line]) -> Iterable[Sequence[Any]]:
        assert cls.action.model
        return vehicles_of(Truck.objects.all(), cls.target, cls.action.model, lines)


@register
class WeightsIn(WeightSlips):
    kind = WEIGHTS_IN
    action = form_of(arrivals.weigh)
    target = "load_in"
    about = (target, "vehicle")
    intro = Text(
        "Each row is one truck of an accepted forecast. It is dated the day that the file is loaded."
    )
