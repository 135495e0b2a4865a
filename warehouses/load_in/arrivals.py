"""The trucks of a load-in: weighing them in, and putting a weight right."""

from decimal import Decimal

from invoicing.models import Entry, Kind
from portal.core import cases, slips
from portal.core.transitions import Act
from rulebook.contracts import ContractRules
from rulebook.errors import Refusal
from rulebook.text import Text
from warehouses.load_in import doubts, weighings
from warehouses.load_in.weighings import Vehicle, Weighed
from warehouses.load_in.workflows import LOAD_INS
from warehouses.models import Inspection, LoadIn, Truck
from warehouses.receipts import registration

State = LoadIn.State


def why_final(load_in: LoadIn) -> Text | None:
    """Say why the weights can no longer be amended, once another party has relied on them."""
    if load_in.state == State.APPLIED:
        return Text(
            "The exchange is reviewing these weights. They can be amended if it rejects the application."
        )
    if load_in.state not in (State.ACCEPTED, State.WEIGHED):
        return cases.at_another_stage(load_in)
    if (
        load_in.state == State.WEIGHED
        and Entry.objects.filter(subject=load_in.number, kind=Kind.FORFEIT).exists()
    ):
        return Text(
            "The owner has forfeited part of its deposit on these weights, so they cannot be amended."
        )
    return None


def add_weight(load_in: LoadIn, weight: Decimal, rules: ContractRules) -> None:
    load_in.weighed += weight
    load_in.save()
    if load_in.state == State.WEIGHED:
        if not load_in.weighed:
            raise Refusal(Text("This is the only load. Amend its weight, or decline the load-in."))
        ordered = Inspection.objects.filter(subject=load_in.number, state=Inspection.State.ORDERED)
        ordered.update(quantity=load_in.weighed)
        slips.query(load_in, doubts.about_total(load_in, rules))


def _place_is_open(load_in: LoadIn, act: Act) -> None:
    registration.require_open(act.rules, load_in.place, act.today)


@LOAD_INS.transition(
    "weigh",
    Text("Weigh a truck in"),
    done=Text("The weight is recorded."),
    actors="operator",
    states=[State.ACCEPTED],
    conditions=[_place_is_open],
    any_hour=True,
)
def weigh(load_in: LoadIn, act: Act, *, vehicle: Vehicle, weighed: Weighed) -> Truck:
    truck = weighings.record_truck(act.by, load_in, act.today, vehicle=vehicle, weighed=weighed)
    add_weight(load_in, weighed, act.rules)
    slips.query(truck, doubts.about_truck(truck, load_in, act.rules))
    return truck


def amend(truck: Truck, act: Act, vehicle: str, weighed: Decimal) -> None:
    """Amend a weighing on the way in. The caller has locked the load-in and the truck."""
    load_in = truck.case
    if not weighed:
        raise Refusal(Text("The weight must be above zero."), field="weighed")
    change = weighed - truck.weighed
    weighings.amend(act.by, truck, vehicle, weighed, None, tell=[load_in.member])
    add_weight(load_in, change, act.rules)
    slips.query(truck, doubts.about_truck(truck, load_in, act.rules))
