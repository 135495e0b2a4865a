"""The actions on a firm's setting, and on a request that waits."""

from typing import Any

from django import forms
from django.urls import reverse
from django.utils.html import format_html
from django.utils.translation import gettext_lazy as _

from portal.approvals import approvals, gate
from portal.core.permissions import Permission
from portal.models import Approval
from portal.web.actions import Facts
from portal.web.cases import NewCase
from portal.web.transitions import TransitionForm, form_for
from rulebook.text import Text


class SetPolicy(NewCase):
    title = Text("Choose what needs approval")
    button = Text("Save the setting")
    done = Text("The setting is saved.")
    intro = Text(
        "What you tick takes effect only when a second user of your firm approves it, whether it came from a page, "
        "a file or the API. The exchange's deadlines do not wait, so have two users at hand."
    )
    permission = Permission.MANAGE_APPROVALS
    slug = "policy"
    service = approvals.set_policy

    declarations = forms.BooleanField(
        label=_("Declarations"), required=False, help_text=_("With ZCE's intentions and board intentions.")
    )
    transfers = forms.BooleanField(
        label=_("Transfers"), required=False, help_text=_("Proposing or accepting one, bonded or duty-paid.")
    )

    def prepare_page(self) -> None:
        policy = gate.policy_of(self.user.party_id)
        self.initial = {name: getattr(policy, name) for name in self.fields}

    def destination(self, result: Any) -> str:
        return reverse("approvals")


@form_for(approvals.approve)
class Approve(TransitionForm):
    template = "portal/approve.html"

    def is_own(self) -> bool:
        return self.target.state == Approval.State.WAITING and approvals.is_own(self.target, self.user)

    def prepare_page(self) -> None:
        """Leave the page open on one's own request, where it offers to withdraw it."""
        if not self.is_own():
            super().prepare_page()

    def about(self) -> Facts:
        link = format_html('<a href="{}">{}</a>', self.target.address("file"), _("Open the file"))
        return [*self.target.facts(), *([(_("File"), link)] if self.target.file_sha256 else [])]
