"""Amending or striking out a weighing at the gate, until the owner has relied on it."""

from datetime import date
from decimal import Decimal

from django.db import transaction

from portal.core import cases, hours, slips
from portal.core.permissions import Permission, require
from portal.models import User
from rulebook.contracts import ContractRules
from rulebook.errors import Refusal
from rulebook.text import Text, trimmed
from rulebook.working import Worked, to_fen
from warehouses.goods import fees
from warehouses.load_in import arrivals, weighings
from warehouses.load_out import disputed, gate, gate_checks
from warehouses.models import Dispute, Fee, Pickup, Truck

State = Pickup.State


def require_amendable(pickup: Pickup) -> None:
    """A weight is the warehouse's to change until the owner has confirmed it or had it tested."""
    if pickup.state == State.CONFIRMED:
        raise Refusal(Text("{number} has been confirmed, so its weights are final.", number=pickup.number))
    gate.require_undisputed(pickup)
    if pickup.state == State.LOADED and pickup.disputes.filter(state=Dispute.State.CLOSED).exists():
        text = Text("These weights rest on an agency's moisture test. Only the owner can send them back.")
        raise Refusal(text, article="Iron Ore 44")


def _enter_to_change(by: User, truck: Truck) -> tuple[Pickup, hours.Moment, ContractRules]:
    require(by, Permission.RUN_WAREHOUSE, truck.operator)
    pickup = truck.case
    _, moment, rules = gate.enter(pickup)
    require_amendable(pickup)
    cases.lock(truck, Truck.State.RECORDED)
    return pickup, moment, rules


def _ask_again(by: User, pickup: Pickup, rules: ContractRules, today: date) -> None:
    """An owner that was already asked to confirm is told of a change, and has its whole time again."""
    if pickup.state == State.LOADED:
        text = Text(
            "The warehouse changed a weighing of {number}, which now comes to {quantity}.",
            number=pickup.number,
            quantity=pickup.with_unit(pickup.quantity),
        )
        cases.note(by, pickup, "weights_changed", text, tell=[pickup.member])
        gate.ask_owner(pickup, rules, today)


def _add_up(pickup: Pickup, old_excess: Decimal, today: date) -> None:
    """A charge for goods beyond the due falls with their weight, at the price that it was made at."""
    excess = gate.fill_due(pickup, list(pickup.trucks.filter(state=Truck.State.RECORDED)))
    if excess != old_excess and (owed := disputed.owed_for_excess(pickup)):
        text = Text(
            "A weighing was changed after {number}, so {now} were loaded beyond what was due, not {before}.",
            number=pickup.disputes.filter(state=Dispute.State.CLOSED).latest("pk").number,
            now=pickup.with_unit(excess),
            before=pickup.with_unit(old_excess),
        )
        change = Worked.of(to_fen(owed * excess / old_excess) - owed, text, article="Iron Ore 44")
        fees.unsaved(pickup.load_out, Fee.Kind.OVERAGE, change, today).save()


def _described(truck: Truck) -> Text:
    load = Text("{vehicle}, {weight}", vehicle=truck.vehicle, weight=truck.with_unit(truck.weighed))
    if truck.moisture is None:
        return load
    return Text("{load} at {moisture}% moisture", load=load, moisture=trimmed(truck.moisture))


@transaction.atomic
def amend(
    truck: Truck, *, by: User, vehicle: str, weighed: Decimal, moisture: Decimal | None, means: str = ""
) -> Truck:
    """The weighing keeps its day, so that mending a figure makes nobody late."""
    if not truck.pickup:
        if moisture is not None:
            raise Refusal(
                Text("The moisture of goods that come in is given in their quality report."), field="moisture"
            )
        return arrivals.amend(truck, by=by, vehicle=vehicle, weighed=weighed)
    pickup, moment, rules = _enter_to_change(by, truck)
    before, old_excess = _described(truck), pickup.excess
    truck.counted = gate.count(pickup.load_out, rules, weighed, moisture, (truck.counted or 0) + truck.excess)
    truck.vehicle, truck.means = vehicle, means or truck.means
    truck.weighed, truck.moisture, truck.excess = weighed, moisture, Decimal(0)
    truck.save()
    text = Text("Amended a weighing from “{before}” to “{after}”.", before=before, after=_described(truck))
    cases.note(by, truck, "weight_amended", text)
    _add_up(pickup, old_excess, moment.today)
    truck.refresh_from_db(fields=["counted", "excess"])
    gate_checks.query_truck(truck, pickup, rules)
    _ask_again(by, pickup, rules, moment.today)
    return truck


@transaction.atomic
def void_truck(truck: Truck, *, by: User, reason: str) -> Truck:
    if not truck.pickup:
        return arrivals.void_truck(truck, by=by, reason=reason)
    pickup, moment, rules = _enter_to_change(by, truck)
    old_excess = pickup.excess
    weighings.strike_out(by, truck, reason)
    _add_up(pickup, old_excess, moment.today)
    slips.query(pickup, [], topic=truck.number)
    _ask_again(by, pickup, rules, moment.today)
    return truck
