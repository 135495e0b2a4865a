"""A handover that is not confirmed in time: its postponement, or the finding of fault (old Delivery 22)."""

from datetime import date, timedelta

from django.db import transaction

from delivery.models import Lading
from delivery.processes.lading import figures, guards, progress, stakes
from portal.core.permissions import Permission, require
from portal.models import User
from portal.models.base import phrase
from rulebook.contracts import ContractRules
from rulebook.errors import Refusal
from rulebook.text import Text


def move_last_day(row: Lading, rules: ContractRules, day: date) -> Text:
    row.postponed_to, row.delivery.handover_day = day, rules.calendar.add_trading_days(day, 1)
    row.delivery.save(update_fields=["handover_day"])
    return Text("The handover must now be confirmed by {time}.", time=figures.final_deadline(row, rules))


@transaction.atomic
def ask_postponement(row: Lading, *, by: User, reason: str) -> Lading:
    """For weather, a congested port or the like. No default is charged until the exchange has answered."""
    require(by, Permission.DECLARE, row.member)
    moment, rules = progress.enter(row, *Lading.UNCONFIRMED)
    guards.postponement(row, rules, moment)
    row.postponement = reason
    text = Text("The seller asked for a postponement: {reason}", reason=reason)
    return progress.move(by, row, rules, text, tell=row.firms.values())


@transaction.atomic
def postpone(row: Lading, *, by: User, day: date) -> Lading:
    require(by, Permission.REVIEW, row.exchange_id)
    moment, rules = progress.enter(row, *Lading.UNCONFIRMED)
    after = max(figures.last_day(row, rules), moment.today)
    if not (after < day <= after + timedelta(days=366) and rules.calendar.is_trading_day(day)):
        raise Refusal(Text("Choose a trading day after {day}, within a year.", day=after), field="day")
    row.postponement = ""
    return progress.move(by, row, rules, move_last_day(row, rules, day), tell=row.firms.values())


@transaction.atomic
def refuse_postponement(row: Lading, *, by: User, reason: str) -> Lading:
    require(by, Permission.REVIEW, row.exchange_id)
    moment, rules = progress.enter(row, *Lading.UNCONFIRMED)
    guards.postponement_answer(row, rules, moment)
    row.postponement = ""
    text = Text("{firm} said no: {reason}", firm=by.party_id, reason=reason)
    return progress.move(by, row, rules, text, tell=row.sides)


@transaction.atomic
def find_fault(row: Lading, *, by: User, at_fault: str, reason: str) -> Lading:
    """It counts only if no notification comes in time."""
    require(by, Permission.REVIEW, row.exchange_id)
    _, rules = progress.enter(row, *Lading.UNCONFIRMED)
    row.finding = at_fault
    text = Text(
        "If the handover is not confirmed, the exchange finds at fault: {side}. {cost} The reason: {reason}",
        cost=stakes.of_a_finding(row, rules),
        side=phrase(Lading.Fault(at_fault).label),
        reason=reason,
    )
    return progress.move(by, row, rules, text, tell=row.sides)
