"""What the warehouses' steps will take from a member's funds: storage, and fees for a late pick-up."""

from collections.abc import Iterator
from contextlib import suppress
from datetime import date

from django.urls import reverse

from invoicing.invoices.coming import Charge
from portal.core.rules import Rulebook
from portal.models import member_of
from rulebook.calendar import ONE_DAY
from rulebook.errors import MissingParameter
from rulebook.text import Text
from warehouses.goods.terms import rules_of
from warehouses.load_out import consignments
from warehouses.models import LoadOut, Movement, Registration, StorageBill, StorageCharge
from warehouses.receipts import storage_days


def charges_to_funds(
    exchange: str, member: str, rulebook: Rulebook, close: date, through: date
) -> Iterator[Charge]:
    """List what the closes from `close` on will take. Unbilled storage counts if its month ends before `through`."""
    url = reverse("storage-charges")
    billed = StorageCharge.objects.filter(
        exchange=exchange, owner__member=member, bill__state=StorageBill.State.BILLED
    )
    for row in billed.select_related("bill").order_by("pk"):
        kind = Text("Storage up to {day}", day=row.bill.through)
        yield Charge(max(row.due_day, close), row.number, url, row.owner_id, kind, row.amount)

    month_end = through.replace(day=1) - ONE_DAY
    days = rulebook.of_exchange(exchange).value("storage_payment_trading_days")
    due_day = max(rulebook.calendar.add_trading_days(month_end, days), close)
    held = Movement.objects.filter(owner__member=member).values("registration")
    registrations = Registration.objects.filter(place__exchange=exchange, pk__in=held)
    for holder, spells in sorted(storage_days.unbilled(registrations, month_end).items()):
        if member_of(holder.owner) == member:
            with suppress(MissingParameter):
                kind = Text("Storage up to {day}, not yet billed", day=month_end)
                fee = storage_days.fee(rulebook, holder.product, spells).result
                yield Charge(due_day, holder.place, url, holder.owner, kind, fee)

    for late in LoadOut.objects.filter(exchange=exchange, owner__member=member, late_fee_due=True).order_by(
        "pk"
    ):
        with suppress(MissingParameter):
            fee = consignments.late_fee(late, rules_of(late, rulebook), close).result
            kind = Text("Late fee")
            yield Charge(
                close, late.number, late.get_absolute_url(), late.owner_id, kind, fee - late.late_fee
            )
