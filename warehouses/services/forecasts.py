"""A load-in from its forecast to the last truck, and what becomes of its deposit (Iron Ore 29-33)."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal

from django.db import transaction
from django.db.models import QuerySet

from invoicing.models import Kind, Pot
from invoicing.services import funds
from invoicing.services.ledger import Journal, Purse
from portal.compiled import Compiled
from portal.models import Account, User
from portal.permissions import Permission, require
from portal.selectors.rules import Rulebook
from portal.services import cases, hours
from rulebook import payments
from rulebook.errors import Refusal
from rulebook.text import Text, trimmed
from rulebook.working import ZERO, Line, Worked, to_fen
from warehouses.models import Brand, LoadIn, Place, Truck
from warehouses.selectors import stock
from warehouses.services import applications, inspections, papers, registration, weighings

State = LoadIn.State


@transaction.atomic
def forecast(
    *,
    by: User,
    owner: Account,
    place: Place,
    product: str,
    lots: int,
    bonded: bool,
    arrival_day: date,
    brand: Brand | None,
    origin: str,
    in_sacks: bool,
    transport: str,
    produced_on: date | None = None,
) -> LoadIn:
    require(by, Permission.OWN_GOODS, owner.member_id)
    moment = hours.enter_by_day(place.exchange_id)
    rules = moment.rulebook.of_goods(product)
    registration.require_fit(rules, owner, place, lots, bonded, moment.today)
    if place.is_factory:
        text = Text(
            "{place} is a factory warehouse. It applies for receipts itself, with no forecast.",
            place=place.pk,
        )
        raise Refusal(text, field="place")
    applications.require_provenance(rules, place, brand, origin)
    registration.require_production_day(rules, produced_on, moment.today)
    if in_sacks and "sacks_per_tonne" not in rules.parameters:
        raise Refusal(
            Text("{product} does not come in gunny sacks.", product=rules.code.product.name), field="in_sacks"
        )
    first, last = (
        rules.period_end(moment.today, name) for name in ("arrival_notice_period", "forecast_period")
    )
    if not first <= arrival_day <= last:
        text = Text("The goods can arrive from {first} to {last}.", first=first, last=last)
        raise Refusal(text, article=rules.parameter("arrival_notice_period").article, field="arrival_day")
    wording = Text("Deposit: {rate} × {quantity} {unit} = {amount}")
    deposit = payments.at_rate(rules, rules.parameter("forecast_deposit"), lots, wording)
    load_in = LoadIn.objects.create(
        exchange_id=place.exchange_id,
        owner=owner,
        place=place,
        product=product,
        bonded=bonded,
        lots=lots,
        brand=brand,
        origin=origin,
        in_sacks=in_sacks or rules.asks("always_in_sacks"),
        produced_on=produced_on,
        transport=transport,
        arrival_day=arrival_day,
        last_day=last,
        deposit=deposit.result,
    )
    funds.hold(
        load_in,
        Purse.of(owner.pk, Pot.SECURITY, load_in.number),
        Kind.FORECAST_DEPOSIT,
        deposit,
        moment.business_day,
    )
    answer = cases.todo(
        load_in,
        load_in.operator,
        "accept",
        Text("Accept or decline a forecast: {goods}", goods=load_in.described),
        Text("The goods cannot be weighed in, and the forecast lapses after {day}.", day=last),
        rules.day_end(min(arrival_day, rules.period_end(moment.today, "answer_period"))),
    )
    cases.note(by, load_in, "forecast", Text("Forecast: {goods}", goods=load_in.described), answer)
    return load_in


def _end_deposits(load_ins: Sequence[LoadIn], rulebook: Rulebook, day: date, *, forfeit: bool = True) -> None:
    """Once the warehouse has kept room, it gets the deposit on whatever never came. Call before the state moves."""
    journal = Journal(load_ins[0].exchange_id, day, [one.number for one in load_ins])
    for one in load_ins:
        purse = Purse.of(one.owner_id, Pot.SECURITY, one.number)
        # An owner that an epidemic kept out is not at fault.
        if (
            forfeit
            and one.state == State.ACCEPTED
            and one.place_id not in stock.in_epidemic(one.product, day)
        ):
            due = rulebook.of_goods(one.product).quantity(one.lots)
            missing = max(due - one.weighed, ZERO)
            amount = to_fen(one.deposit * missing / due)
            text = Text(
                "{missing} of {due} never came: {deposit} × {missing} ÷ {due} = {amount}",
                missing=trimmed(missing),
                due=due,
                deposit=one.deposit,
                amount=amount,
            )
            lost = Worked(amount, (Line(text, assumed=True),))
            journal.move(Kind.FORFEIT, purse, Purse(Pot.FUNDS, one.operator), lost, one.number)
        journal.give_back(Kind.REFUND, purse)
    journal.post()


@transaction.atomic
def accept(load_in: LoadIn, *, by: User) -> LoadIn:
    require(by, Permission.RUN_WAREHOUSE, load_in.operator)
    moment = cases.enter(load_in, State.FORECAST)
    rules = moment.rulebook.of_goods(load_in.product)
    registration.require_open(rules, load_in.place, moment.today)
    registration.require_room(rules, load_in.place, load_in.lots)
    assert load_in.last_day and load_in.arrival_day
    bring = cases.todo(
        load_in,
        load_in.member,
        "page",
        Text("Bring in {goods}", goods=load_in.described),
        Text("The deposit on goods that do not come goes to the warehouse."),
        rules.day_end(load_in.last_day),
        amount=load_in.deposit,
    )
    weigh = cases.todo(
        load_in,
        load_in.operator,
        "weigh",
        Text("Weigh in {goods}, expected on {day}", goods=load_in.described, day=load_in.arrival_day),
        Text("Goods that are not weighed in cannot be registered."),
        rules.day_end(load_in.last_day),
    )
    text = Text("The warehouse accepted the forecast.")
    cases.move(by, load_in, State.ACCEPTED, text, bring, weigh, tell=[load_in.member])
    papers.ask_for_missing(load_in, rules, load_in.arrival_day)
    return load_in


@transaction.atomic
def decline(load_in: LoadIn, *, by: User, reason: str) -> LoadIn:
    """Before the goods come, or after, when they cannot be registered."""
    require(by, Permission.RUN_WAREHOUSE, load_in.operator)
    moment = cases.enter(load_in, State.FORECAST, State.WEIGHED)
    _end_deposits([load_in], moment.rulebook, moment.business_day)
    cases.reject(by, load_in, State.DECLINED, reason, tell=[load_in.member])
    _drop_parts([load_in])
    return load_in


@transaction.atomic
def withdraw(load_in: LoadIn, *, by: User) -> LoadIn:
    require(by, Permission.OWN_GOODS, load_in.member)
    moment = cases.enter(load_in, State.FORECAST, State.ACCEPTED, State.WEIGHED)
    _end_deposits([load_in], moment.rulebook, moment.business_day)
    cases.move(by, load_in, State.WITHDRAWN, Text("The owner withdrew."), tell=[load_in.operator])
    _drop_parts([load_in])
    return load_in


def _drop_parts(load_ins: Sequence[LoadIn]) -> None:
    numbers = [one.number for one in load_ins]
    inspections.cancel(numbers)
    papers.drop_todos(numbers)


@transaction.atomic
def weigh(load_in: LoadIn, *, by: User, vehicle: str, weighed: Decimal) -> Truck:
    require(by, Permission.RUN_WAREHOUSE, load_in.operator)
    moment = cases.enter(load_in, State.ACCEPTED, any_hour=True)
    registration.require_open(moment.rulebook.of_goods(load_in.product), load_in.place, moment.today)
    load_in.weighed += weighed
    load_in.save()
    return weighings.record_truck(by, load_in, moment.today, vehicle=vehicle, weighed=weighed)


@transaction.atomic
def void_truck(truck: Truck, *, by: User, reason: str) -> Truck:
    require(by, Permission.RUN_WAREHOUSE, truck.operator)
    load_in = truck.case
    cases.enter(load_in, State.ACCEPTED, any_hour=True)
    weighings.strike_out(by, truck, reason)
    load_in.weighed -= truck.weighed
    load_in.save()
    return truck


@transaction.atomic
def finish_weighing(load_in: LoadIn, *, by: User) -> LoadIn:
    """The owner has until the last day, so a warehouse that stops earlier keeps none of the deposit."""
    require(by, Permission.TAKE_PART, load_in.operator, load_in.member)
    moment = cases.enter(load_in, State.ACCEPTED, any_hour=True)
    if not load_in.weighed:
        raise Refusal(Text("No truck has been weighed yet."))
    _finish(by, load_in, moment.rulebook, moment.business_day)
    return load_in


def _finish(by: User | None, load_in: LoadIn, rulebook: Rulebook, day: date) -> None:
    _end_deposits([load_in], rulebook, day, forfeit=not by or by.party_id == load_in.member)
    rules = rulebook.of_goods(load_in.product)
    text = Text("The goods are in: {quantity} {unit}.", quantity=trimmed(load_in.weighed), unit=rules.unit)
    cases.move(
        by, load_in, State.WEIGHED, text, applications.next_step(load_in, rules, day), tell=[load_in.member]
    )
    papers.ask_for_missing(load_in, rules, day)


@Compiled
def _overdue(exchange: str, day: date) -> QuerySet[LoadIn]:
    return LoadIn.objects.filter(
        exchange=exchange, state__in=[State.FORECAST, State.ACCEPTED], last_day__lt=day
    ).select_related("place")


def lapse(exchange: str, rulebook: Rulebook, day: date) -> int:
    """End the forecasts whose last day has passed. Goods that did come stay, and can still be registered."""
    overdue = _overdue.rows(exchange, day)
    if empty := [one for one in overdue if not one.weighed]:
        _end_deposits(empty, rulebook, day)
        cases.end_all(
            empty, State.LAPSED, Text("The forecast lapsed, because no goods came."), "member", "operator"
        )
        _drop_parts(empty)
    for one in overdue:
        if one.weighed:
            _finish(None, one, rulebook, day)
    return len(overdue)
