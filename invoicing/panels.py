"""The part of a sale's page that shows its invoicing."""

from typing import Any

from django.db.models import Q, QuerySet
from django.template.loader import render_to_string

from invoicing import forms
from invoicing.models import Billing, Invoice, Terms
from invoicing.services import invoices
from invoicing.services.terms import why_not_accept, why_not_propose
from portal.models import User
from portal.web.actions import button


def _billings(user: User, first: str, onward: str) -> QuerySet[Billing]:
    rows = Billing.objects.restrict(user).filter(Q(pk=first) | Q(pk=onward))
    return rows.prefetch_related("invoices", "terms").order_by("pk")


class Invoicing:
    def __init__(self, user: User, number: str) -> None:
        self.user = user
        self.billings = list(_billings(user, number, number + Billing.ONWARD))

    @property
    def subjects(self) -> list[str]:
        """What its to-dos and queried figures are about."""
        return [
            row.number
            for billing in self.billings
            for row in (billing, *billing.invoices.all(), *billing.terms.all())
        ]

    def buttons(self) -> list[dict[str, Any]]:
        user, buttons = self.user, []
        for billing in self.billings:
            if user.party_id == billing.recipient and not invoices.why_no_details(billing):
                buttons += button(user, forms.GiveDetails, "invoice-details", billing.pk)
            if user.party_id == billing.issuer and not invoices.why_no_invoice(billing):
                buttons += button(user, forms.PassInvoice, "invoice-pass", billing.pk)
            if not (user.is_exchange or why_not_propose(billing)):
                buttons += button(user, forms.ProposeTerms, "terms-propose", billing.pk)
        return buttons

    def parts(self) -> list[tuple[Billing, list[Any], list[Any]]]:
        return [
            (
                billing,
                [(invoice, _invoice_buttons(self.user, invoice)) for invoice in billing.invoices.all()],
                [(terms, _terms_buttons(self.user, terms)) for terms in billing.terms.all()],
            )
            for billing in self.billings
        ]

    def html(self) -> str:
        return render_to_string("invoicing/billings.html", {"billings": self.parts()})


def _invoice_buttons(user: User, invoice: Invoice) -> list[dict[str, Any]]:
    billing = invoice.billing
    if invoices.why_no_answer(invoice) or user.party_id not in (billing.recipient, billing.exchange_id):
        return []
    return button(user, forms.ConfirmInvoice, "invoice-confirm", invoice.number) + button(
        user, forms.RejectInvoice, "invoice-reject", invoice.number
    )


def _terms_buttons(user: User, terms: Terms) -> list[dict[str, Any]]:
    if terms.state != Terms.State.PROPOSED or user.is_exchange:
        return []
    accept = (
        button(user, forms.AcceptTerms, "terms-accept", terms.number)
        if user.party_id == terms.other_side and not why_not_accept(terms, user)
        else []
    )
    return accept + button(user, forms.DeclineTerms, "terms-decline", terms.number)
