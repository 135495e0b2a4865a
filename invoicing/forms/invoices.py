"""The actions on invoices and their terms."""

from decimal import Decimal
from typing import Any

from django import forms
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from invoicing.models import Billing, BuyerDetails, Invoice, Terms
from invoicing.models.invoices import DETAILS
from invoicing.services import invoices, terms
from invoicing.services.billing_todos import terms_of
from portal.core import clock
from portal.core.permissions import Permission
from portal.core.rules import Rulebook
from portal.formatting import money
from portal.web.actions import Action, Facts, button
from portal.web.fields import (
    AmountField,
    DayField,
    NumberField,
    PatternField,
    attachment_field,
    reason_field,
)
from rulebook.text import Text, percent, trimmed


class GiveDetails(Action):
    title = Text("Give invoice details")
    button = Text("Send to the seller")
    done = Text("The seller has the invoice details.")
    permission = Permission.INVOICE
    model = Billing

    name = forms.CharField(label=DETAILS["name"], max_length=120)
    tax_number = forms.CharField(label=DETAILS["tax_number"], max_length=30)
    address = forms.CharField(label=DETAILS["address"], max_length=200)
    phone = forms.CharField(label=DETAILS["phone"], max_length=30, required=False)
    bank = forms.CharField(label=DETAILS["bank"], max_length=120, required=False)
    bank_account = forms.CharField(label=DETAILS["bank_account"], max_length=40, required=False)

    def parties(self) -> tuple[str, ...]:
        return (self.target.buyer_member,)

    def about(self) -> Facts:
        given = ", ".join(str(value) for _label, value in self.target.detail_facts())
        return [
            *self.target.facts(),
            *([(_("Details that these will replace"), given)] if given else []),
        ]

    def prepare_page(self) -> None:
        self.closed = invoices.why_no_details(self.target)
        remembered = (
            BuyerDetails.objects.filter(account=self.target.buyer_id)
            .values_list("details", flat=True)
            .first()
        )
        self.initial.update(self.target.details or remembered or {"name": self.target.buyer.client.name})

    def perform(self) -> Billing:
        return invoices.give_details(by=self.user, billing=self.target, details=self.cleaned_data)


def serial_field() -> forms.Field:
    return PatternField(
        r"\A[A-Za-z0-9-]{8,30}\Z",
        label=_("Invoice number"),
        strip=True,
        error_messages={"invalid": _("An invoice number has 8 to 30 digits or letters.")},
    )


class PassInvoice(Action):
    title = button = Text("Pass an invoice")
    done = Text("The invoice is passed, and awaits confirmation.")
    intro = Text("Several invoices may make up the payment. Late fees run until they cover all of it.")
    permission = Permission.INVOICE
    model = Billing

    serial = serial_field()
    amount = AmountField(label=_("Amount with VAT (yuan)"))
    total = AmountField(
        label=_("Total on the invoice (yuan)"),
        required=False,
        help_text=_(
            "Only if the invoice also covers other deliveries. The amount above is then this delivery's part."
        ),
    )
    file = attachment_field(required=False)

    def parties(self) -> tuple[str, ...]:
        return (self.target.issuer,)

    def about(self) -> Facts:
        billing = self.target
        details = billing.detail_facts() or [(_("Invoice details"), _("The buyer has not given them yet."))]
        if billing.leg == Billing.Leg.TO_EXCHANGE:
            details = [(_("Name on the invoice"), billing.exchange.name)]
        earlier = [
            (
                one.serial,
                " · ".join(str(part) for part in (money(one.amount), one.status.label, one.reason) if part),
            )
            for one in billing.invoices.all()
        ]
        return [*billing.facts(), *details, *earlier]

    def prepare_page(self) -> None:
        self.closed = invoices.why_no_invoice(self.target)
        self.initial.setdefault("amount", self.target.uninvoiced)

    def perform(self) -> Invoice:
        return invoices.pass_invoice(by=self.user, billing=self.target, **self.cleaned_data)


class _AnswerInvoice(Action):
    permission = Permission.ANSWER_INVOICE
    model = Invoice

    def parties(self) -> tuple[str, ...]:
        return self.target.billing.recipient, self.target.billing.exchange_id

    def prepare_page(self) -> None:
        self.closed = invoices.why_no_answer(self.target)

    def about(self) -> Facts:
        return [
            *self.target.facts(),
            *self.target.billing.detail_facts(),
        ]


class ConfirmInvoice(_AnswerInvoice):
    title = button = Text("Confirm the invoice")
    done = Text("The invoice is confirmed.")
    intro = Text(
        "This cannot be undone. Once confirmed invoices cover the payment, the next close pays the seller "
        "its retention."
    )

    def alternatives(self) -> list[dict[str, Any]]:
        number = self.target.number
        file = (
            [{"title": _("Open the file"), "url": reverse("invoice-file", args=[number])}]
            if self.target.file_sha256
            else []
        )
        return file + button(self.user, RejectInvoice, "invoice-reject", number)

    def perform(self) -> Invoice:
        return invoices.confirm(by=self.user, invoice=self.target)


class RejectInvoice(_AnswerInvoice):
    title = button = Text("Reject the invoice")
    done = Text("The invoice is rejected. The seller has been asked for another.")
    intro = Text(
        "The seller is told your reason. The invoice counts as never passed, but any days by which this "
        "answer is late do not count against the seller."
    )

    reason = reason_field()

    def perform(self) -> Invoice:
        return invoices.reject(by=self.user, invoice=self.target, **self.cleaned_data)


class ProposeTerms(Action):
    title = button = Text("Propose other invoice terms")
    done = Text("The terms are with the other side.")
    intro = Text("Terms that both sides agree on prevail over the rules, also for days already charged.")
    permission = Permission.INVOICE
    model = Billing

    due_day = DayField(label=_("Invoice due on"))
    daily_rate = NumberField(
        label=_("Daily fee for a late invoice"), help_text=_("A fraction of the payment, like 0.0005.")
    )
    vat_waived = forms.BooleanField(
        label=_("The buyer waives the VAT if the invoice never comes"), required=False
    )
    note = forms.CharField(label=_("Note"), max_length=300)

    def parties(self) -> tuple[str, ...]:
        return self.target.seller_member, self.target.buyer_member

    def _present_rate(self) -> Decimal:
        rules = Rulebook(clock.today()).agreed(self.target)
        return trimmed(terms_of(self.target, rules).value("late_invoice_daily_rate"))

    def about(self) -> Facts:
        return [
            *self.target.facts(),
            (_("Daily fee for a late invoice"), percent(self._present_rate())),
            (
                _("VAT if the invoice never comes"),
                _("Waived") if self.target.vat_waived else _("Paid to the buyer"),
            ),
        ]

    def prepare_page(self) -> None:
        billing = self.target
        self.closed = terms.why_not_propose(billing)
        agreed = billing.terms.filter(state=Terms.State.ACCEPTED).last()
        self.initial.update(
            due_day=billing.due_day,
            daily_rate=f"{self._present_rate():f}",
            vat_waived=billing.vat_waived,
            note=agreed.note if agreed else "",
        )

    def perform(self) -> Terms:
        return terms.propose(by=self.user, billing=self.target, **self.cleaned_data)


class AcceptTerms(Action):
    title = button = Text("Accept the terms")
    done = Text("The terms are agreed.")
    permission = Permission.INVOICE
    model = Terms

    def parties(self) -> tuple[str, ...]:
        return (self.target.other_side,)

    def alternatives(self) -> list[dict[str, Any]]:
        return button(self.user, DeclineTerms, "terms-decline", self.target.number)

    def prepare_page(self) -> None:
        self.closed = terms.why_not_accept(self.target, self.user)

    def perform(self) -> Terms:
        return terms.accept(by=self.user, terms=self.target)


class DeclineTerms(Action):
    title = button = Text("Decline the terms")
    done = Text("The terms are declined.")
    permission = Permission.INVOICE
    model = Terms

    def parties(self) -> tuple[str, ...]:
        return self.target.billing.seller_member, self.target.billing.buyer_member

    def prepare_page(self) -> None:
        self.closed = terms.why_not_decline(self.target)

    def perform(self) -> Terms:
        return terms.decline(by=self.user, terms=self.target)
