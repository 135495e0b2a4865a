"""The file of an FOT site's weight slips."""

from collections.abc import Iterable, Sequence
from typing import Any

from delivery.models import Handover, Load
from delivery.processes.fot import trucks
from delivery.processes.fot.doubts import plate
from delivery.processes.fot.forms import Arrive, Weigh
from portal.files import Kind, Row
from portal.models import Upload
from portal.uploads.by_form import MAX_BYTES, MAX_ROWS, ByForm
from portal.uploads.importers import Line, register
from portal.web.actions import Action
from portal.web.transitions import form_of
from rulebook.errors import Refusal
from rulebook.text import Text
from warehouses.goods.columns import VEHICLE, number_column, vehicles_of, weight_column

SITE_WEIGHTS = Kind(
    name="site_weights",
    title=Text("Weight slips at an FOT site"),
    columns=(
        number_column(
            "handover",
            Handover,
            "交收编号",
            "交收单号",
            "交收",
            other=("交收号", "handover number", "handover no"),
        ),
        VEHICLE,
        weight_column(
            "tare", "皮重", "空车重量", "tare weight", "empty", other=("空重", "车皮重", "空车重", "tare wt")
        ),
        weight_column(
            "gross",
            "毛重",
            "重车重量",
            "gross weight",
            "with its load",
            other=("总重", "重车重", "总重量", "gross wt"),
        ),
    ),
    max_rows=MAX_ROWS,
    max_bytes=MAX_BYTES,
)


@register
class SiteWeights(ByForm):
    kind = SITE_WEIGHTS
    action = form_of(trucks.arrive, Arrive)
    target = "handover"
    intro = Text(
        "Each row weighs one truck. If its arrival was not recorded, it arrives when the file is loaded."
    )
    about = (target, "vehicle")

    @classmethod
    def records(cls, upload: Upload, lines: Sequence[Line]) -> Iterable[Sequence[Any]]:
        return vehicles_of(Load.objects.filter(gross__isnull=False), cls.target, Handover, lines)

    def perform(self, form: Action, row: Row) -> Load:
        waiting = form.target.loads.filter(state=Load.State.ARRIVED)
        arrived = next((one for one in waiting if plate(one.vehicle) == plate(row.values["vehicle"])), None)
        weighing = form_of(trucks.weigh, Weigh)(
            row.values, {}, user=self.by, target=arrived or form.perform()
        )
        for name, messages in weighing.errors.items():
            raise Refusal(Text("{message}", message=messages[0]), field=name)
        return weighing.perform()
