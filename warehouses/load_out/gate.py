"""A pick-up at the gate: each truck, the samples, and both sides' confirmation (Iron Ore 43-44, LPG 30-31)."""

from datetime import date
from decimal import Decimal

from django.db import transaction
from django.db.models import QuerySet, Sum
from django.dispatch import Signal

from portal import db
from portal.core import cases, hours, todos
from portal.core.permissions import Permission, require
from portal.core.rules import Rulebook
from portal.models import Todo, User
from rulebook import weights
from rulebook.contracts import ContractRules
from rulebook.errors import Refusal
from rulebook.text import Text, trimmed
from warehouses.goods import due_times
from warehouses.goods.terms import rules_of
from warehouses.inspection import inspections
from warehouses.load_in import weighings
from warehouses.load_out import consignments, disputed, gate_checks, load_outs
from warehouses.models import Appointment, Dispute, Inspection, LoadOut, Pickup, Sample, Truck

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


def enter(pickup: Pickup, *states: str) -> tuple[LoadOut, hours.Moment, ContractRules]:
    """The load-out is locked first, since its total is what must never be exceeded."""
    load_out = pickup.load_out
    moment = cases.enter(load_out, any_hour=True)
    cases.lock(pickup, *states)
    pickup.load_out = load_out
    return load_out, moment, rules_of(load_out, moment.rulebook)


def add_up(pickup: Pickup) -> None:
    load_out, before = pickup.load_out, pickup.quantity
    pickup.quantity = pickup.trucks.filter(state=Truck.State.RECORDED).aggregate(
        total=Sum("counted", default=0)
    )["total"]
    load_out.loaded += pickup.quantity - before
    pickup.save()
    load_out.save()


def count(
    load_out: LoadOut, rules: ContractRules, weighed: Decimal, moisture: Decimal | None, replaced: Decimal
) -> Decimal:
    """What a load counts as, if it can leave. `replaced` is what an earlier entry of it counted as."""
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


@transaction.atomic
def weigh(
    pickup: Pickup, *, by: User, vehicle: str, weighed: Decimal, moisture: Decimal | None, means: str = ""
) -> Truck:
    require(by, Permission.RUN_WAREHOUSE, pickup.operator)
    load_out, moment, rules = enter(pickup, State.LOADING)
    require_no_brand_dispute(load_out)
    counted = count(load_out, rules, weighed, moisture, Decimal(0))
    is_first_today = not pickup.trucks.filter(day=moment.today, state=Truck.State.RECORDED).exists()
    figures = {"weighed": weighed, "moisture": moisture, "counted": counted}
    truck = weighings.record_truck(by, pickup, moment.today, vehicle=vehicle, means=means, **figures)
    add_up(pickup)
    gate_checks.query_truck(truck, pickup, rules, with_visit=is_first_today)
    return truck


def recount(pickup: Pickup, moisture: Decimal, rules: ContractRules) -> Decimal:
    """An agency's moisture replaces the warehouse's (Iron Ore 44). Gives what was then loaded beyond the due."""
    gate_checks.require_possible_moisture(moisture)
    load_out, _, _ = enter(pickup)
    trucks = list(pickup.trucks.filter(state=Truck.State.RECORDED))
    for truck in trucks:
        truck.counted = weights.counted_weight(
            rules, truck.weighed, moisture=moisture, in_sacks=load_out.in_sacks
        ).result
        truck.moisture, truck.excess = round(moisture, 3), Decimal(0)
    return fill_due(pickup, trucks)


def fill_due(pickup: Pickup, trucks: list[Truck]) -> Decimal:
    """Count the pick-up's trucks in turn against what is due. Gives what is beyond it."""
    room = pickup.load_out.left + pickup.quantity
    for truck in trucks:
        counted = (truck.counted or 0) + truck.excess
        truck.counted = min(counted, room)
        room, truck.excess = room - truck.counted, counted - truck.counted
    db.update_rows(trucks, "moisture", "counted", "excess")
    add_up(pickup)
    return sum((truck.excess for truck in trucks), Decimal(0))


def booked_sampling(load_out: LoadOut, rules: ContractRules, today: date) -> Appointment | None:
    """Today's appointment with sampling. Goods that are sampled only to order are refused without one."""
    booked = load_out.appointments.filter(
        day=today, state=Appointment.State.CONFIRMED, sampler__isnull=False
    ).first()
    if not booked and "sampling_notice_period" in rules.parameters:
        raise Refusal(
            Text("The owner has no confirmed appointment with sampling today."),
            article=rules.article("LPG 30"),
        )
    return booked


@transaction.atomic
def seal(pickup: Pickup, *, by: User, seal: str) -> Sample:
    require(by, Permission.RUN_WAREHOUSE, pickup.operator)
    load_out, moment, rules = enter(pickup, State.LOADING)
    today = moment.today
    booked = booked_sampling(load_out, rules, today)
    db.lock(f"samples {pickup.owner_id[4:]}")
    taken = Sample.objects.filter(
        owner__client=pickup.owner.client_id, product=pickup.product, day=today
    ).count()
    if (limit := rules.parameters.get("samplings_a_day")) and taken >= limit.value:
        raise Refusal(
            Text("A client may have at most {limit} samples taken in a day.", limit=limit.value),
            article=limit.article,
        )
    if load_out.samples.filter(seal=seal).exists():
        raise Refusal(Text("Seal {seal} has already been used.", seal=seal), field="seal")
    sample = load_out.samples.create(
        **load_out.goods,
        pickup=pickup,
        seal=seal,
        day=today,
        keep_until=rules.period_end(today, "sample_keeping_period"),
        sampler_id=(booked and booked.sampler_id) or pickup.operator,
    )
    cases.note(
        by,
        sample,
        "sealed",
        Text("Sample {seal} was sealed, to be kept until {day}.", seal=seal, day=sample.keep_until),
    )
    return sample


def require_samples(pickup: Pickup, rules: ContractRules) -> None:
    """Without them the owner could not ask for a re-inspection."""
    load_out = pickup.load_out
    if load_out.place.is_factory and rules.has_rule("factory_takes_samples") and not pickup.samples.exists():
        raise Refusal(
            Text("Seal a sample of these goods first."),
            article=rules.parameter("factory_takes_samples").article,
        )
    booked = load_out.appointments.filter(
        state=Appointment.State.CONFIRMED, sampler__isnull=False, day=pickup.day
    )
    if booked.exists() and not load_out.samples.filter(day__gte=pickup.day).exists():
        text = Text("The owner ordered samples. Seal one first, or call the appointment off and say why.")
        raise Refusal(text, article=rules.article("LPG 30"))


@transaction.atomic
def finish(pickup: Pickup, *, by: User) -> Pickup:
    """The warehouse's confirmation, or the exchange's in its place. A pick-up that took nothing needs no other."""
    require(by, Permission.TAKE_PART, pickup.operator, pickup.exchange_id)
    load_out, moment, rules = enter(pickup, State.LOADING)
    if not pickup.quantity:
        cases.move(
            by, pickup, State.CONFIRMED, Text("The pick-up ended with nothing loaded."), tell=[pickup.member]
        )
        todos.open_all([load_outs.pick_up_todo(load_out, rules)])
        return pickup
    if not by.is_exchange:
        require_samples(pickup, rules)
    if load_out.place.is_factory and not load_out.certificate_id:
        factory, purpose = load_out.place.operator, Inspection.Purpose.CERTIFICATE
        load_out.certificate = inspections.order(
            by, load_out, rules, factory, purpose, load_out.quantity, moment.today
        )
        load_out.save()
    pickup.reason = ""
    figures = {"quantity": trimmed(pickup.quantity), "unit": rules.unit}
    text = (
        Text("The exchange confirmed {quantity} {unit} in the warehouse's place.", **figures)
        if by.is_exchange
        else Text("The warehouse confirmed {quantity} {unit}.", **figures)
    )
    cases.move(by, pickup, State.LOADED, text)
    ask_owner(pickup, rules, moment.today)
    todos.close("page", [load_out.number], party=load_out.member)
    return pickup


def ask_owner(pickup: Pickup, rules: ContractRules, today: date) -> None:
    pickup.confirm_by = rules.period_end(today, "answer_period")
    pickup.save()
    title = Text(
        "Confirm the pick-up of {quantity} {unit} for {number}",
        quantity=trimmed(pickup.quantity),
        unit=rules.unit,
        number=pickup.timeline,
    )
    silence = Text(
        "If you neither confirm nor object, {quantity} count as picked up, and you can no longer "
        "object to their weight.",
        quantity=pickup.with_unit(pickup.quantity),
    )
    if owed := disputed.owed_for_excess(pickup):
        debt = Text(
            "The owner owes the warehouse {amount} yuan for the {quantity} beyond what was due.",
            amount=owed,
            quantity=pickup.with_unit(pickup.excess),
        )
        silence = Text("{event} {next}", event=silence, next=debt)
    due_at = rules.moment(pickup.confirm_by)
    todos.open_all([cases.todo(pickup, pickup.member, "page", title, silence, due_at)])


def require_undisputed(pickup: Pickup) -> None:
    if dispute := pickup.disputes.filter(state__in=Dispute.UNDECIDED).first():
        raise Refusal(
            Text("The weight waits for the result of {number}.", number=dispute.number), article="Iron Ore 44"
        )


@transaction.atomic
def confirm(pickup: Pickup, *, by: User, quantity: Decimal | None = None) -> Pickup:
    """`quantity` is the weight that the user saw, which the warehouse may have amended since."""
    require(by, Permission.TAKE_PART, pickup.member, pickup.exchange_id)
    _, _, rules = enter(pickup, State.LOADED)
    require_undisputed(pickup)
    if quantity is not None and quantity != pickup.quantity:
        text = Text(
            "The pick-up now comes to {now}, not {seen}. Check it again before you confirm.",
            now=pickup.with_unit(pickup.quantity),
            seen=pickup.with_unit(quantity),
        )
        raise Refusal(text)
    _confirm(by, pickup, rules, Text("{firm} confirmed the pick-up.", firm=by.party_id))
    return pickup


def _confirm(by: User | None, pickup: Pickup, rules: ContractRules, text: Text) -> None:
    load_out = pickup.load_out
    cases.move(by, pickup, State.CONFIRMED, text, tell=[pickup.member])
    if load_out.left:
        todos.open_all([load_outs.pick_up_todo(load_out, rules)])
    else:
        last_day = max(consignments.loaded_by_day(load_out))
        load_outs.end(
            by, load_out, LoadOut.State.COMPLETE, Text("All the goods have been loaded out."), last_day
        )


@transaction.atomic
def send_back(pickup: Pickup, *, by: User, reason: str) -> Pickup:
    """The owner disagrees with what was recorded. Exchange staff confirm if the two cannot agree."""
    require(by, Permission.OWN_GOODS, pickup.member)
    _, moment, rules = enter(pickup, State.LOADED)
    require_undisputed(pickup)
    cases.reject(
        by,
        pickup,
        State.LOADING,
        reason,
        loading_todo(pickup, rules, moment.business_day),
        tell=[pickup.exchange_id],
    )
    return pickup


def _unanswered(exchange: str, day: date) -> QuerySet[Pickup]:
    return Pickup.objects.filter(exchange=exchange, state=State.LOADED, confirm_by__lte=day)


def confirm_unanswered(exchange: str, rulebook: Rulebook, day: date) -> int:
    if not _unanswered(exchange, day).exists():
        return 0
    overdue = _unanswered(exchange, day)
    pickups = list(
        overdue.exclude(disputes__state__in=Dispute.UNDECIDED).select_related("place", "load_out__place")
    )
    for pickup in pickups:
        text = Text(
            "The owner did not object in time, so the pick-up of {quantity} counts as confirmed.",
            quantity=pickup.with_unit(pickup.quantity),
        )
        _confirm(None, pickup, rules_of(pickup.load_out, rulebook), text)
    return len(pickups)
