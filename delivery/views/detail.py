"""A delivery's one page."""

from typing import Any

from django.db.models import Q
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from delivery import forms
from delivery.models import Delivery
from invoicing import forms as invoicing
from invoicing.models import Billing, Invoice, Terms
from invoicing.selectors import balances
from portal.models import AuditEvent, Document, Todo, User
from portal.permissions import Permission
from portal.selectors.rules import Rulebook
from portal.web.actions import button, signed_in, visible
from rulebook.working import Line
from warehouses.models import Movement


def _speaks_for_buyer(user: User, delivery: Delivery) -> bool:
    return user.is_exchange or user.party_id == delivery.buyer_member


def reasons_for(user: User, delivery: Delivery) -> tuple[Line, ...]:
    """The buyer's intents and holding period are its own business. The seller reads only the last step."""
    if _speaks_for_buyer(user, delivery):
        return tuple(delivery.reasons)
    return tuple(delivery.reasons[-1:]) if delivery.place_id else ()


def delivery(request: HttpRequest, number: str) -> HttpResponse:
    user = signed_in(request, Permission.SEE_DELIVERIES)
    row = visible(Delivery, user, number)
    rules = Rulebook(row.matching_day).of(row.contract)
    billing = (
        Billing.objects.restrict(user).prefetch_related("invoices", "terms").filter(pk=row.number).first()
    )
    subjects = Q(
        subject__in=[row.number, *(invoice.number for invoice in billing.invoices.all())]
        if billing
        else [row.number]
    )
    subjects |= Q(subject__in=[f"{row.number} {row.buyer_id}", f"{row.number} {row.seller_id}"])
    # Both sides share the timeline and the receipts. The money and the documents are each firm's own.
    events = AuditEvent.objects.filter(subject=row.number).order_by("pk")
    context = {
        "delivery": row,
        "rules": rules,
        "quantity": rules.quantity(row.lots),
        "done": events if _speaks_for_buyer(user, row) else events.exclude(action="earmarked"),
        "next": Todo.objects.filter(subjects, state=Todo.State.OPEN, due_at__isnull=False).order_by(
            "due_at", "pk"
        ),
        "reasons": reasons_for(user, row),
        "entries": balances.entries_about(user, row.number),
        "defaults": row.defaults.order_by("pk"),
        "movements": Movement.objects.filter(subject=row.number).order_by("pk"),
        "documents": Document.objects.restrict(user).filter(subject=row.number).order_by("pk"),
        "billing": billing,
        "invoices": [(invoice, _invoice_buttons(user, invoice)) for invoice in billing.invoices.all()]
        if billing
        else [],
        "terms": [(terms, _terms_buttons(user, terms)) for terms in billing.terms.all()] if billing else [],
        "buttons": _buttons(user, row, billing),
    }
    return render(request, "delivery/delivery.html", context)


def _buttons(user: User, row: Delivery, billing: Billing | None) -> list[dict[str, Any]]:
    buying, selling = user.party_id == row.buyer_member, user.party_id == row.seller_member
    buttons = (
        button(user, forms.Earmark, "earmark", row.number)
        if buying and row.state == Delivery.State.MATCHED
        else []
    )
    if billing and billing.state == Billing.State.OPEN:
        if buying and not (billing.details and billing.standing_invoices):
            buttons += button(user, invoicing.GiveDetails, "invoice-details", row.number)
        if selling and billing.uninvoiced:
            buttons += button(user, invoicing.PassInvoice, "invoice-pass", row.number)
        buttons += button(user, invoicing.ProposeTerms, "terms-propose", row.number)
    return buttons


def _invoice_buttons(user: User, invoice: Invoice) -> list[dict[str, Any]]:
    billing = invoice.billing
    if (invoice.state, billing.state) != (Invoice.State.PASSED, Billing.State.OPEN) or user.party_id not in (
        billing.buyer_member,
        billing.exchange_id,
    ):
        return []
    return button(user, invoicing.ConfirmInvoice, "invoice-confirm", invoice.number) + button(
        user, invoicing.RejectInvoice, "invoice-reject", invoice.number
    )


def _terms_buttons(user: User, terms: Terms) -> list[dict[str, Any]]:
    if terms.state != Terms.State.PROPOSED:
        return []
    accept = (
        button(user, invoicing.AcceptTerms, "terms-accept", terms.number)
        if user.party_id == terms.other_side
        else []
    )
    return accept + button(user, invoicing.DeclineTerms, "terms-decline", terms.number)
