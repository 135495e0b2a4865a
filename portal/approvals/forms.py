"""The actions on a firm's setting, and on a request that waits."""

from typing import Any

from django import forms
from django.urls import reverse
from django.utils.html import format_html
from django.utils.translation import gettext_lazy as _

from portal.access import vouching
from portal.approvals import approvals, gate
from portal.core.permissions import Permission
from portal.models import Approval, User
from portal.web.actions import Facts
from portal.web.cases import CaseAction
from portal.web.fields import reason_field
from rulebook.text import Text


class SetPolicy(CaseAction):
    title, button = Text("Choose what needs approval"), Text("Save the setting")
    done = Text("The setting is saved.")
    intro = Text(
        "What you tick takes effect only when a second user of your firm approves it, whether it came from a page, "
        "a file or the API. The exchange's deadlines do not wait, so have two users at hand."
    )
    permission, slug, service = Permission.MANAGE_APPROVALS, "policy", approvals.set_policy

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


class _OnRequest(CaseAction):
    model, permission, actors, states = Approval, Permission.APPROVE, ("party_id",), (Approval.State.WAITING,)


class Reject(_OnRequest):
    title, done = Text("Reject"), Text("Rejected.")
    slug, service = "reject", approvals.reject

    reason = reason_field()


class Withdraw(_OnRequest):
    title, done = Text("Withdraw"), Text("The request is withdrawn.")
    # The service asks for the permission that making the request took.
    permission, slug, service = Permission.SIGNED_IN, "withdraw", approvals.withdraw


class Approve(_OnRequest):
    title, done = Text("Approve"), Text("Approved, and carried out.")
    intro = Text("It is checked again, and takes effect at once.")
    slug, service, instead = "approve", approvals.approve, [Reject]
    template = "portal/approve.html"

    def is_own(self) -> bool:
        return self.applies(self.target) and approvals.is_own(self.target, self.user)

    def prepare_page(self) -> None:
        super().prepare_page()
        if not self.closed and not self.is_own():
            self.closed = vouching.why_not_second(self.user, self.target.asked_by, self.target.key)

    def about(self) -> Facts:
        link = format_html('<a href="{}">{}</a>', self.target.address("file"), _("Open the file"))
        return [*self.target.facts(), *([(_("File"), link)] if self.target.file_sha256 else [])]


def open_to(user: User, request: Approval) -> list[type[CaseAction]]:
    if approvals.is_own(request, user):
        return [Withdraw]
    waiting = request.state == Approval.State.WAITING
    tied = waiting and vouching.why_not_second(user, request.asked_by, request.key)
    return [Reject] if tied else [Approve, Reject]
