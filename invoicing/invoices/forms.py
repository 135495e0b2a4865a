"""What the pages of the actions on invoices show and fill in."""

from decimal import Decimal
from typing import Any

from django import forms
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from invoicing.invoices import invoices, terms
from invoicing.invoices.billing_todos import terms_of
from invoicing.models import Billing, BuyerDetails, Terms
from invoicing.models.invoices import DETAILS
from portal.formatting import money
from portal.web.actions import Facts
from portal.web.fields import (
    AmountField,
    DayField,
    NumberField,
)
from portal.web.transitions import TransitionForm, form_for
from rulebook.text import percent, trimmed


@form_for(invoices.give_details)
class GiveDetails(TransitionForm):
    name = forms.CharField(label=DETAILS["name"], max_length=120)
    tax_number = forms.CharField(label=DETAILS["tax_number"], max_length=30)
    address = forms.CharField(label=DETAILS["address"], max_length=200)
    phone = forms.CharField(label=DETAILS["phone"], max_length=30, required=False)
    bank = forms.CharField(label=DETAILS["bank"], max_length=120, required=False)
    bank_account = forms.CharField(label=DETAILS["bank_account"], max_length=40, required=False)

    def about(self) -> Facts:
        given = ", ".join(str(value) for _label, value in self.target.detail_facts())
        return [
            *self.target.facts(),
            *([(_("Details that these will replace"), given)] if given else []),
        ]

    def prepare_page(self) -> None:
        super().prepare_page()
        last = BuyerDetails.objects.filter(account=self.target.buyer_id).first()
        remembered = last.details if last else None
        self.initial.update(self.target.details or remembered or {"name": self.target.buyer.client.name})


@form_for(invoices.pass_invoice)
class PassInvoice(TransitionForm):
    total = AmountField(
        label=_("Total on the invoice (yuan)"),
        required=False,
        help_text=_(
            "Only if the invoice also covers other deliveries. The amount above is then this delivery's part."
        ),
    )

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
        super().prepare_page()
        self.initial.setdefault("amount", self.target.uninvoiced)


@form_for(invoices.reject)
class AnswerInvoice(TransitionForm):
    def about(self) -> Facts:
        return [*self.target.facts(), *self.target.billing.detail_facts()]


@form_for(invoices.confirm)
class ConfirmInvoice(AnswerInvoice):
    def alternatives(self) -> list[dict[str, Any]]:
        file = {"title": _("Open the file"), "url": reverse("invoice-file", args=[self.target.number])}
        return ([file] if self.target.file_sha256 else []) + super().alternatives()


@form_for(terms.propose)
class ProposeTerms(TransitionForm):
    due_day = DayField(label=_("Invoice due on"))
    daily_rate = NumberField(
        label=_("Daily fee for a late invoice"), help_text=_("A fraction of the payment, like 0.0005.")
    )
    vat_waived = forms.BooleanField(
        label=_("The buyer waives the VAT if the invoice never comes"), required=False
    )
    note = forms.CharField(label=_("Note"), max_length=300)

    def _present_rate(self) -> Decimal:
        return trimmed(terms_of(self.target, self.rules).value("late_invoice_daily_rate"))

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
        super().prepare_page()
        agreed = billing.terms.filter(state=Terms.State.ACCEPTED).last()
        self.initial.update(
            due_day=billing.due_day,
            daily_rate=f"{self._present_rate():f}",
            vat_waived=billing.vat_waived,
            note=agreed.note if agreed else "",
        )
