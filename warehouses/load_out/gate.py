"""A pick-up at the gate: weighing each truck, and sealing samples (Iron Ore 43-44, LPG 30-31)."""

from datetime import date
from decimal import Decimal
from typing import Annotated

from django.db.models import Sum
from django.dispatch import Signal
from django.utils.translation import gettext_lazy as _

from portal import db
from portal.core import cases
from portal.core.transitions import Act
from portal.models import Todo
from rulebook import weights
from rulebook.contracts import ContractRules
from rulebook.errors import Refusal
from rulebook.text import Text, trimmed
from warehouses.goods import due_times
from warehouses.load_in import weighings
from warehouses.load_in.weighings import Vehicle, Weighed
from warehouses.load_out import gate_checks
from warehouses.load_out.fields import Means, Moisture, short_text
from warehouses.load_out.workflows import PICKUPS, lock_with_load_out
from warehouses.models import Appointment, Dispute, LoadOut, Pickup, Sample, Truck

State = Pickup.State
# Sent with `load_out`, `counted` and `rules` before a truck is recorded. A receiver may refuse it.
weighing = Signal()


def require_no_brand_dispute(load_out: LoadOut) -> None:
    if dispute := load_out.disputes.filter(kind=Dispute.Kind.BRAND, state__in=Dispute.UNDECIDED).first():
        raise Refusal(
            Text("Loading waits for the ruling on {number}.", number=dispute.number), article="Iron Ore 83"
        )


def loading_todo(pickup: Pickup, rules: ContractRules, today: date) -> Todo:
    return cases.todo(
        pickup,
        pickup.operator,
        "page",
        Text("Weigh out the trucks of {number}, and confirm", number=pickup.timeline),
        Text("Until you confirm, the owner cannot confirm these weights or get its next pick-up code."),
        due_times.end_of(rules, today),
    )


def _add_up(pickup: Pickup) -> None:
    load_out = pickup.load_out
    before = pickup.quantity
    pickup.quantity = pickup.trucks.filter(state=Truck.State.RECORDED).aggregate(
        total=Sum("counted", default=0)
    )["total"]
    load_out.loaded += pickup.quantity - before
    pickup.save()
    load_out.save()


def count(
    load_out: LoadOut, rules: ContractRules, weighed: Decimal, moisture: Decimal | None, replaced: Decimal
) -> Decimal:
    """Count a load, and refuse it if it cannot leave. `replaced` is what an earlier entry of it counted as."""
    if not weighed:
        raise Refusal(Text("The weight must be above zero."), field="weighed")
    gate_checks.require_possible_moisture(moisture)
    counted = weights.counted_weight(rules, weighed, moisture=moisture, in_sacks=load_out.in_sacks).result
    if counted > (left := load_out.left + replaced):
        text = Text(
            "Only {left} {unit} are still due, which is {most} on the scales.",
            left=trimmed(left),
            unit=rules.unit,
            most=trimmed(round(left * weighed / counted, 3)),
        )
        raise Refusal(text, field="weighed")
    if counted > replaced:
        weighing.send(LoadOut, load_out=load_out, counted=counted - replaced, rules=rules)
    return counted


@PICKUPS.transition(
    "weigh",
    Text("Weigh a truck out"),
    done=Text("The weight is recorded."),
    actors="operator",
    states=[State.LOADING],
    unless={
        lambda row: not row.load_out.left: Text("All that is due has been loaded. Confirm the load-out.")
    },
    conditions=[lambda pickup, _: require_no_brand_dispute(pickup.load_out)],
    any_hour=True,
)
def weigh(
    pickup: Pickup, act: Act, *, vehicle: Vehicle, means: Means = "", weighed: Weighed, moisture: Moisture
) -> Truck:
    counted = count(pickup.load_out, act.rules, weighed, moisture, Decimal(0))
    is_first_today = not pickup.trucks.filter(day=act.today, state=Truck.State.RECORDED).exists()
    figures = {"weighed": weighed, "moisture": moisture, "counted": counted}
    truck = weighings.record_truck(act.by, pickup, act.today, vehicle=vehicle, means=means, **figures)
    _add_up(pickup)
    gate_checks.query_truck(truck, pickup, act.rules, with_visit=is_first_today)
    return truck


def recount(pickup: Pickup, moisture: Decimal, rules: ContractRules) -> Decimal:
    """Count the trucks again at an agency's moisture (Iron Ore 44), and return what is then beyond the due."""
    gate_checks.require_possible_moisture(moisture)
    lock_with_load_out(pickup)
    trucks = list(pickup.trucks.filter(state=Truck.State.RECORDED))
    for truck in trucks:
        truck.counted = weights.counted_weight(
            rules, truck.weighed, moisture=moisture, in_sacks=pickup.load_out.in_sacks
        ).result
        truck.moisture = round(moisture, 3)
        truck.excess = Decimal(0)
    return fill_due(pickup, trucks)


def fill_due(pickup: Pickup, trucks: list[Truck]) -> Decimal:
    """Count the pick-up's trucks in turn against what is due, and return what is beyond it."""
    room = pickup.load_out.left + pickup.quantity
    for truck in trucks:
        counted = (truck.counted or 0) + truck.excess
        truck.counted = min(counted, room)
        room = room - truck.counted
        truck.excess = counted - truck.counted
    db.update_rows(trucks, "moisture", "counted", "excess")
    _add_up(pickup)
    return sum((truck.excess for truck in trucks), Decimal(0))


def _booked_sampling(load_out: LoadOut, today: date) -> Appointment | None:
    confirmed = load_out.appointments.filter(day=today, state=Appointment.State.CONFIRMED)
    return confirmed.filter(sampler__isnull=False).first()


def _sampling_is_booked(pickup: Pickup, act: Act) -> None:
    """Require an appointment with sampling, for goods that are sampled only to order."""
    if "sampling_notice_period" in act.rules.parameters and not _booked_sampling(pickup.load_out, act.today):
        raise Refusal(
            Text("The owner has no confirmed appointment with sampling today."),
            article=act.rules.article("LPG 30"),
        )


def _is_within_daily_samples(pickup: Pickup, act: Act) -> None:
    if not (limit := act.rules.parameters.get("samplings_a_day")):
        return
    taken = Sample.objects.filter(owner__client=pickup.owner.client_id, product=pickup.product, day=act.today)
    if taken.count() >= limit.value:
        raise Refusal(
            Text("A client may have at most {limit} samples taken in a day.", limit=limit.value),
            article=limit.article,
        )


@PICKUPS.transition(
    "seal",
    Text("Seal a sample"),
    done=Text("The sample is recorded."),
    actors="operator",
    states=[State.LOADING],
    conditions=[_sampling_is_booked, _is_within_daily_samples],
    any_hour=True,
)
def seal(pickup: Pickup, act: Act, *, seal: Annotated[str, short_text(_("Seal number"), 40)]) -> Sample:
    # Another gate may have sampled this client's goods before this lock was taken.
    db.lock(f"samples {pickup.owner_id[4:]}")
    _is_within_daily_samples(pickup, act)
    load_out = pickup.load_out
    booked = _booked_sampling(load_out, act.today)
    if load_out.samples.filter(seal=seal).exists():
        raise Refusal(Text("Seal {seal} has already been used.", seal=seal), field="seal")
    sample = load_out.samples.create(
        **load_out.goods,
        pickup=pickup,
        seal=seal,
        day=act.today,
        keep_until=act.rules.period_end(act.today, "sample_keeping_period"),
        sampler_id=(booked and booked.sampler_id) or pickup.operator,
    )
    text = Text("Sample {seal} was sealed, to be kept until {day}.", seal=seal, day=sample.keep_until)
    cases.note(act.by, sample, "sealed", text)
    return sample
