"""How the stored dates of deliveries follow the calendar and their contract's timetable."""

from collections import defaultdict
from contextlib import suppress
from datetime import date, time

from django.db.models import Q, QuerySet

from delivery.core import announcing, invitations, registry
from delivery.models import Declaration, Delivery, Intent, MatchRun, Obligation
from invoicing.invoices import billing_todos
from invoicing.models import Billing, Terms
from portal.core import clock, market
from portal.market.deadlines.moving import COUNTED_IN, MOVE_ROWS, RENEW_TODOS
from portal.market.deadlines.shift import CALENDAR, TRADING, Move, Shift
from portal.models import Contract, Position, Todo
from rulebook.calendar import BEIJING, at
from rulebook.errors import Refusal
from rulebook.text import Text

COUNTED_IN["", "invoice_limit"] = CALENDAR


def has_lost_its_day(shift: Shift, row: Declaration | Intent) -> bool:
    """Say whether the row was made for a rolling day that is one no longer."""
    was = shift.before.of(shift.contracts[row.contract_id])
    return was.is_rolling_day(row.day) and not shift.after.of(row.contract).is_rolling_day(row.day)


def follow_timetable(shift: Shift, rows: QuerySet[Declaration] | QuerySet[Intent]) -> None:
    """Move these with their contract's timetable. One that was made for a rolling day stays on it."""

    def new_day(row: Declaration | Intent, day: date) -> date:
        was = shift.before.of(shift.contracts[row.contract_id])
        return day if was.is_rolling_day(day) else shift.in_timetable(row.contract_id, day)

    shift.follow(rows, "day", None, new_day)


@MOVE_ROWS.append
def _move_rows(shift: Shift) -> None:
    for process in registry.PROCESSES:
        process.redate_offers(shift)
    _intents(shift)
    _invitations(shift)
    _deliveries(shift)
    _warehouse_notices(shift)
    for process in registry.PROCESSES:
        process.redate(shift)
    _unmatched_lots(shift)


def _intents(shift: Shift) -> None:
    filed = Intent.objects.filter(state=Intent.State.FILED, day__gte=shift.since)
    filed.filter(pk__in=[row.pk for row in filed if has_lost_its_day(shift, row)]).update(
        state=Intent.State.ENDED
    )
    follow_timetable(shift, filed)


def _invitations(shift: Shift) -> None:
    """Lapse each invitation whose day has gone, and invite the buyers for the new day."""
    invited = Todo.objects.filter(
        kind__in=[invitations.DECLARE, invitations.INTEND],
        state=Todo.State.OPEN,
        due_at__gte=at(shift.since, time.min),
    )
    for subject, due_at in sorted(set(invited.values_list("subject", "due_at"))):
        assert due_at
        contract = Contract.objects.get(pk=subject.split()[0])
        day = due_at.astimezone(BEIJING).date()
        old, new = shift.timetables(contract.code)
        rules = shift.after.of(contract)
        if day == old.matching_day != new.matching_day and contract.expired_on:
            invitations.invite_buyers(contract, rules, new.matching_day)
        elif shift.in_timetable(contract.code, day) == day and rules.calendar.is_trading_day(day):
            continue
        if not rules.is_rolling_day(day):
            invited.filter(subject=subject).update(state=Todo.State.LAPSED)


def _deliveries(shift: Shift) -> None:
    def handover_day(row: Delivery, day: date) -> date:
        moved = shift.counted(day, TRADING, registry.maker_of(row).handover_anchor(row, shift))
        shift.anchors[row.number] = day, moved
        return moved

    deliveries = Delivery.objects.select_related("contract").defer("working", "reasons")
    shift.follow(
        deliveries.filter(state__in=Delivery.UNPAID), "handover_day", Text("Handover day"), handover_day
    )
    unsettled = deliveries.filter(state__in=Delivery.UNSETTLED)
    owned = registry.by_owner(unsettled.exclude(pay_day=None), shift.after.agreed)
    named = [one.pk for process, own in owned if process.names_pay_day for one in own]
    shift.follow(unsettled.exclude(pk__in=named), "pay_day", Text("The seller's payment"), shift.by(TRADING))
    _invoices(shift, {row.number: row for row in unsettled})


def _warehouse_notices(shift: Shift) -> None:
    rows = Delivery.objects.filter(state=Delivery.State.MATCHED, handover_day__gte=shift.since)
    moved = defaultdict(list)
    for row in rows.defer("working", "reasons"):
        old, new = shift.anchors[row.number]
        if old != new and registry.maker_of(row).by_receipts:
            moved[row.run_id].append(row)
    for run in MatchRun.objects.filter(pk__in=moved).defer("snapshot").order_by("pk"):
        announcing.renew_warehouse_notices(run, moved[run.pk])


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


def _unmatched_lots(shift: Shift) -> None:
    """Tell the members with unmatched lots of the contract's new dates, since those lots have none of their own."""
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


@RENEW_TODOS.append
def _derived_todos(shift: Shift) -> None:
    ahead = Q(due_day__gte=shift.since) | Q(leg=Billing.Leg.TO_EXCHANGE, withheld=0)
    for billing in Billing.objects.filter(ahead, state=Billing.State.OPEN).select_related("contract"):
        billing_todos.update_sellers(billing, shift.after.agreed(billing))
    for process in registry.PROCESSES:
        process.renew_todos(shift)
