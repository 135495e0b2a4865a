"""Amending or striking out a weighing, on the way in or out, until another party has relied on it."""

from datetime import date
from decimal import Decimal

from portal.core import cases, slips
from portal.core.permissions import Permission
from portal.core.transitions import Act, Workflow
from portal.web.fields import Reason
from rulebook.errors import Refusal
from rulebook.text import Text
from rulebook.working import Worked, to_fen
from warehouses.goods import fees
from warehouses.goods.terms import rules_of
from warehouses.inspection import inspections
from warehouses.load_in import arrivals, weighings
from warehouses.load_in.weighings import Vehicle, Weighed
from warehouses.load_out import confirmation, disputed, gate, gate_checks
from warehouses.load_out.fields import Means, Moisture
from warehouses.load_out.workflows import lock_with_load_out
from warehouses.models import Dispute, Fee, Pickup, Truck


def _lock(truck: Truck) -> None:
    """Lock the truck's pick-up or load-in, and then the truck."""
    pickup = truck.pickup
    load_in = truck.load_in
    if pickup:
        lock_with_load_out(pickup)
    elif load_in:
        inspections.lock_case(load_in)
    cases.lock(truck)
    truck.pickup = pickup
    truck.load_in = load_in


TRUCKS = Workflow(
    Truck,
    permission=Permission.RUN_WAREHOUSE,
    rules=lambda truck, rulebook: rules_of(truck.load_in or truck.pickup.load_out, rulebook),
    lock=_lock,
)


def _why_final(truck: Truck, act: Act) -> Text | None:
    """Say why the weight can no longer be changed. At the gate, the owner has confirmed it or had it tested."""
    if not (pickup := truck.pickup):
        return arrivals.why_final(truck.case)
    if pickup.state == Pickup.State.CONFIRMED:
        return Text("{number} has been confirmed, so its weights are final.", number=pickup.number)
    confirmation.require_undisputed(pickup, act)
    if pickup.state == Pickup.State.LOADED and pickup.disputes.filter(state=Dispute.State.CLOSED).exists():
        text = Text("These weights rest on an agency's moisture test. Only the owner can send them back.")
        raise Refusal(text, article="Iron Ore 44")
    return None


def _ask_again(pickup: Pickup, act: Act) -> None:
    """Tell an owner that was already asked to confirm of the change, and give it its whole time again."""
    if pickup.state == Pickup.State.LOADED:
        text = Text(
            "The warehouse changed a weighing of {number}, which now comes to {quantity}.",
            number=pickup.number,
            quantity=pickup.with_unit(pickup.quantity),
        )
        cases.note(act.by, pickup, "weights_changed", text, tell=[pickup.member])
        confirmation.ask_owner(pickup, act.rules, act.today)


def _add_up(pickup: Pickup, old_excess: Decimal, today: date) -> None:
    """Add the trucks up again. A charge for goods beyond the due follows their weight, at its first price."""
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


@TRUCKS.transition(
    "amend",
    Text("Amend"),
    intro=Text("What you save replaces the figures shown here. The timeline keeps both."),
    done=Text("The weighing is amended."),
    actors="case.operator",
    states=[Truck.State.RECORDED],
    conditions=[_why_final],
    any_hour=True,
)
def amend(
    truck: Truck, act: Act, *, vehicle: Vehicle, means: Means = "", weighed: Weighed, moisture: Moisture
) -> None:
    """Replace the weighing's figures. It keeps its day, so that mending a figure makes nobody late."""
    if not (pickup := truck.pickup):
        if moisture is not None:
            raise Refusal(
                Text("The moisture of goods that come in is given in their quality report."), field="moisture"
            )
        arrivals.amend(truck, act, vehicle, weighed)
        return
    old_excess = pickup.excess
    truck.counted = gate.count(
        pickup.load_out, act.rules, weighed, moisture, (truck.counted or 0) + truck.excess
    )
    truck.excess = Decimal(0)
    truck.means = means or truck.means
    weighings.amend(act.by, truck, vehicle, weighed, moisture)
    _add_up(pickup, old_excess, act.today)
    truck.refresh_from_db(fields=["counted", "excess"])
    gate_checks.query_truck(truck, pickup, act.rules)
    _ask_again(pickup, act)


@TRUCKS.transition(
    "strike-out",
    Text("Strike out"),
    done=Text("The weighing no longer counts."),
    actors="case.operator",
    states=[Truck.State.RECORDED],
    conditions=[_why_final],
    any_hour=True,
)
def strike_out(truck: Truck, act: Act, *, reason: Reason) -> None:
    old_excess = truck.pickup.excess if truck.pickup else Decimal(0)
    truck.reason = reason
    text = Text("Struck out the weighing of {vehicle}: {reason}", vehicle=truck.vehicle, reason=reason)
    cases.move(act.by, truck, Truck.State.VOID, text)
    slips.query(truck, ())
    if not (pickup := truck.pickup):
        arrivals.add_weight(truck.case, -truck.weighed, act.rules)
        return
    _add_up(pickup, old_excess, act.today)
    slips.query(pickup, [], topic=truck.number)
    _ask_again(pickup, act)
