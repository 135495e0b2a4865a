"""The trucks of a load-in: weighing them in, and putting a weight right."""

from decimal import Decimal
from typing import Annotated

from django.db import transaction
from django.utils.translation import gettext_lazy as _

from invoicing.models import Entry, Kind
from portal.core import cases, hours, slips
from portal.core.permissions import Permission, require
from portal.core.transitions import Act
from portal.models import User
from portal.web.fields import QuantityField, vehicle_field
from rulebook.errors import Refusal
from rulebook.text import Text
from warehouses.goods.terms import rules_of
from warehouses.inspection import inspections
from warehouses.load_in import doubts, weighings
from warehouses.load_in.workflows import LOAD_INS
from warehouses.models import Inspection, LoadIn, Truck
from warehouses.receipts import registration

State = LoadIn.State


def why_final(load_in: LoadIn) -> Text | None:
    """Why its weights can no longer be amended: another party has relied on them."""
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


def _enter_to_amend(load_in: LoadIn) -> hours.Moment:
    moment = inspections.enter(load_in.exchange_id, load_in.number, hours.begin)
    cases.lock(load_in)
    if text := why_final(load_in):
        raise Refusal(text)
    return moment


def _add(load_in: LoadIn, weight: Decimal, moment: hours.Moment) -> None:
    load_in.weighed += weight
    load_in.save()
    if load_in.state == State.WEIGHED:
        if not load_in.weighed:
            raise Refusal(Text("This is the only load. Amend its weight, or decline the load-in."))
        ordered = Inspection.objects.filter(subject=load_in.number, state=Inspection.State.ORDERED)
        ordered.update(quantity=load_in.weighed)
        slips.query(load_in, doubts.about_total(load_in, rules_of(load_in, moment.rulebook)))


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
def weigh(
    load_in: LoadIn,
    act: Act,
    *,
    vehicle: Annotated[str, vehicle_field()],
    weighed: Annotated[
        Decimal,
        QuantityField(label=_("Weight of the load"), help_text=_("In tonnes, or in the product's own unit.")),
    ],
) -> Truck:
    truck = weighings.record_truck(act.by, load_in, act.today, vehicle=vehicle, weighed=weighed)
    _add(load_in, weighed, act.moment)
    slips.query(truck, doubts.about_truck(truck, load_in, act.rules))
    return truck


@transaction.atomic
def amend(truck: Truck, *, by: User, vehicle: str, weighed: Decimal) -> Truck:
    """The weighing keeps its day."""
    require(by, Permission.RUN_WAREHOUSE, truck.operator)
    load_in = truck.case
    moment = _enter_to_amend(load_in)
    cases.lock(truck, Truck.State.RECORDED)
    if not weighed:
        raise Refusal(Text("The weight must be above zero."), field="weighed")
    before, change = _described(truck), weighed - truck.weighed
    truck.vehicle, truck.weighed = vehicle, weighed
    truck.save()
    text = Text("Amended a weighing from “{before}” to “{after}”.", before=before, after=_described(truck))
    cases.note(by, truck, "weight_amended", text, tell=[load_in.member])
    _add(load_in, change, moment)
    slips.query(truck, doubts.about_truck(truck, load_in, rules_of(load_in, moment.rulebook)))
    return truck


def _described(truck: Truck) -> Text:
    return Text("{vehicle}, {weight}", vehicle=truck.vehicle, weight=truck.with_unit(truck.weighed))


@transaction.atomic
def void_truck(truck: Truck, *, by: User, reason: str) -> Truck:
    require(by, Permission.RUN_WAREHOUSE, truck.operator)
    load_in = truck.case
    moment = _enter_to_amend(load_in)
    weighings.strike_out(by, truck, reason)
    _add(load_in, -truck.weighed, moment)
    return truck
