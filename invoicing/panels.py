"""The part of a sale's page that shows its invoicing."""

from typing import Any

from django.db.models import Q, QuerySet
from django.template.loader import render_to_string

from invoicing import forms
from invoicing.models import Billing, Invoice, Terms
from portal.compiled import CompiledForFirm
from portal.models import User
from portal.web.actions import button


@CompiledForFirm
def _billings(user: User, first: str, onward: str) -> QuerySet[Billing]:
    rows = Billing.objects.restrict(user).filter(Q(pk=first) | Q(pk=onward))
    return rows.prefetch_related("invoices", "terms").order_by("pk")


class Invoicing:
    def __init__(self, user: User, number: str) -> None:
        self.user = user
        self.billings = _billings.rows(user, number, number + Billing.ONWARD)

    @property
    def subjects(self) -> list[str]:
        """What its to-dos are about."""
        return [row.number for billing in self.billings for row in (billing, *billing.invoices.all())]

    def buttons(self) -> list[dict[str, Any]]:
        user, buttons = self.user, []
        for billing in (one for one in self.billings if one.state == Billing.State.OPEN):
            receives = user.party_id == billing.recipient and not user.is_exchange
            if receives and not (billing.details and billing.standing_invoices):
                buttons += button(user, forms.GiveDetails, "invoice-details", billing.pk)
            if user.party_id == billing.issuer and billing.uninvoiced:
                buttons += button(user, forms.PassInvoice, "invoice-pass", billing.pk)
            if billing.leg == Billing.Leg.DIRECT and not user.is_exchange:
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
    if (invoice.state, billing.state) != (Invoice.State.PASSED, Billing.State.OPEN) or user.party_id not in (
        billing.recipient,
        billing.exchange_id,
    ):
        return []
    return button(user, forms.ConfirmInvoice, "invoice-confirm", invoice.number) + button(
        user, forms.RejectInvoice, "invoice-reject", invoice.number
    )


def _terms_buttons(user: User, terms: Terms) -> list[dict[str, Any]]:
    if terms.state != Terms.State.PROPOSED or user.is_exchange:
        return []
    accept = (
        button(user, forms.AcceptTerms, "terms-accept", terms.number)
        if user.party_id == terms.other_side
        else []
    )
    return accept + button(user, forms.DeclineTerms, "terms-decline", terms.number)
