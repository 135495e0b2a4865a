"""One truck's record, on the way in or out."""

from datetime import date
from typing import Any

from portal.core import cases, slips
from portal.models import User
from rulebook.errors import Refusal
from rulebook.text import Text
from warehouses.models import Truck


def record_truck(by: User, case: Any, day: date, **weighing: Any) -> Truck:
    if not weighing["weighed"]:
        raise Refusal(Text("The weight must be above zero."), field="weighed")
    truck = case.trucks.create(**case.goods, day=day, **weighing)
    text = Text("Weighed {vehicle}: {weight}", vehicle=truck.vehicle, weight=truck.with_unit(truck.weighed))
    cases.note(by, truck, "weighed", text)
    return truck


def strike_out(by: User, truck: Truck, reason: str) -> None:
    """The caller has locked the truck's case."""
    cases.lock(truck, Truck.State.RECORDED)
    truck.reason = reason
    text = Text("Struck out the weighing of {vehicle}: {reason}", vehicle=truck.vehicle, reason=reason)
    cases.move(by, truck, Truck.State.VOID, text)
    slips.query(truck, ())
