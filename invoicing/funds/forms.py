"""The actions on funds and the ledger."""

from django import forms
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from invoicing.funds import funds, reversals
from invoicing.models import Entry, Kind
from portal.core.permissions import Permission
from portal.web.cases import NewCase
from portal.web.fields import (
    AmountField,
    FirmField,
    PlainText,
)
from portal.web.transitions import TransitionForm, form_for
from rulebook.text import Text


class RecordFunds(NewCase):
    title = Text("Enter a deposit or withdrawal")
    button = Text("Send for approval")
    done = Text("Entered. It takes effect when a colleague approves it.")
    permission = Permission.KEEP_LEDGER
    service = funds.record

    member = FirmField()
    kind = forms.ChoiceField(
        label=_("Kind"), choices=[(kind.value, kind.label) for kind in (Kind.DEPOSIT, Kind.WITHDRAWAL)]
    )
    amount = AmountField(label=_("Amount (yuan)"))
    bank_reference = PlainText(label=_("Bank reference"), max_length=60)

    def locks(self) -> list[str]:
        return [f"funds {self.cleaned_data['member'].pk}"]


@form_for(funds.approve)
class ApproveFunds(TransitionForm):
    def locks(self) -> list[str]:
        return [f"funds {self.target.member_id}"]


@form_for(reversals.reverse)
class Reverse(TransitionForm):
    def destination(self, result: Entry) -> str:
        return f"{reverse('ledger')}?q={result.subject}"
