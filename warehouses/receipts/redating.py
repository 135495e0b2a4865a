"""How the stored dates of receipts, transfers and bills follow the calendar."""

from datetime import date

from portal.core import clock
from portal.market.deadlines.moving import MOVE_ROWS, RENEW_TODOS
from portal.market.deadlines.shift import TRADING, Shift
from portal.models import Contract, Todo
from rulebook import storage
from rulebook.text import Text
from warehouses.models import (
    PremiumInvoice,
    Registration,
    StorageBill,
    StorageCharge,
    Transfer,
)
from warehouses.receipts import expiry_warnings


@MOVE_ROWS.append
def _move_dates(shift: Shift) -> None:
    proposed = Transfer.objects.filter(state=Transfer.State.PROPOSED)
    shift.follow(proposed, "last_day", None, shift.by_period("answer_period"))
    invoices = PremiumInvoice.objects.exclude(state=PremiumInvoice.State.CONFIRMED)
    shift.follow(invoices, "due_day", Text("Invoice due on"), shift.by_period("premium_invoice_period"))
    shift.follow(
        StorageBill.objects.filter(state=StorageBill.State.BILLED), "due_day", None, shift.by(TRADING)
    )
    shift.follow(
        StorageCharge.objects.filter(bill__state=StorageBill.State.BILLED), "due_day", None, shift.by(TRADING)
    )


@MOVE_ROWS.append
def _move_expiry_days(shift: Shift) -> None:
    def expires_on(row: Registration, day: date) -> date:
        """Count again by the rule that gave the day. A day from the year of the crop only avoids a closure."""
        code = f"{row.product}{row.day:%y%m}"
        old = shift.before.of_goods(row.product, row.day)
        new = shift.after.of_goods(row.product, row.day)
        if code in shift.contracts:
            old = shift.before.of(shift.contracts[code])
            new = shift.after.of(Contract.objects.get(pk=code))
        if storage.expiry_day(old, row.day) == day:
            return storage.expiry_day(new, row.day) or day
        return shift.still_open(day)

    standing = Registration.objects.filter(receipt__deregistered=False).distinct()
    shift.follow(standing, "expires_on", None, expires_on)


@RENEW_TODOS.append
def _renew_expiry_warnings(shift: Shift) -> None:
    warned = Todo.objects.filter(kind="expiry", state=Todo.State.OPEN)
    for exchange in set(warned.values_list("exchange", flat=True)):
        expiry_warnings.warn(exchange, shift.after, clock.today())
