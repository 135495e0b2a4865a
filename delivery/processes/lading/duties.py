"""Who must do what next in a bill-of-lading delivery, and who holds it up (old Delivery 16 and 22)."""

from collections.abc import Iterator
from datetime import datetime
from typing import NamedTuple

from delivery.core import signatures
from delivery.models import Default, Lading, LadingPaper
from delivery.processes.lading import figures
from portal.core import clock
from portal.models.base import phrase
from rulebook import lading
from rulebook.calendar import BEIJING, ONE_DAY
from rulebook.charges import Breach
from rulebook.contracts import ContractRules
from rulebook.text import Text
from rulebook.working import Line

State = Lading.State
Check = Lading.Check
Fault = Lading.Fault

SELLER = "seller"
BUYER = "buyer"


class Task(NamedTuple):
    """Something that a side must do. Where it `may_keep_silent`, missing the deadline is no fault."""

    side: str
    action: str
    title: Text
    due_at: datetime
    may_keep_silent: bool = False


def _answer_time(row: Lading, rules: ContractRules) -> datetime:
    return rules.day_end(rules.period_end(row.changed_on or row.delivery.matching_day, "answer_period"))


def open_checks(row: Lading, rules: ContractRules) -> Iterator[Task]:
    """What must still be done before the three can sign (old Delivery 16, Iron Ore 77-78)."""
    assert row.unloading_at
    unloading_day = rules.day_end(row.unloading_at.astimezone(BEIJING).date() + ONE_DAY)
    final = figures.final_deadline(row, rules)
    if missing := figures.missing_papers(row, rules):
        title = Text(
            "Show the brand documents, next: {kind}", kind=phrase(LadingPaper.Kind(missing[0]).label)
        )
        yield Task(SELLER, "add-paper", title, unloading_day)
    elif rules.has_rule("lading_documents") and not row.brand_check:
        period_end = (
            figures.after_sampling(row, rules, "lading_brand_period") if row.sampled_on else unloading_day
        )
        yield Task(
            BUYER,
            "verify-brand",
            Text("Verify the brand, or dispute it"),
            max(period_end, _answer_time(row, rules)),
        )
    if not row.sampled_on:
        yield Task(BUYER, "sample", Text("Have your agency take samples at the unloading"), unloading_day)
    elif row.deliverable is None:
        yield Task(
            BUYER,
            "page",
            Text("See that your agency files its report"),
            figures.after_sampling(row, rules, "lading_report_period"),
        )
    if row.wet_tonnes is None:
        yield Task(SELLER, "weigh", Text("Enter the weight on the day that the unloading ends"), final)
    if not (row.bonded or row.customs_declaration):
        yield Task(SELLER, "cleared", Text("Clear the goods through customs"), final)


def _objections(row: Lading, rules: ContractRules) -> Iterator[Task]:
    if row.wet_tonnes is not None and not row.weight_check:
        yield Task(
            BUYER,
            "confirm-weight",
            Text("Confirm the weight, or object"),
            figures.weight_deadline(row, rules),
            may_keep_silent=True,
        )
    if row.deliverable is not None and not row.quality_check:
        title = (
            Text("Accept the quality report, or ask for a re-inspection")
            if row.deliverable
            else Text("The goods failed: ask for a re-inspection, or accept the report")
        )
        yield Task(
            SELLER, "accept-quality", title, figures.quality_deadline(row, rules), may_keep_silent=True
        )


def _other_goods(row: Lading, rules: ContractRules) -> Iterator[Task]:
    if clock.now() < (deadline := figures.notice_deadline(row, rules)):
        yield Task(SELLER, "notice", Text("Give notice of other goods, as these have failed"), deadline)
    elif not row.postponement:
        title = Text(
            "The goods failed, and others cannot come in time: ask for a postponement if you have cause"
        )
        yield Task(SELLER, "ask-postponement", title, figures.final_deadline(row, rules))


def _checking(row: Lading, rules: ContractRules) -> Iterator[Task]:
    yield from (task for task in _objections(row, rules) if clock.now() < task.due_at)
    if row.failed:
        if not row.in_dispute:
            yield from _other_goods(row, rules)
        return
    checks = list(open_checks(row, rules))
    yield from checks
    if not checks and not row.in_dispute:
        for side in signatures.unsigned(row):
            yield Task(side, "sign", Text("Confirm the Bill of Lading"), _answer_time(row, rules))


def tasks(row: Lading, rules: ContractRules) -> Iterator[Task]:
    if row.state == State.MATCHED:
        day = lading.last_notice_day(rules, row.delivery.matching_day)
        yield Task(SELLER, "notice", Text("Send the arrival notice"), rules.moment(day))
    elif row.state == State.ARRIVING and row.arrival_day:
        yield Task(
            SELLER, "call", Text("Tell the buyer the hour of the unloading"), rules.day_end(row.arrival_day)
        )
    elif row.state == State.CHECKING:
        yield from _checking(row, rules)
    elif row.state == State.SIGNED:
        next_day = rules.calendar.add_trading_days(row.changed_on or row.delivery.matching_day, 1)
        title = Text("File the Handover Confirmation Notification")
        yield Task(SELLER, "notify", title, rules.moment(next_day, "lading_notification_deadline"))
    elif row.state == State.NOTIFIED:
        title = Text("Confirm the Handover Confirmation Notification")
        yield Task(BUYER, "confirm", title, figures.confirmation_deadline(row, rules), may_keep_silent=True)


def owed_by(row: Lading, rules: ContractRules, side: str) -> list[Task]:
    return [task for task in tasks(row, rules) if task.side == side and not task.may_keep_silent]


def _fault(row: Lading, rules: ContractRules, at: datetime) -> tuple[str, Text] | None:
    if row.finding:
        return row.finding, Text("The exchange found at fault: {side}", side=phrase(Fault(row.finding).label))
    if row.failed:
        return Fault.SELLER, row.failure
    if row.buyer_objected and row.state == State.SIGNED:
        return Fault.BUYER, Text(
            "The buyer confirmed the Bill of Lading, and then objected to the notification."
        )
    sellers = owed_by(row, rules, SELLER)
    buyers = owed_by(row, rules, BUYER)
    if not sellers and (late := [task for task in buyers if task.due_at <= at]):
        return Fault.BUYER, Text(
            "The buyer did not do this by {time}: {task}", time=late[0].due_at, task=late[0].title
        )
    if sellers and not (buyers or row.buyer_held_up):
        return Fault.SELLER, Text("The seller did not do this: {task}", task=sellers[0].title)
    return None


def breach(row: Lading, rules: ContractRules, at: datetime) -> Breach | None:
    """Find the default that is charged if no notification has come by this time (old Delivery 22, Iron Ore 80).

    Each side could put the blame on the other by its timing. So where the record does not point to one side
    alone, there is no default until the exchange has made its finding.
    """
    if not (found := _fault(row, rules, at)):
        return None
    fault, why = found
    cause = Default.Cause.UNCONFIRMED
    article = rules.article("old Delivery 22")
    if row.failed and fault == Fault.SELLER:
        fake = row.brand_check == Check.FAKE
        cause, article = (Default.Cause.BRAND, "Iron Ore 80") if fake else (Default.Cause.QUALITY, article)
    sides = {"buyer": fault != Fault.SELLER, "seller": fault != Fault.BUYER}
    return lading.unconfirmed(
        rules, cause, Line(why, article), price=row.delivery.price, lots=row.lots, **sides
    )


def is_undecided(row: Lading, rules: ContractRules, at: datetime) -> bool:
    """Whether an answer, a ruling or the seller's time to object to a failing report holds any default back."""
    may_object = (
        row.deliverable is False and not row.quality_check and at < figures.quality_deadline(row, rules)
    )
    return bool(row.postponement or row.in_dispute or may_object)
