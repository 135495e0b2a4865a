"""One truck's record, on the way in or out."""

from collections.abc import Iterable
from datetime import date
from decimal import Decimal
from typing import Annotated, Any

from django.utils.translation import gettext_lazy as _

from portal.core import cases
from portal.models import User
from portal.web.fields import QuantityField, vehicle_field
from rulebook.errors import Refusal
from rulebook.text import Text, trimmed
from warehouses.models import Truck

Vehicle = Annotated[str, vehicle_field()]
Weighed = Annotated[
    Decimal,
    QuantityField(label=_("Weight of the load"), help_text=_("In tonnes, or in the product's own unit.")),
]


def record_truck(by: User, case: Any, day: date, **weighing: Any) -> Truck:
    if not weighing["weighed"]:
        raise Refusal(Text("The weight must be above zero."), field="weighed")
    truck = case.trucks.create(**case.goods, day=day, **weighing)
    text = Text("Weighed {vehicle}: {weight}", vehicle=truck.vehicle, weight=truck.with_unit(truck.weighed))
    cases.note(by, truck, "weighed", text)
    return truck


def _described(truck: Truck) -> Text:
    load = Text("{vehicle}, {weight}", vehicle=truck.vehicle, weight=truck.with_unit(truck.weighed))
    if truck.moisture is None:
        return load
    return Text("{load} at {moisture}% moisture", load=load, moisture=trimmed(truck.moisture))


def amend(
    by: User, truck: Truck, vehicle: str, weighed: Decimal, moisture: Decimal | None, tell: Iterable[str] = ()
) -> None:
    before = _described(truck)
    truck.vehicle = vehicle
    truck.weighed = weighed
    truck.moisture = moisture
    truck.save()
    text = Text("Amended a weighing from “{before}” to “{after}”.", before=before, after=_described(truck))
    cases.note(by, truck, "weight_amended", text, tell=tell)
