"""How the stored dates of the warehouses' cases follow the calendar."""

from datetime import date
from string import digits

from portal.core import clock
from portal.market.deadlines.moving import COUNTED_IN, MOVE_ROWS, RENEW_TODOS
from portal.market.deadlines.shift import TRADING, Shift
from portal.models import Contract, Todo
from rulebook import storage
from rulebook.text import Text
from warehouses.load_out import expiry
from warehouses.load_out.load_outs import pick_up_period
from warehouses.models import (
    Clearance,
    Dispute,
    Inspection,
    LoadIn,
    LoadOut,
    Pickup,
    PremiumInvoice,
    Registration,
    StorageBill,
    StorageCharge,
    Transfer,
)


@MOVE_ROWS.append
def _cases(shift: Shift) -> None:
    due = Text("Last day")
    for model, states, field, what, period in (
        (LoadIn, [LoadIn.State.FORECAST, LoadIn.State.ACCEPTED], "last_day", due, "forecast_period"),
        (LoadOut, [LoadOut.State.OPEN], "last_day", Text("Last day to pick up"), pick_up_period),
        (Pickup, [Pickup.State.LOADED], "confirm_by", None, "answer_period"),
        (Transfer, [Transfer.State.PROPOSED], "last_day", None, "answer_period"),
        (Dispute, [Dispute.State.REMEDY], "remedy_by", due, "remedy_period"),
    ):
        shift.follow(model.objects.filter(state__in=states), field, what, shift.by_period(period))
    shift.follow(Dispute.objects.filter(state__in=Dispute.UNDECIDED), "result_by", None, shift.by(TRADING))

    def report_due(row: Inspection, day: date) -> date:
        if kind := COUNTED_IN.get((row.subject.rstrip(digits), "report")):
            return shift.counted(day, kind)
        return shift.by_period("inspection_period")(row, day)

    shift.follow(
        Inspection.objects.filter(state=Inspection.State.ORDERED), "due_day", Text("Report due"), report_due
    )
    clearances = Clearance.objects.exclude(state=Clearance.State.DONE)
    shift.follow(clearances, "due_day", due, shift.by_period("customs_clearance_period"))
    invoices = PremiumInvoice.objects.exclude(state=PremiumInvoice.State.CONFIRMED)
    shift.follow(invoices, "due_day", Text("Invoice due on"), shift.by_period("premium_invoice_period"))
    shift.follow(
        StorageBill.objects.filter(state=StorageBill.State.BILLED), "due_day", None, shift.by(TRADING)
    )
    shift.follow(
        StorageCharge.objects.filter(bill__state=StorageBill.State.BILLED), "due_day", None, shift.by(TRADING)
    )


@MOVE_ROWS.append
def _receipts(shift: Shift) -> None:
    def expires_on(row: Registration, day: date) -> date:
        """By the rule that gave the day. A day that came from the year of the crop only avoids a closure."""
        code = f"{row.product}{row.day:%y%m}"
        old, new = shift.before.of_goods(row.product, row.day), shift.after.of_goods(row.product, row.day)
        if code in shift.contracts:
            old, new = shift.before.of(shift.contracts[code]), shift.after.of(Contract.objects.get(pk=code))
        if storage.expiry_day(old, row.day) == day:
            return storage.expiry_day(new, row.day) or day
        return shift.still_open(day)

    standing = Registration.objects.filter(receipt__deregistered=False).distinct()
    shift.follow(standing, "expires_on", None, expires_on)


@RENEW_TODOS.append
def _warnings_of_expiry(shift: Shift) -> None:
    warned = Todo.objects.filter(kind="expiry", state=Todo.State.OPEN)
    for exchange in set(warned.values_list("exchange", flat=True)):
        expiry.warn(exchange, shift.after, clock.today())
