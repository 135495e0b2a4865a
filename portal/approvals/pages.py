"""A firm's requests for approval, as pages."""

from typing import Any

import django_tables2 as tables
from django.urls import reverse
from django.utils.html import format_html
from django.utils.translation import gettext_lazy as _

from portal.access import vouching
from portal.approvals import approvals, forms, gate
from portal.core.permissions import Permission
from portal.core.transitions import Transition
from portal.models import Approval, User
from portal.web.actions import Facts, button
from portal.web.cases import ActionsColumn, CasePage, case_paths
from portal.web.lists import WRAP, ListPage, Status, number_column
from portal.web.navigation import RECORDS, Link, add
from portal.web.transitions import buttons
from rulebook.text import Text


def _to_offer(user: User, request: Approval) -> list[Transition]:
    return [approvals.withdraw] if approvals.is_own(request, user) else [approvals.approve, approvals.reject]


class ApprovalTable(tables.Table):
    number = number_column()
    title = tables.Column(orderable=False, attrs=WRAP)
    asked_by = tables.Column()
    due_at = tables.Column()
    state = Status()
    buttons = ActionsColumn(_to_offer)


class ApprovalList(ListPage):
    model = Approval
    table = ApprovalTable
    permission = Permission.SEE_DELIVERIES
    title = Text("Second approvals")
    empty = Text("No requests yet. A member's administrator chooses what needs a second user.")
    related = ["asked_by", "key__created_by"]
    search = ["asked_by__username", "subject", "result"]
    filters = ["state", "matter"]

    @property
    def intro(self) -> Text | None:  # type: ignore[override]
        return None if self.user.is_exchange else approvals.described(gate.policy_of(self.user.party_id))

    def buttons(self) -> list[dict[str, Any]]:
        waiting = vouching.waiting_at(self.user.party_id)
        return button(self.user, forms.SetPolicy, "approvals-policy") + [
            {"title": Text("Vouch for {user}", user=one), "url": reverse("user-vouch", args=[one.number])}
            for one in waiting
            if not vouching.why_not_vouch(self.user, one)
        ]


class ApprovalPage(CasePage):
    model = Approval
    title = Text("Request for approval")
    permission = Permission.SEE_DELIVERIES

    def facts(self) -> Facts:
        link = format_html('<a href="{}">{}</a>', self.row.result_url, self.row.result)
        facts = [*self.row.facts(), *([(_("Result"), link)] if self.row.result else [])]
        can_decide = approvals.reject.is_offered(self.row, self.user) and not approvals.is_own(
            self.row, self.user
        )
        if can_decide and (why := approvals.approve.obstacle(self.row, self.user)):
            facts.append((_("Why you cannot approve"), why))
        return facts

    def buttons(self) -> list[dict[str, Any]]:
        return buttons(self.user, self.row, _to_offer(self.user, self.row))


urlpatterns = case_paths(Approval, [forms.SetPolicy], ApprovalList, ApprovalPage)
add(Link(RECORDS, 85, Text("Second approvals"), "approvals", Permission.SEE_DELIVERIES))
