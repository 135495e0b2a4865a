"""A file of a warehouse's weight slips at load-out."""

from collections.abc import Mapping
from typing import Any

from portal.files import Column, Kind, Problem, Row
from portal.files.cells import read_percent
from portal.uploads.by_form import MAX_BYTES, MAX_ROWS
from portal.uploads.importers import register
from portal.web.actions import Action
from portal.web.transitions import form_of
from rulebook.text import Text, trimmed
from warehouses.goods.columns import (
    VEHICLE,
    WEIGHED,
    number_column,
)
from warehouses.load_in.files import WeightSlips
from warehouses.load_out import forms, gate  # noqa: F401 (`form_of` needs the forms to be registered)
from warehouses.models import Pickup, Truck


def _like_a_fraction(slip: Mapping[str, Any]) -> Problem | None:
    if not 0 < (slip["moisture"] or 0) < 1:
        return None
    message = Text(
        "The moisture is read as {value}%. If you mean {likely}%, write {likely}.",
        value=slip["moisture"],
        likely=trimmed(slip["moisture"] * 100),
    )
    return Problem(message, column="moisture")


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
        WEIGHED,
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
class WeightsOut(WeightSlips):
    kind = WEIGHTS_OUT
    action = form_of(gate.weigh)
    target = "pickup"
    about = (target, "vehicle")
    intro = Text("Each row is one truck of a pick-up that has passed the gate and is still loading.")

    def meanings(self, row: Row, form: Action, result: Truck) -> dict[str, Text]:
        return {"moisture": Text("No deduction for moisture")}
