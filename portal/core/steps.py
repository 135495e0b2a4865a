"""The steps of each business day. Each runs once, under a lock, for a named day, and in order."""

import logging
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from functools import cache
from time import perf_counter

from django.db import transaction
from django.db.models import Max, Min, OuterRef, QuerySet, Subquery
from django.urls import reverse

from portal import db
from portal.core import audit, clock, market, todos
from portal.core.permissions import Permission, require
from portal.core.rules import Rulebook
from portal.models import Contract, Rehearsal, Step, Todo, User
from rulebook.calendar import BEIJING, ONE_DAY, at
from rulebook.contracts import ContractRules
from rulebook.errors import MissingInput, Refusal
from rulebook.text import Text

logger = logging.getLogger(__name__)
MAX_ADVANCE_DAYS = 120


@dataclass(frozen=True)
class StepKind:
    """A job that runs at the time which the parameter `time` names, or else at the close, and reports what it did.

    With `applies`, it runs as `run(contract, rules, day)` for each contract and day that pass the test.
    Without, it runs as `run(exchange, rulebook, day)` on every trading day.
    """

    name: str
    title: Text
    time: str
    order: int
    run: Callable[..., Text]
    applies: Callable[[ContractRules, date], bool] | None = None
    # False for a kind that an earlier step asks for with `schedule`.
    planned: bool = True
    # While it is unfinished, no later step of its exchange may run.
    holds_all: bool = False
    # Kinds that share a chain wait for each other, contract by contract. Any other waits only for its own kind.
    chain: str = ""
    # A parameter without which an exchange has no such step.
    needs: str = ""


KINDS: dict[str, StepKind] = {}
# Each runs once the steps that are due have been tried.
AFTER_ROUND: list[Callable[[], None]] = []
# Each tells whether input that a step may be waiting for is already on its way.
INPUT_COMING: list[Callable[[], bool]] = []


def register(*kinds: StepKind) -> None:
    KINDS.update({kind.name: kind for kind in kinds})


register(StepKind("open", Text("Open the day"), "night_ends", 0, lambda *_: Text("The day is open.")))


def day_reached(exchange: str) -> date:
    """Give the last day that was opened. It is later than a step's own day only if that step was held up."""
    opened = Step.objects.filter(exchange=exchange, kind="open", state=Step.State.DONE)
    return opened.aggregate(last=Max("day"))["last"] or date.min


def _unfinished(now: datetime) -> QuerySet[Step]:
    return Step.objects.filter(due_at__lte=now).exclude(state=Step.State.DONE)


def require_caught_up(exchange: str) -> None:
    """Refuse while a close has yet to take the money that was due at it."""
    now = clock.now()
    plan(now.date())
    holding = [kind.name for kind in KINDS.values() if kind.holds_all]
    if _unfinished(now).filter(exchange=exchange, kind__in=holding).exists():
        raise Refusal(Text("The last close is still collecting payments. Try again in a moment."))


def _step(kind: StepKind, exchange: str, contract: Contract | None, rulebook: Rulebook) -> Step:
    parameters = rulebook.of_exchange(exchange)
    due_at = at(rulebook.day, parameters.get(kind.time, parameters["market_close"]).value)
    return Step(
        exchange_id=exchange,
        day=rulebook.day,
        kind=kind.name,
        contract=contract,
        due_at=due_at,
        order=kind.order,
    )


def schedule(name: str, contracts: Iterable[Contract], rulebook: Rulebook) -> None:
    steps = [_step(KINDS[name], contract.exchange_id, contract, rulebook) for contract in contracts]
    Step.objects.bulk_create(steps, ignore_conflicts=True)


def plan(through: date, rulebook_of: Callable[[date], Rulebook] = Rulebook) -> None:
    """Write the steps of each trading day not yet planned. The last one is planned again, for new contracts."""
    days = Step.objects.filter(exchange=OuterRef("pk")).order_by("-day").values("day")
    for exchange, last in market.exchanges().values_list("code", Subquery(days[:1])):
        day = last or through
        while day <= through:
            _plan_day(exchange, rulebook_of(day))
            day += ONE_DAY


def _plan_day(exchange: str, rulebook: Rulebook) -> None:
    day = rulebook.day
    if not rulebook.calendar.is_trading_day(day):
        return
    contracts = list(market.contracts_in_delivery(day).filter(exchange=exchange))
    known = set(Step.objects.filter(exchange=exchange, day=day).order_by().values_list("kind", "contract"))
    steps = []
    parameters = rulebook.of_exchange(exchange)
    for kind in (kind for kind in KINDS.values() if not kind.needs or kind.needs in parameters):
        scopes: list[Contract | None] = [None] if kind.planned else []
        if kind.applies:
            scopes = [contract for contract in contracts if kind.applies(rulebook.of(contract), day)]
        steps += [
            _step(kind, exchange, scope, rulebook)
            for scope in scopes
            if (kind.name, scope and scope.code) not in known
        ]
    Step.objects.bulk_create(steps, ignore_conflicts=True)


def tick() -> None:
    """Take a worker's turn at the steps. If another has it, return, so that a long close never fills the pool."""
    with db.alone("steps") as mine:
        if mine:
            run_due()
            # Only now: after an outage, a deadline that looks missed may be one that its step finds met.
            _after_round()


def _after_round() -> None:
    with clock.read_once():
        for job in AFTER_ROUND:
            job()


def run_due() -> None:
    """Run every step that has fallen due. An unfinished one holds up only those that depend on it."""
    _catch_up(clock.now(), cache(Rulebook))


def _catch_up(now: datetime, rulebook_of: Callable[[date], Rulebook]) -> None:
    plan(now.date(), rulebook_of)
    _run_planned(now, rulebook_of, input_coming=any(test() for test in INPUT_COMING))


def _due(now: datetime) -> Iterator[Step]:
    """Give each due step once, in order. They are listed afresh whenever a step has scheduled another."""
    tried: set[int] = set()
    while True:
        listed = list(_unfinished(now))
        keys = [step.pk for step in listed]
        for step in listed:
            if step.pk not in tried:
                tried.add(step.pk)
                yield step
                # Not by the highest key, since keys can commit out of order.
                if _unfinished(now).exclude(pk__in=keys).exists():
                    break
        else:
            return


def _run_planned(
    now: datetime, rulebook_of: Callable[[date], Rulebook], *, input_coming: bool = False
) -> None:
    held: set[str] = set()
    waiting: set[str] = set()
    # A rehearsal's time stands still while steps run, so it is read once for all of them.
    mode = cache(clock.rehearsal)
    for step in _due(now):
        if input_coming and step.kind == "open" and step.exchange_id in waiting:
            # To open the next day would move deadlines, for want of a file that only awaits the worker.
            held.add(step.exchange_id)
        lane = f"{step.exchange_id} {step.contract_id} {KINDS[step.kind].chain or step.kind}"
        if not held & {lane, step.exchange_id} and not _run(step, rulebook_of(step.day), mode()):
            held.add(step.exchange_id if KINDS[step.kind].holds_all else lane)
            if step.state == Step.State.WAITING:
                waiting.add(step.exchange_id)


def _takes_effect(step: Step, now: datetime) -> datetime:
    """Give the step's own time, so that an outage changes nothing, or the present if the step was held up."""
    if now <= step.due_at:
        return step.due_at
    later = Step.objects.filter(exchange=step.exchange_id, day__gte=step.day, due_at__gt=step.due_at)
    return now if step.report or later.filter(state=Step.State.DONE).exists() else step.due_at


def _run(step: Step, rulebook: Rulebook, mode: Rehearsal | None) -> bool:
    """Run a step, and tell whether it is done. An outage or a deadlock leaves it to the next tick."""
    started = perf_counter()
    try:
        with transaction.atomic():
            db.lock(step.exchange_id)
            step.state, step.report = Step.objects.values_list("state", "report").get(pk=step.pk)
            if step.state not in (Step.State.DONE, Step.State.FAILED):
                with clock.as_of(_takes_effect(step, clock.time_in(mode))):
                    report = _perform(step, rulebook)
                # Deferred constraints are checked now, in case an outer transaction would put that off.
                db.check_constraints()
                step.finished_at = clock.time_in(mode)
                _record(step, Step.State.DONE, report, started)
    except MissingInput as missing:
        _hold_up(step, Step.State.WAITING, missing.text, started)
    except Exception as error:
        if db.is_outage(error):
            raise
        logger.exception("Step %s failed", step.number)
        cause = error.text if isinstance(error, Refusal) else repr(error)[:500]
        report = Text("It failed and changed nothing: {cause}", cause=cause)
        _hold_up(step, Step.State.FAILED, report, started)
    return step.state == Step.State.DONE


@transaction.atomic
def _hold_up(step: Step, state: str, report: Text, started: float) -> None:
    """Record why a step is stuck, unless another process has run it since its transaction was undone."""
    step.refresh_from_db(from_queryset=Step.objects.select_for_update(no_key=True))
    if step.state != Step.State.DONE:
        _record(step, state, report, started)


def _record(step: Step, state: str, report: Text, started: float) -> None:
    before = step.state, step.report
    step.state = state
    step.report = report
    if (state, report) != before:
        step.save(update_fields=["state", "report", "finished_at"])
        facts = {
            "step": step.kind,
            "exchange": step.exchange_id,
            "day": step.day,
            "contract": step.contract_id,
            "state": state,
            "ms": round((perf_counter() - started) * 1000),
        }
        logger.info("step", extra=facts)
        # A step that has never been held up has no to-do to close.
        if step.state != Step.State.DONE or before[1]:
            _tell_staff(step)


def _perform(step: Step, rulebook: Rulebook) -> Text:
    kind = KINDS[step.kind]
    if not rulebook.calendar.is_trading_day(step.day):
        return Text("Nothing to do: the market stayed closed.")
    if not step.contract_id:
        return kind.run(step.exchange_id, rulebook, step.day)
    contract = Contract.objects.get(pk=step.contract_id)
    rules = rulebook.of(contract)
    if kind.applies and not kind.applies(rules, step.day):
        return Text("Nothing to do: the contract's dates have changed.")
    return kind.run(contract, rules, step.day)


def _tell_staff(step: Step) -> None:
    if step.state == Step.State.DONE:
        todos.close("step", [step.number])
        return
    todo = Todo(
        exchange_id=step.exchange_id,
        party_id=step.exchange_id,
        kind="step",
        subject=step.number,
        title=Text("{step}: {report}", step=KINDS[step.kind].title, report=step.report),
        consequence=Text("The steps that come after it wait too."),
        due_at=step.due_at,
        url=f"{reverse('console')}?day={step.day}",
    )
    todos.open_all([todo])


def retry(*, by: User, step: Step) -> Step:
    require(by, Permission.RUN_CLOSE, step.exchange_id)
    with transaction.atomic():
        stuck = Step.objects.filter(pk=step.pk, state__in=Step.STUCK)
        if not stuck.update(state=Step.State.PLANNED):
            raise Refusal(Text("Only a step that has failed or is waiting can be retried."))
        audit.record(by, "retried", step.number, Text("Retried: {step}", step=KINDS[step.kind].title))
    run_due()
    step.refresh_from_db()
    return step


def _begin_move(by: User | None, to: datetime) -> datetime:
    """Check and record a move of the clock, and give the time that it starts from."""
    if not clock.rehearsal():
        raise Refusal(Text("The clock can only be moved in a rehearsal."))
    now = clock.now()
    if not now <= to <= now + timedelta(days=MAX_ADVANCE_DAYS):
        raise Refusal(
            Text(
                "The clock moves forward only, from {now} and by at most {days} days at a time.",
                now=now,
                days=MAX_ADVANCE_DAYS,
            ),
            field="to",
        )
    audit.record(by, "clock_moved", "clock", Text("Moved the clock to {time}", time=to))
    return now


@transaction.atomic
def set_clock(to: datetime) -> None:
    """Start a rehearsal on an empty database, or move its clock and leave what falls due to the worker."""
    if not clock.rehearsal():
        clock.start_rehearsal(to, carry_positions=False)
        return
    # Planned first, or a worker that has not run yet would never know of the days between.
    plan(_begin_move(None, to).date())
    clock.move_to(to)


def advance(*, by: User, to: datetime) -> None:
    """Move a rehearsal's clock forward, stopping to run each step at its own time."""
    require(by, Permission.RUN_CLOSE)
    now = _begin_move(by, to)
    rulebook_of = cache(Rulebook)
    _catch_up(now, rulebook_of)
    while now < to:
        upcoming = Step.objects.filter(due_at__gt=now).aggregate(first=Min("due_at"))["first"]
        midnight = at(now.date() + ONE_DAY, datetime.min.time())
        now = min(to, midnight, upcoming or to).astimezone(BEIJING)
        clock.move_to(now)
        if now == midnight:
            plan(now.date(), rulebook_of)
        _run_planned(now, rulebook_of)
        # Once a day keeps a long move quick. A deadline that opens and passes between two of these stops
        # gets no advance reminder.
        if now in (midnight, to):
            _after_round()
