"""A delivery's one page."""

from decimal import Decimal
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from delivery.core import registry
from delivery.models import Default, Delivery
from invoicing.invoices.panels import Invoicing
from invoicing.ledger import balances
from invoicing.models import Entry, Kind
from portal.core import hours, slips, todos
from portal.core.permissions import Permission
from portal.desk.overviews_api import facts_of
from portal.formatting import money
from portal.models import AuditEvent, Document, Todo, User
from portal.web.actions import found, signed_in
from portal.web.transitions import buttons
from rulebook.contracts import ContractRules
from rulebook.text import Text, trimmed
from rulebook.working import Line
from warehouses.models import Movement


def _speaks_for_buyer(user: User, delivery: Delivery) -> bool:
    return user.is_exchange or user.party_id == delivery.buyer_member


def reasons_for(user: User, delivery: Delivery) -> tuple[Line, ...]:
    """Give the match's reasons that this user may read. The seller reads only the last: the rest is the buyer's."""
    if _speaks_for_buyer(user, delivery):
        return tuple(delivery.reasons)
    return tuple(delivery.reasons[-1:]) if delivery.place_id else ()


def _goods(lots: int, quantity: Decimal, rules: ContractRules) -> Text:
    return Text("{lots} lots · {quantity} {unit}", lots=lots, quantity=trimmed(quantity), unit=rules.unit)


def _seller_paid(row: Delivery) -> tuple[Text, Any]:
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


def _outcome(row: Delivery, rules: ContractRules) -> list[tuple[Any, Any]]:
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
        _seller_paid(row),
    ]


def _settlement(row: Delivery) -> tuple[Line, ...]:
    """Show how the ledger came to a payment other than the one matched."""
    if not row.settled_payment or row.settled_payment == row.payment:
        return ()
    entries = Entry.objects.filter(subject=row.number, kind=Kind.PROCEEDS)
    return tuple(line for entry in entries for line in entry.working)


def _shown(request: HttpRequest, number: str) -> dict[str, Any]:
    user = signed_in(request, Permission.SEE_DELIVERIES)
    rows = Delivery.objects.restrict(user)
    row = found(rows.select_related("contract", "place", "seller__client", "buyer__client"), number)
    moment = hours.current(row.contract.exchange_id)
    rules = moment.rulebook.on(row.matching_day).agreed(row)
    invoicing = Invoicing(user, row.number)
    subjects = [
        row.number,
        *invoicing.subjects,
        f"{row.number} {row.buyer_id}",
        f"{row.number} {row.seller_id}",
    ]
    owners = registry.owners(row, rules)
    cases = [link for process in owners for link in process.links(row)]
    parts = [part for process in owners for part in process.parts(row, user)]
    subjects += [one.number for one in (*parts, *(case for _, case in cases))]
    own = [one for each in (row, *parts) for one in buttons(user, each, moment_of=lambda _: moment)]
    # Both sides share the timeline and the receipts. The money and the documents are each firm's own.
    hidden = () if _speaks_for_buyer(user, row) else row.unshared_actions
    return {
        "delivery": row,
        "goods": next((process.goods for process in owners if process.goods), None),
        "cases": cases,
        "process": rules.title_of(row.process),
        "rules": rules,
        "outcome": _outcome(row, rules),
        "settlement": _settlement(row),
        "done": [
            event
            for event in AuditEvent.objects.filter(subject=row.number).order_by("pk")
            if event.action not in hidden
        ],
        "next": Todo.objects.filter(
            subject__in=subjects, state=Todo.State.OPEN, due_at__isnull=False
        ).order_by("due_at", "pk"),
        "at_stake": todos.ahead(user, subjects),
        "flags": slips.flags(subjects),
        "reasons": reasons_for(user, row),
        "entries": balances.entries_about(user, row.number),
        "defaults": list(Default.objects.filter(delivery=row).order_by("pk")),
        "movements": list(Movement.objects.filter(subject=row.number).order_by("pk")),
        "documents": list(Document.objects.restrict(user).filter(subject=row.number).order_by("pk")),
        "billings": invoicing.parts(),
        "buttons": own + invoicing.buttons(),
    }


def delivery(request: HttpRequest, number: str) -> HttpResponse:
    return render(request, "delivery/delivery.html", _shown(request, number))


def overview(request: HttpRequest, number: str) -> dict[str, Any]:
    """Give the delivery's page in the API's form. Its money and invoices are in their own lists."""
    shown = _shown(request, number)
    row = shown["delivery"]
    cases = [(label, case.number) for label, case in shown["cases"]]
    quantity = Text("{quantity} {unit}", quantity=shown["rules"].quantity(row.lots), unit=shown["rules"].unit)
    # The overview has always given the payment and the handover day first, and then the quantity.
    facts = {
        str(label): value for label, value in (*row.facts(), (Text("Quantity"), quantity), *shown["outcome"])
    }
    settled = [{"title": Text("As it was settled"), "working": shown["settlement"]}]
    return {
        **{name: shown[name] for name in ("done", "next", "buttons")},
        "number": row.number,
        "facts": facts_of([*facts.items(), *cases]),
        "sections": [
            {"title": Text("Working"), "working": row.working},
            *(settled if shown["settlement"] else ()),
            {"title": Text("Why this match"), "working": shown["reasons"]},
            *({"title": one.summary, "working": one.working} for one in shown["defaults"]),
            {"title": Text("Receipts"), "rows": [one.shown() for one in shown["movements"]]},
        ],
    }
