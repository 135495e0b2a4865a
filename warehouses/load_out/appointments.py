"""Booking a day at the gate (Iron Ore 42, LPG 30)."""

from datetime import date
from decimal import Decimal

from django.db import transaction
from django.db.models import QuerySet, Sum

from portal import db
from portal.core import cases, slips, todos
from portal.core.permissions import Permission, require
from portal.models import Party, User
from rulebook import factories
from rulebook.contracts import ContractRules
from rulebook.errors import Refusal
from rulebook.text import Text, trimmed
from warehouses.goods import due_times, stock
from warehouses.goods.terms import rules_of
from warehouses.load_out import load_outs
from warehouses.models import Appointment, LoadOut

State = Appointment.State


def _total(appointments: QuerySet[Appointment]) -> Decimal:
    return appointments.aggregate(total=Sum("quantity", default=Decimal(0)))["total"]


def _require_notice(rules: ContractRules, name: str, today: date, day: date, what: Text) -> None:
    if name in rules.parameters and day < (first := rules.period_end(today, name)):
        text = Text(
            "{what} needs notice of {period}, so the first day is {day}.",
            what=what,
            period=rules.value(name).label,
            day=first,
        )
        raise Refusal(text, article=rules.parameter(name).article, field="day")


def _described(appointment: Appointment) -> Text:
    return Text(
        "{quantity} of {product} at {place} on {day}",
        quantity=appointment.with_unit(appointment.quantity),
        product=appointment.product_name,
        place=appointment.place_id,
        day=appointment.day,
    )


def left_to_book(load_out: LoadOut, today: date) -> Decimal:
    booked = _total(load_out.appointments.filter(state__in=Appointment.STANDING, day__gt=today))
    return max(load_out.left - booked, Decimal(0))


def require_day_to_come(appointment: Appointment, today: date) -> None:
    if appointment.day < today:
        raise Refusal(
            Text("The appointment was for {day}, which has passed. Call it off.", day=appointment.day)
        )


def _doubts(appointment: Appointment, rules: ContractRules) -> list[slips.Doubt]:
    """A factory's schedule runs from the first day that is booked or used."""
    load_out = appointment.load_out
    last = load_outs.due_day(load_out)
    if load_out.agreed_speed and not load_out.loaded:
        first = min(
            load_out.appointments.filter(state__in=Appointment.STANDING).values_list("day", flat=True)
        )
        if first <= last and first < appointment.day:
            last = factories.final_day(load_out.quantity, load_out.agreed_speed, first)
    if appointment.day <= last:
        return []
    text = Text(
        "{day} is after {last}, when the time to pick up ends. {cost}",
        day=appointment.day,
        last=last,
        cost=load_outs.cost_of_delay(load_out, rules, appointment.day)[0],
    )
    return [slips.Doubt(text, "day")]


@transaction.atomic
def book(
    load_out: LoadOut, *, by: User, day: date, quantity: Decimal, carrier: str, sampler: Party | None
) -> Appointment:
    require(by, Permission.OWN_GOODS, load_out.member)
    moment = cases.enter(load_out, LoadOut.State.OPEN)
    rules = rules_of(load_out, moment.rulebook)
    if not 0 <= (day - moment.today).days <= 366:
        raise Refusal(Text("The day must be today or within the next year."), field="day")
    if not load_out.place.is_factory:
        _require_notice(rules, "pickup_notice_period", moment.today, day, Text("A pick-up"))
    if sampler:
        _require_notice(rules, "sampling_notice_period", moment.today, day, Text("Sampling"))
    unbooked = left_to_book(load_out, moment.today)
    if not 0 < quantity <= unbooked:
        raise Refusal(
            Text(
                "{quantity} {unit} are left to book.",
                quantity=trimmed(unbooked),
                unit=rules.unit,
            ),
            field="quantity",
        )
    appointment = load_out.appointments.create(
        **load_out.goods, day=day, quantity=quantity, carrier=carrier, sampler=sampler
    )
    slips.query(appointment, _doubts(appointment, rules))
    answer = cases.todo(
        appointment,
        load_out.operator,
        "confirm",
        Text("Confirm or decline an appointment: {goods}", goods=_described(appointment)),
        Text("Until you answer, the day is not reserved, and the owner cannot plan its trucks."),
        due_times.end_of(rules, min(day, rules.period_end(moment.today, "answer_period"))),
    )
    cases.note(by, appointment, "booked", Text("Booked: {goods}", goods=_described(appointment)), answer)
    return appointment


@transaction.atomic
def confirm(appointment: Appointment, *, by: User) -> Appointment:
    require(by, Permission.RUN_WAREHOUSE, appointment.operator)
    require_day_to_come(appointment, cases.enter(appointment, State.PENDING).today)
    db.lock(f"place {appointment.place_id}")
    here = {"place": appointment.place, "product": appointment.product}
    booked = _total(Appointment.objects.filter(**here, day=appointment.day, state=State.CONFIRMED))
    load_out = appointment.load_out
    # A factory still owes the speed that it had published at deregistration.
    if not (load_out.agreed_speed and booked + appointment.quantity <= (load_out.daily_speed or 0)):
        stock.require_daily_room(
            appointment.place_id,
            appointment.product,
            appointment.day,
            booked=booked,
            more=appointment.quantity,
        )
    cases.move(
        by,
        appointment,
        State.CONFIRMED,
        Text("Confirmed: {goods}", goods=_described(appointment)),
        tell=[appointment.member],
    )
    _tell_sampler(appointment, Text("Take samples at the gate: {goods}", goods=_described(appointment)))
    return appointment


def _tell_sampler(appointment: Appointment, text: Text) -> None:
    if appointment.sampler_id:
        url = appointment.place.get_absolute_url()
        todos.open_all(
            [
                todos.notice(
                    appointment.exchange_id, appointment.sampler_id, "sampling", appointment.number, text, url
                )
            ]
        )


@transaction.atomic
def call_off(appointment: Appointment, *, by: User, reason: str) -> Appointment:
    both = appointment.member, appointment.operator
    require(by, Permission.TAKE_PART, *both)
    cases.enter(appointment, *Appointment.STANDING)
    if appointment.state == State.CONFIRMED:
        _tell_sampler(appointment, Text("Called off: {goods}", goods=_described(appointment)))
    slips.query(appointment, [])
    cases.reject(
        by,
        appointment,
        State.CANCELLED if by.party_id == appointment.member else State.DECLINED,
        reason,
        tell=both,
    )
    return appointment
