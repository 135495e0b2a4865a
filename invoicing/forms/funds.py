"""The actions on funds and the ledger."""

from typing import Any

from django import forms
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from invoicing.models import Entry, FundsRequest, Kind
from invoicing.services import funds, ledger
from portal.core.permissions import Permission
from portal.web.actions import Action, button
from portal.web.fields import (
    AmountField,
    FirmField,
    PlainText,
    reason_field,
)
from rulebook.text import Text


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

    def prepare_page(self) -> None:
        self.closed = funds.why_not_approve(self.target, self.user)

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

    def prepare_page(self) -> None:
        self.closed = funds.why_decided(self.target)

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

    def prepare_page(self) -> None:
        self.closed = ledger.why_not_reverse(self.target)

    def perform(self) -> Entry:
        return funds.correct(by=self.user, entry=self.target, **self.cleaned_data)

    def destination(self, result: Entry) -> str:
        return f"{reverse('ledger')}?q={result.subject}"
