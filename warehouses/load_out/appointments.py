"""Booking a day at the gate (Iron Ore 42, LPG 30)."""

from datetime import date
from decimal import Decimal
from typing import Annotated

from django import forms
from django.db.models import QuerySet, Sum
from django.utils.translation import gettext_lazy as _

from portal import db
from portal.core import cases, slips, todos
from portal.core.permissions import Permission
from portal.core.transitions import Act
from portal.models import Party
from portal.web.fields import (
    AgencyField,
    DayField,
    QuantityField,
    Reason,
)
from rulebook import factories
from rulebook.contracts import ContractRules
from rulebook.errors import Refusal
from rulebook.text import Text, trimmed
from warehouses.goods import due_times, stock
from warehouses.load_out import load_outs
from warehouses.load_out.workflows import APPOINTMENTS, LOAD_OUTS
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


def _doubts(appointment: Appointment, rules: ContractRules) -> list[slips.Doubt]:
    """Query a day after the time to pick up. A factory's schedule runs from the first day booked or used."""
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


def _has_goods_to_book(load_out: LoadOut, act: Act) -> None:
    if not left_to_book(load_out, act.today):
        raise Refusal(Text("All the goods have been loaded or booked already."))


@LOAD_OUTS.transition(
    "book",
    Text("Book a day"),
    done=Text("The warehouse has the appointment."),
    actors="member",
    states=[LoadOut.State.OPEN],
    conditions=[_has_goods_to_book],
)
def book(
    load_out: LoadOut,
    act: Act,
    *,
    day: Annotated[date, DayField(label=_("Day"))],
    quantity: Annotated[Decimal, QuantityField(label=_("Quantity"))],
    carrier: Annotated[str, forms.CharField(label=_("Carrier"), max_length=120)],
    sampler: Annotated[
        Party | None,
        AgencyField(
            required=False,
            help_text=_("To have samples taken. Without samples, the quality of LPG counts as accepted."),
        ),
    ],
) -> Appointment:
    if not 0 <= (day - act.today).days <= 366:
        raise Refusal(Text("The day must be today or within the next year."), field="day")
    if not load_out.place.is_factory:
        _require_notice(act.rules, "pickup_notice_period", act.today, day, Text("A pick-up"))
    if sampler:
        _require_notice(act.rules, "sampling_notice_period", act.today, day, Text("Sampling"))
    unbooked = left_to_book(load_out, act.today)
    if not 0 < quantity <= unbooked:
        text = Text("{quantity} {unit} are left to book.", quantity=trimmed(unbooked), unit=act.rules.unit)
        raise Refusal(text, field="quantity")
    appointment = load_out.appointments.create(
        **load_out.goods, day=day, quantity=quantity, carrier=carrier, sampler=sampler
    )
    slips.query(appointment, _doubts(appointment, act.rules))
    answer = cases.todo(
        appointment,
        load_out.operator,
        "confirm",
        Text("Confirm or decline an appointment: {goods}", goods=_described(appointment)),
        Text("Until you answer, the day is not reserved, and the owner cannot plan its trucks."),
        due_times.end_of(act.rules, min(day, act.rules.period_end(act.today, "answer_period"))),
    )
    cases.note(act.by, appointment, "booked", Text("Booked: {goods}", goods=_described(appointment)), answer)
    return appointment


def _day_is_to_come(appointment: Appointment, act: Act) -> None:
    if appointment.day < act.today:
        raise Refusal(
            Text("The appointment was for {day}, which has passed. Call it off.", day=appointment.day)
        )


def _day_has_room(appointment: Appointment, act: Act) -> None:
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


@APPOINTMENTS.transition(
    "confirm",
    Text("Confirm"),
    done=Text("The appointment is confirmed."),
    actors="operator",
    states=[State.PENDING],
    conditions=[_day_is_to_come, _day_has_room],
    instead=["call-off"],
)
def confirm(appointment: Appointment, act: Act) -> None:
    # Another appointment may have taken the room before the place was locked.
    db.lock(f"place {appointment.place_id}")
    _day_has_room(appointment, act)
    text = Text("Confirmed: {goods}", goods=_described(appointment))
    cases.move(act.by, appointment, State.CONFIRMED, text, tell=[appointment.member])
    _tell_sampler(appointment, Text("Take samples at the gate: {goods}", goods=_described(appointment)))


def _tell_sampler(appointment: Appointment, text: Text) -> None:
    if appointment.sampler_id:
        url = appointment.place.get_absolute_url()
        agency = appointment.sampler_id
        notice = todos.notice(appointment.exchange_id, agency, "sampling", appointment.number, text, url)
        todos.open_all([notice])


def _load_out_is_open(appointment: Appointment, act: Act) -> None:
    if appointment.load_out.state != LoadOut.State.OPEN:
        raise Refusal(cases.at_another_stage(appointment.load_out))


@APPOINTMENTS.transition(
    "call-off",
    Text("Call off"),
    done=Text("The appointment is called off."),
    permission=Permission.TAKE_PART,
    actors=["member", "operator"],
    states=Appointment.STANDING,
    conditions=[_load_out_is_open],
)
def call_off(appointment: Appointment, act: Act, *, reason: Reason) -> None:
    if appointment.state == State.CONFIRMED:
        _tell_sampler(appointment, Text("Called off: {goods}", goods=_described(appointment)))
    slips.query(appointment, [])
    state = State.CANCELLED if act.by.party_id == appointment.member else State.DECLINED
    cases.reject(act.by, appointment, state, reason, tell=[appointment.member, appointment.operator])
