"""The actions on funds, the ledger and invoices."""

import calendar
import re
from datetime import date
from typing import Any

from django import forms
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from invoicing.models import Billing, BuyerDetails, Entry, FundsRequest, Invoice, Kind, Terms
from invoicing.models.invoices import DETAILS
from invoicing.selectors.statements import Statement
from invoicing.services import funds, invoices
from invoicing.services.billing_todos import terms_of
from portal import clock
from portal.files.cells import plain, read_date
from portal.models.market import as_validation_error
from portal.permissions import Permission
from portal.selectors import market
from portal.selectors.rules import Rulebook
from portal.web.actions import Action, Facts, button
from portal.web.fields import (
    AccountField,
    AmountField,
    DayField,
    FirmField,
    NumberField,
    PatternField,
    PlainText,
    attachment_field,
    reason_field,
)
from rulebook.text import Text, trimmed


class EnterFunds(Action):
    title = Text("Enter a deposit or withdrawal")
    button = Text("Send for approval")
    done = Text("Entered. It takes effect when a colleague approves it.")
    permission = Permission.KEEP_LEDGER

    member = FirmField()
    kind = forms.ChoiceField(
        label=_("Kind"), choices=[(kind.value, kind.label) for kind in (Kind.DEPOSIT, Kind.WITHDRAWAL)]
    )
    amount = AmountField(label=_("Amount (yuan)"))
    bank_reference = PlainText(label=_("Bank reference"), max_length=60)

    def locks(self) -> list[str]:
        return [f"funds {self.cleaned_data['member'].pk}"]

    def perform(self) -> FundsRequest:
        return funds.enter(by=self.user, **self.cleaned_data)


class ApproveFunds(Action):
    title = button = Text("Approve")
    done = Text("Approved and posted.")
    permission = Permission.KEEP_LEDGER
    model = FundsRequest

    def alternatives(self) -> list[dict[str, Any]]:
        return button(self.user, RejectFunds, "funds-reject", self.target.number)

    def locks(self) -> list[str]:
        return [f"funds {self.target.member_id}"]

    def perform(self) -> FundsRequest:
        return funds.approve(by=self.user, request=self.target)


class RejectFunds(Action):
    title = button = Text("Reject")
    done = Text("Rejected.")
    permission = Permission.KEEP_LEDGER
    model = FundsRequest

    reason = reason_field()

    def perform(self) -> FundsRequest:
        return funds.reject(by=self.user, request=self.target, **self.cleaned_data)


class Reverse(Action):
    title = button = Text("Reverse")
    done = Text("The entry has been reversed.")
    intro = Text("The entry stays in the ledger. A new one sends its money back.")
    permission = Permission.KEEP_LEDGER
    model = Entry
    confirm = True

    reason = reason_field()

    def perform(self) -> Entry:
        return funds.correct(by=self.user, entry=self.target, **self.cleaned_data)

    def destination(self, result: Entry) -> str:
        return f"{reverse('ledger')}?q={result.subject}"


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

    def prepare_page(self) -> None:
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
    file = attachment_field(required=False)

    def parties(self) -> tuple[str, ...]:
        return (self.target.issuer,)

    def about(self) -> Facts:
        if self.target.leg == Billing.Leg.TO_EXCHANGE:
            return [*self.target.facts(), (_("Name on the invoice"), self.target.exchange.name)]
        return [
            *self.target.facts(),
            *(self.target.detail_facts() or [(_("Invoice details"), _("The buyer has not given them yet."))]),
        ]

    def prepare_page(self) -> None:
        self.initial.setdefault("amount", self.target.uninvoiced)

    def perform(self) -> Invoice:
        return invoices.pass_invoice(by=self.user, billing=self.target, **self.cleaned_data)


class _AnswerInvoice(Action):
    permission = Permission.ANSWER_INVOICE
    model = Invoice

    def parties(self) -> tuple[str, ...]:
        return self.target.billing.recipient, self.target.billing.exchange_id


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

    def prepare_page(self) -> None:
        rate = terms_of(self.target, Rulebook(clock.today()).of(self.target.contract)).value(
            "late_invoice_daily_rate"
        )
        self.initial.update(
            due_day=self.target.due_day, daily_rate=f"{trimmed(rate):f}", vat_waived=self.target.vat_waived
        )

    def perform(self) -> Terms:
        return invoices.propose_terms(by=self.user, billing=self.target, **self.cleaned_data)


class AcceptTerms(Action):
    title = button = Text("Accept the terms")
    done = Text("The terms are agreed.")
    permission = Permission.INVOICE
    model = Terms

    def parties(self) -> tuple[str, ...]:
        return (self.target.other_side,)

    def alternatives(self) -> list[dict[str, Any]]:
        return button(self.user, DeclineTerms, "terms-decline", self.target.number)

    def perform(self) -> Terms:
        return invoices.accept_terms(by=self.user, terms=self.target)


class DeclineTerms(Action):
    title = button = Text("Decline the terms")
    done = Text("The terms are declined.")
    permission = Permission.INVOICE
    model = Terms

    def parties(self) -> tuple[str, ...]:
        return self.target.billing.seller_member, self.target.billing.buyer_member

    def perform(self) -> Terms:
        return invoices.decline_terms(by=self.user, terms=self.target)


class ChooseStatement(forms.Form):
    """Which statement to show, on the page and in the API."""

    period = forms.CharField(
        label=_("Day or month"), widget=forms.TextInput(attrs={"placeholder": "2025-05-08, 2025-05"})
    )
    member = FirmField(required=False)
    account = AccountField(required=False)
    exchange = forms.ChoiceField(label=_("Exchange"))

    def __init__(self, data: dict[str, str], user: Any) -> None:
        exchanges = [user.party] if user.is_exchange else market.exchanges.rows()
        own = {"exchange": exchanges[0].pk} | ({} if user.is_exchange else {"member": user.party_id})
        super().__init__({"period": f"{clock.today():%Y-%m}", **own, **data}, label_suffix="")
        self.user = user
        self.fields["exchange"].choices = [(one.pk, one.local_name) for one in exchanges]  # type: ignore[attr-defined]
        for name in ("member", "account"):
            self.fields[name].restrict(user)  # type: ignore[attr-defined]

    def clean_period(self) -> tuple[date, date]:
        typed = plain(self.cleaned_data["period"])
        month = re.fullmatch(r"([0-9]{4})[-/.年]([0-9]{1,2})月?", typed)
        with as_validation_error():
            first = read_date(f"{month[1]}-{month[2]}-01" if month else typed)
        return first, first.replace(day=calendar.monthrange(first.year, first.month)[1]) if month else first

    def clean(self) -> None:
        data = self.cleaned_data
        if data.get("account"):
            data["member"] = data["account"].member
        elif not data.get("member") and not self.errors:
            self.add_error("member", _("Choose a firm."))

    def statement(self) -> Statement:
        data = self.cleaned_data
        return Statement(self.user, data["exchange"], data["member"], data["account"], *data["period"])
