"""How the stored dates of deliveries follow the calendar and their contract's timetable."""

from collections import defaultdict
from contextlib import suppress
from datetime import date, time
from functools import partial

from django.db.models import Q

from delivery.core import declarations, invitations
from delivery.models import (
    Application,
    Auction,
    Batch,
    Declaration,
    Deferral,
    Delivery,
    Efp,
    EfpIntention,
    Handover,
    Intent,
    Lading,
    NoticeAnswer,
    Obligation,
    Remedy,
    Shipment,
)
from delivery.processes.board import progress as board
from delivery.processes.efp import applications as efp_applications
from delivery.processes.lading import progress as lading
from delivery.processes.lading.figures import rules_of
from invoicing.models import Billing, Terms
from invoicing.services import billing_todos
from portal.core import clock, market
from portal.market.deadlines.moving import COUNTED_IN, MOVE_ROWS, RENEW_TODOS
from portal.market.deadlines.shift import CALENDAR, TRADING, WORKING, Move, Shift
from portal.models import Contract, Position, Todo
from rulebook.calendar import BEIJING, at
from rulebook.contracts import ONE_OFF, ROLLING
from rulebook.errors import Refusal
from rulebook.lading import last_notice_day, notice_day, top_up_day
from rulebook.text import Text

State = Delivery.State
COUNTED_IN.update(
    {
        ("", "invoice_limit"): CALENDAR,
        (Efp.prefix, "prove"): CALENDAR,
        (Handover.prefix, "report"): TRADING,
        (Deferral.prefix, "report"): TRADING,
    }
)


@MOVE_ROWS.append
def _offers(shift: Shift) -> None:
    """One-off offers go with their contract's timetable. A rolling offer is for its own day alone."""
    standing = Declaration.objects.filter(state__in=Declaration.STANDING, day__gte=shift.since)
    filed = Intent.objects.filter(state=Intent.State.FILED, day__gte=shift.since)

    def is_gone(row: Declaration | Intent) -> bool:
        was, now = shift.before.of(shift.contracts[row.contract_id]), shift.after.of(row.contract)
        return was.is_rolling_day(row.day) and not now.is_rolling_day(row.day)

    declarations.lapse([row for row in standing.filter(process=ROLLING) if is_gone(row)])
    filed.filter(pk__in=[row.pk for row in filed if is_gone(row)]).update(state=Intent.State.ENDED)
    for rows in (standing.filter(process=ONE_OFF), filed):
        shift.follow(
            rows,
            "day",
            None,
            lambda row, day: (
                day
                if shift.before.of(shift.contracts[row.contract_id]).is_rolling_day(day)
                else shift.in_timetable(row.contract_id, day)
            ),
        )
    applications = Application.objects.filter(
        state__in=[Application.State.FILED, Application.State.PUBLISHED]
    )
    shift.follow(applications, "day", Text("Matching day"), shift.by(TRADING))
    _invitations(shift)


def _invitations(shift: Shift) -> None:
    """An invitation bears its day, so one whose day has gone lapses, and buyers are invited for the new one."""
    invited = Todo.objects.filter(
        kind__in=[invitations.DECLARE, invitations.INTEND],
        state=Todo.State.OPEN,
        due_at__gte=at(shift.since, time.min),
    )
    for subject, due_at in sorted(set(invited.values_list("subject", "due_at"))):
        assert due_at
        contract, day = Contract.objects.get(pk=subject.split()[0]), due_at.astimezone(BEIJING).date()
        (old, new), rules = shift.timetables(contract.code), shift.after.of(contract)
        if day == old.matching_day != new.matching_day and contract.expired_on:
            invitations.invite_buyers(contract, rules, new.matching_day)
        elif shift.in_timetable(contract.code, day) == day and rules.calendar.is_trading_day(day):
            continue
        if not rules.is_rolling_day(day):
            invited.filter(subject=subject).update(state=Todo.State.LAPSED)


@MOVE_ROWS.append
def _deliveries(shift: Shift) -> None:
    def handover_day(row: Delivery, day: date) -> date:
        old, new = shift.timetables(row.contract_id)
        anchor = None
        if row.process == ONE_OFF:
            anchor = old.last_delivery_day, new.last_delivery_day
        elif row.state == State.AWAITING_GOODS:
            anchor = old.last_trading_day, new.last_trading_day
        shift.anchors[row.number] = day, shift.counted(day, TRADING, anchor)
        return shift.anchors[row.number][1]

    deliveries = Delivery.objects.select_related("contract").defer("working", "reasons")
    shift.follow(
        deliveries.filter(state__in=Delivery.UNPAID), "handover_day", Text("Handover day"), handover_day
    )
    # A board delivery's last day is the end of a month, or one that the sides agreed.
    unsettled = deliveries.filter(state__in=Delivery.UNSETTLED)
    on_board = Q(pk__in=Shipment.objects.values("delivery"))
    shift.follow(unsettled.exclude(on_board), "pay_day", Text("The seller's payment"), shift.by(TRADING))
    _invoices(shift, {row.number: row for row in unsettled})
    _handovers(shift)


def _invoices(shift: Shift, unsettled: dict[str, Delivery]) -> None:
    agreed = set(Terms.objects.filter(state=Terms.State.ACCEPTED).values_list("billing", flat=True))

    def due_day(billing: Billing, day: date) -> date:
        if billing.pk in agreed:
            return shift.still_open(day)
        if not (row := unsettled.get(billing.subject)):
            return shift.counted(day)
        moved = {new: old for old, new in shift.days[row.number].items()}
        start = row.handover_day if row.bonded else row.invoice_counts_from(shift.after.agreed(row))
        anchor = (moved.get(start, start), start) if start else None
        # No invoice is late before its goods have been handed over.
        return max(shift.counted(day, TRADING, anchor), row.handover_day)

    shift.follow(Billing.objects.filter(state=Billing.State.OPEN), "due_day", Text("Invoice due on"), due_day)


def _handovers(shift: Shift) -> None:
    trucks = Handover.objects.filter(delivery__state__in=Delivery.UNSETTLED).select_related("delivery")
    for row in trucks:
        if anchor := shift.anchors.get(row.delivery.number):
            shift.anchors[row.number] = anchor
    shift.follow(trucks, "day", Text("First day of loading"), shift.by(TRADING))
    shift.follow(trucks, "last_day", Text("Last day of loading"), shift.by_period("fot_loading_period"))
    shift.follow(trucks, "sign_by", None, shift.by_period("answer_period"))


@MOVE_ROWS.append
def _other_cases(shift: Shift) -> None:
    trading = shift.by(TRADING)
    shift.follow(NoticeAnswer.objects.filter(state=NoticeAnswer.State.ASKED), "due_at", None, trading)
    shift.follow(Remedy.objects.filter(state=Remedy.State.CHOOSING), "choose_by", None, trading)
    auctions = Auction.objects.exclude(state=Auction.State.SETTLED)
    shift.follow(auctions, "day", Text("Day of the auction"), trading)
    efps = Efp.objects.filter(state__in=Efp.HOLDING)
    shift.follow(efps.exclude(state=Efp.State.PAYING), "day", Text("Day of the EFP"), trading)
    shift.follow(efps.filter(state=Efp.State.PAYING), "handover_day", Text("Handover day"), trading)
    shift.follow(
        EfpIntention.objects.filter(state=EfpIntention.State.PUBLISHED),
        "last_day",
        None,
        lambda row, _: efp_applications.last_day(shift.after.of(row.contract)),
    )
    ladings = Lading.objects.filter(state__in=(*Lading.UNCONFIRMED, *Lading.FILED))
    shift.follow(
        ladings.filter(topped_up=False),
        "top_up_day",
        Text("Day of the top-up"),
        partial(_top_up_day, shift),
    )
    shift.follow(ladings, "postponed_to", Text("Last day"), shift.set_by_name)
    shipments = Shipment.objects.filter(delivery__state__in=Delivery.UNSETTLED)
    shift.follow(shipments.filter(agreed_on=None), "notice_day", None, trading)
    batches = Batch.objects.filter(state__in=Batch.OPEN)
    shift.follow(batches, "answer_by", None, lambda row, day: shift.counted(day, _counted_in(row)))


@MOVE_ROWS.append
def _unmatched_lots(shift: Shift) -> None:
    """Lots that are not matched yet have no date of their own, so their members are told of the contract's."""
    books = market.latest_books(clock.today())
    held = Position.objects.filter(book__in=books, book__contract__expired_on=None, lots__gt=0)
    obliged = Obligation.objects.filter(state=Obligation.State.OPEN)
    members: dict[str, set[str]] = defaultdict(set)
    for code, member in held.values_list("book__contract", "account__member").union(
        obliged.values_list("contract", "account__member")
    ):
        members[code].add(member)
    for code, firms in sorted(members.items()):
        with suppress(Refusal):  # A month with too few trading days has no timetable.
            was, now = shift.timetables(code)
            for what, old, new in (
                (Text("Last trading day"), was.last_trading_day, now.last_trading_day),
                (Text("Last delivery day"), was.last_delivery_day, now.last_delivery_day),
            ):
                if old != new:
                    shift.moves.append(
                        Move(shift.contracts[code].exchange_id, code, what, old, new, frozenset(firms))
                    )


def _top_up_day(shift: Shift, row: Lading, _: date) -> date:
    rules = rules_of(row, shift.after)
    notified = [last_notice_day(rules, row.delivery.matching_day)]
    notified += [notice_day(rules, row.arrival_day)] if row.arrival_day else []
    return max(top_up_day(rules, min(notified)), shift.still_open(shift.since))


def _counted_in(batch: Batch) -> str:
    """The buyer's hours to check a batch that no agency has measured run on any day."""
    if batch.state == Batch.State.PRESENTED and not batch.report_id:
        return CALENDAR
    return TRADING if batch.state == Batch.State.OBJECTED else WORKING


@RENEW_TODOS.append
def _derived_todos(shift: Shift) -> None:
    ahead = Q(due_day__gte=shift.since) | Q(leg=Billing.Leg.TO_EXCHANGE, withheld=0)
    for billing in Billing.objects.filter(ahead, state=Billing.State.OPEN).select_related("contract"):
        billing_todos.update_sellers(billing, shift.after.agreed(billing))
    for row in Lading.objects.filter(state__in=(*Lading.UNCONFIRMED, *Lading.FILED)):
        lading.update_todos(row, rules_of(row, shift.after))
    for shipment in Shipment.objects.filter(delivery__state__in=Delivery.UNSETTLED):
        board.update_todos(shipment, shift.after.agreed(shipment.delivery))
