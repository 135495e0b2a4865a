"""A load-in from its forecast to the last truck, and what becomes of its deposit (Iron Ore 29-33)."""

from collections.abc import Iterator, Sequence
from datetime import date
from typing import Any

from django.db import transaction

from invoicing.funds import funds
from invoicing.ledger.integrity import LIVE_CASES
from invoicing.ledger.journal import Journal, Purse
from invoicing.models import Kind, Pot
from portal.core import cases, hours, slips
from portal.core.permissions import Permission, require
from portal.core.rules import Rulebook
from portal.core.transitions import Act
from portal.market.deadlines.moving import MOVE_ROWS
from portal.market.deadlines.shift import Shift
from portal.models import Account, User
from portal.web.fields import Reason
from rulebook import payments
from rulebook.errors import Refusal
from rulebook.text import Text, trimmed
from rulebook.working import ZERO, Line, Worked, to_fen
from warehouses.goods import stock
from warehouses.goods.terms import keep_load_in_terms, rules_of
from warehouses.inspection import inspections
from warehouses.load_in import applications, doubts, papers
from warehouses.load_in.workflows import INSPECTED_LOAD_INS, LOAD_INS
from warehouses.models import LoadIn, Place
from warehouses.receipts import registration

State = LoadIn.State
_COMING = (State.FORECAST, State.ACCEPTED)


@transaction.atomic
def forecast(*, by: User, owner: Account, place: Place, arrival_day: date, **goods: Any) -> LoadIn:
    """Give a storage warehouse notice of goods, and hold the deposit. `goods` are fields of the load-in."""
    require(by, Permission.OWN_GOODS, owner.member_id)
    moment = hours.begin_by_day(place.exchange_id)
    load_in = LoadIn(
        exchange_id=place.exchange_id, owner=owner, place=place, arrival_day=arrival_day, **goods
    )
    rules = moment.rulebook.of_goods(load_in.product)
    registration.require_fit(rules, owner, place, load_in.lots, load_in.bonded, moment.today)
    if place.is_factory:
        text = Text(
            "{place} is a factory warehouse. It applies for receipts itself, with no forecast.",
            place=place.pk,
        )
        raise Refusal(text, field="place")
    applications.require_provenance(rules, place, load_in.brand, load_in.origin)
    registration.require_production_day(rules, load_in.produced_on, moment.today)
    if load_in.in_sacks and "sacks_per_tonne" not in rules.parameters:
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
    deposit = payments.at_rate(rules, rules.parameter("forecast_deposit"), load_in.lots, wording)
    load_in.in_sacks |= rules.has_rule("always_in_sacks")
    load_in.last_day = last
    load_in.deposit = deposit.result
    load_in.save()
    keep_load_in_terms(load_in, rules)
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
        Text(
            "Until you accept, the goods cannot be weighed in. After {day} the forecast lapses, and the owner "
            "gets its deposit back.",
            day=last,
        ),
        rules.day_end(min(arrival_day, rules.period_end(moment.today, "answer_period"))),
    )
    cases.note(by, load_in, "forecast", Text("Forecast: {goods}", goods=load_in.described), answer)
    return load_in


def forfeit(load_in: LoadIn, rulebook: Rulebook, day: date) -> Worked:
    """Work out the deposit on the goods that never came, which a warehouse gets once it has kept room."""
    # An owner that an epidemic kept out is not at fault.
    if load_in.state != State.ACCEPTED or load_in.place_id in stock.in_epidemic(load_in.product, day):
        return Worked(ZERO, ())
    due = rulebook.of_goods(load_in.product).quantity(load_in.lots)
    missing = max(due - load_in.weighed, ZERO)
    amount = to_fen(load_in.deposit * missing / due)
    text = Text(
        "{missing} of {due} never came: {deposit} × {missing} ÷ {due} = {amount}",
        missing=trimmed(missing),
        due=due,
        deposit=load_in.deposit,
        amount=amount,
    )
    return Worked(amount, (Line(text, assumed=True),))


def _end_deposits(
    load_ins: Sequence[LoadIn], rulebook: Rulebook, day: date, *, at_fault: bool = True
) -> None:
    """Pay out any forfeit, and return the rest of each deposit. Call it before the state changes."""
    journal = Journal(load_ins[0].exchange_id, day, [one.number for one in load_ins])
    for one in load_ins:
        purse = Purse.of(one.owner_id, Pot.SECURITY, one.number)
        if at_fault and (lost := forfeit(one, rulebook, day)).result:
            journal.move(Kind.FORFEIT, purse, Purse(Pot.FUNDS, one.operator), lost, one.number)
            text = Text(
                "The warehouse keeps {amount} yuan of the deposit, because {working}",
                amount=lost.result,
                working=lost.working[0].text,
            )
            cases.note(None, one, "deposit_forfeited", text, tell=[one.member])
        journal.give_back(Kind.REFUND, purse)
    journal.post()


def _is_acceptable(load_in: LoadIn, act: Act) -> None:
    if load_in.last_day and act.today > load_in.last_day:
        raise Refusal(Text("The goods had to arrive by {day}, so the forecast lapses.", day=load_in.last_day))
    registration.require_open(act.rules, load_in.place, act.today)
    registration.require_designated(act.rules, load_in.place)
    registration.require_room(act.rules, load_in.place, load_in.lots)


@LOAD_INS.transition(
    "accept",
    Text("Accept the forecast"),
    intro=Text("You keep room for these goods. Until you accept, they cannot be weighed in."),
    done=Text("The forecast is accepted."),
    actors="operator",
    states=[State.FORECAST],
    conditions=[_is_acceptable],
    instead=["decline"],
)
def accept(load_in: LoadIn, act: Act) -> None:
    registration.take_room(act.rules, load_in.place, load_in.lots)
    assert load_in.last_day and load_in.arrival_day
    bring = cases.todo(
        load_in,
        load_in.member,
        "page",
        Text("Bring in {goods}", goods=load_in.described),
        Text(
            "If the goods have not all come by {day}, the warehouse keeps the deposit on what is missing: up to "
            "{amount} yuan.",
            day=load_in.last_day,
            amount=load_in.deposit,
        ),
        act.rules.day_end(load_in.last_day),
        amount=load_in.deposit,
    )
    weigh = cases.todo(
        load_in,
        load_in.operator,
        "weigh",
        Text("Weigh in {goods}, expected on {day}", goods=load_in.described, day=load_in.arrival_day),
        Text(
            "Goods that are not weighed in by {day} cannot be registered, and their owner forfeits the deposit "
            "on them: up to {amount} yuan.",
            day=load_in.last_day,
            amount=load_in.deposit,
        ),
        act.rules.day_end(load_in.last_day),
    )
    text = Text("The warehouse accepted the forecast.")
    cases.move(act.by, load_in, State.ACCEPTED, text, bring, weigh, tell=[load_in.member])
    papers.ask_for_missing(load_in, act.rules, max(load_in.arrival_day, act.today))


@INSPECTED_LOAD_INS.transition(
    "decline",
    Text("Decline"),
    done=Text("Declined."),
    actors="operator",
    states=[State.FORECAST, State.WEIGHED],
)
def decline(load_in: LoadIn, act: Act, *, reason: Reason) -> None:
    """Decline a forecast, or goods that have come and cannot be registered."""
    _end_deposits([load_in], act.moment.rulebook, act.moment.business_day)
    cases.reject(act.by, load_in, State.DECLINED, reason, tell=[load_in.member])
    _drop_parts([load_in])


@INSPECTED_LOAD_INS.transition(
    "withdraw",
    Text("Withdraw"),
    intro=Text("Once the warehouse has accepted, it keeps the deposit on the goods that have not come."),
    done=Text("The load-in is withdrawn."),
    permission=Permission.OWN_GOODS,
    actors="member",
    states=[State.FORECAST, State.ACCEPTED, State.WEIGHED],
)
def withdraw(load_in: LoadIn, act: Act) -> None:
    _end_deposits([load_in], act.moment.rulebook, act.moment.business_day)
    cases.move(act.by, load_in, State.WITHDRAWN, Text("The owner withdrew."), tell=[load_in.operator])
    _drop_parts([load_in])


def _drop_parts(load_ins: Sequence[LoadIn]) -> None:
    numbers = [one.number for one in load_ins]
    inspections.cancel(numbers)
    papers.drop_todos(numbers)


@LOAD_INS.transition(
    "finish",
    Text("Finish weighing"),
    intro=Text(
        "No more trucks can be added. If the owner stops here, it forfeits the deposit on what has not come."
    ),
    done=Text("The weighing is finished, and the deposit is settled."),
    permission=Permission.TAKE_PART,
    actors=["operator", "member"],
    states=[State.ACCEPTED],
    unless={lambda load_in: not load_in.weighed: Text("No truck has been weighed yet.")},
    any_hour=True,
)
def finish_weighing(load_in: LoadIn, act: Act) -> None:
    """End the weighing and settle the deposit. A warehouse that stops before the last day keeps none of it."""
    _finish(act.by, load_in, act.moment.rulebook, act.today, act.moment.business_day)
    slips.query(load_in, doubts.about_total(load_in, act.rules))


def _finish(by: User | None, load_in: LoadIn, rulebook: Rulebook, today: date, business_day: date) -> None:
    _end_deposits([load_in], rulebook, business_day, at_fault=not by or by.party_id == load_in.member)
    rules = rules_of(load_in, rulebook)
    text = Text("The goods are in: {quantity} {unit}.", quantity=trimmed(load_in.weighed), unit=rules.unit)
    cases.move(
        by, load_in, State.WEIGHED, text, applications.next_step(load_in, rules, today), tell=[load_in.member]
    )
    papers.ask_for_missing(load_in, rules, business_day)


def lapse(exchange: str, rulebook: Rulebook, day: date) -> int:
    """End the forecasts whose last day has passed. Goods that did come stay, and can still be registered."""
    coming = LoadIn.objects.filter(exchange=exchange, state__in=_COMING)
    overdue = list(coming.filter(last_day__lt=day).select_related("place"))
    if empty := [one for one in overdue if not one.weighed]:
        _end_deposits(empty, rulebook, day)
        cases.end_all(
            empty, State.LAPSED, Text("The forecast lapsed, because no goods came."), "member", "operator"
        )
        _drop_parts(empty)
    for one in overdue:
        if one.weighed:
            _finish(None, one, rulebook, day, day)
    return len(overdue)


@MOVE_ROWS.append
def _move_last_days(shift: Shift) -> None:
    coming = LoadIn.objects.filter(state__in=_COMING)
    shift.follow(coming, "last_day", Text("Last day"), shift.by_period("forecast_period"))


@LIVE_CASES.append
def _holding_money() -> Iterator[str]:
    return (row.number for row in LoadIn.objects.filter(state__in=_COMING).only("pk"))
