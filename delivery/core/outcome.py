"""What a delivery came to, in the words that its page and its overview share."""

from decimal import Decimal
from typing import Any

from delivery.models import Delivery
from invoicing.models import Entry, Kind
from portal.formatting import money
from rulebook.contracts import ContractRules
from rulebook.text import Text, trimmed
from rulebook.working import Line


def _goods(lots: int, quantity: Decimal, rules: ContractRules) -> Text:
    return Text("{lots} lots · {quantity} {unit}", lots=lots, quantity=trimmed(quantity), unit=rules.unit)


def seller_paid(row: Delivery) -> tuple[Text, Any]:
    """Say when the seller was paid, or else why it has not been."""
    if row.seller_paid_on:
        return Text("Seller paid on"), row.seller_paid_on
    if row.is_settled_by_the_sides:
        state = Text("The two sides settle it between themselves.")
    elif row.state not in Delivery.UNSETTLED:
        state = Text("Nothing is paid for the goods.")
    elif row.state == Delivery.State.HELD:
        state = Text("Held by the exchange, until the close of {day} at the earliest.", day=row.pay_day)
    else:
        state = Text("Not paid yet. It is due on {day}.", day=row.pay_day or row.handover_day)
    return Text("The seller's payment"), state


def facts(row: Delivery, rules: ContractRules) -> list[tuple[Any, Any]]:
    shown: list[tuple[Any, Any]] = [
        (Text("Quantity matched"), _goods(row.lots, rules.quantity(row.lots), rules))
    ]
    if row.defaulted_lots:
        shown.append((Text("In default"), Text("{lots} lots", lots=row.defaulted_lots)))
    if row.settled_quantity is not None:
        shown.append((Text("Delivered"), _goods(row.delivered_lots or 0, row.settled_quantity, rules)))
    if row.current_payment != row.payment:
        shown.append((Text("Payment as matched (yuan)"), money(row.payment)))
    return [
        *shown,
        (Text("Payment (yuan)"), money(row.current_payment)),
        (Text("Handover day"), row.handover_day),
        seller_paid(row),
    ]


def working(row: Delivery) -> tuple[Line, ...]:
    """How the ledger came to a payment other than the one matched."""
    if not row.settled_payment or row.settled_payment == row.payment:
        return ()
    entries = Entry.objects.filter(subject=row.number, kind=Kind.PROCEEDS)
    return tuple(line for entry in entries for line in entry.working)
