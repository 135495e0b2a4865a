"""A firm's requests for approval, as pages."""

from typing import Any

import django_tables2 as tables
from django.urls import reverse
from django.utils.html import format_html
from django.utils.translation import gettext_lazy as _

from portal.access import vouching
from portal.approvals import approvals, forms, gate
from portal.core.permissions import Permission
from portal.models import Approval
from portal.web.actions import Facts, button
from portal.web.cases import CasePage, case_paths, offered
from portal.web.lists import WRAP, Buttons, ListPage, Status, number_column
from portal.web.navigation import RECORDS, Link, add
from rulebook.text import Text


class ApprovalTable(tables.Table):
    number = number_column()
    title = tables.Column(orderable=False, attrs=WRAP)
    asked_by = tables.Column()
    due_at = tables.Column()
    state = Status()
    buttons = Buttons(lambda user, row: offered(user, row, forms.open_to(user, row)))


class ApprovalList(ListPage):
    model, table, permission = Approval, ApprovalTable, Permission.SEE_DELIVERIES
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
    model, title, permission = Approval, Text("Request for approval"), Permission.SEE_DELIVERIES
    actions = (forms.Approve, forms.Reject, forms.Withdraw)

    def facts(self) -> Facts:
        link = format_html('<a href="{}">{}</a>', self.row.result_url, self.row.result)
        facts = [*self.row.facts(), *([(_("Result"), link)] if self.row.result else [])]
        if forms.open_to(self.user, self.row) == [forms.Reject]:
            why = vouching.why_not_second(self.user, self.row.asked_by, self.row.key)
            facts.append((_("Why you cannot approve"), why))
        return facts

    def buttons(self) -> list[dict[str, Any]]:
        return offered(self.user, self.row, forms.open_to(self.user, self.row))


urlpatterns = case_paths(Approval, [forms.SetPolicy], ApprovalList, ApprovalPage)
add(Link(RECORDS, 85, Text("Second approvals"), "approvals", Permission.SEE_DELIVERIES))
