"""The home page, sign-in, and the records that every role has."""

from typing import Any

import django_tables2 as tables
from django.contrib.auth import views as auth
from django.contrib.auth.decorators import login_not_required
from django.core.paginator import Paginator
from django.db import OperationalError
from django.db.models import F
from django.http import FileResponse, HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext_lazy as _

from portal import clock
from portal.models import AuditEvent, Document, Reminder, Todo, User
from portal.selectors import market
from portal.web import downloads
from portal.web.actions import signed_in, visible
from portal.web.lists import PAGE_ROWS, WRAP, ListPage, number_column
from portal.web.navigation import HOME_PANELS
from rulebook.text import Text


@login_not_required
def home(request: HttpRequest) -> HttpResponse:
    if not request.user.is_authenticated:
        return redirect("sign-in")
    user = signed_in(request)
    todos = (
        Todo.objects.restrict(user)
        .filter(state=Todo.State.OPEN)
        .order_by(F("due_at").asc(nulls_last=True), "pk")
    )
    # A chance that has passed is not overdue work.
    todos = todos.exclude(optional=True, due_at__lte=clock.now())
    page = Paginator(todos, PAGE_ROWS).get_page(request.GET.get("page"))
    return render(
        request,
        "portal/home.html",
        {
            "page": page,
            "panels": [panel(user) for panel in HOME_PANELS],
            "several_exchanges": not user.is_exchange and market.exchanges().count() > 1,
        },
    )


class SignInPage(auth.LoginView):
    template_name = "portal/sign_in.html"

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        mode = clock.rehearsal()
        if mode and mode.shared_password:
            context["demo_users"] = (
                User.objects.filter(is_active=True).select_related("party").order_by("pk")[:20]
            )
        return super().get_context_data(**context)


@login_not_required
def health(request: HttpRequest) -> JsonResponse:
    try:
        return JsonResponse({"status": "ok", "now": clock.now()})
    except OperationalError:
        return JsonResponse({"status": "no database"}, status=503)


def document(request: HttpRequest, number: str) -> FileResponse:
    return downloads.document_pdf(visible(Document, signed_in(request), number))


class DocumentTable(tables.Table):
    number = number_column()
    title = tables.Column(order_by="kind")
    subject = tables.Column()
    party = tables.Column()
    issued_at = tables.Column()


class DocumentList(ListPage):
    model = Document
    table = DocumentTable
    title = Text("Documents")
    empty = Text("No documents yet. A Delivery Notice is issued to each side after a match.")
    related = ["party"]
    search = ["subject", "party__code"]


class ReminderTable(tables.Table):
    raised_at = tables.Column()
    stage = tables.Column()
    title = tables.Column(
        _("To-do"),
        accessor="todo__title",
        orderable=False,
        linkify=lambda record: record.todo.url,
        attrs=WRAP,
    )
    due_at = tables.Column()
    state = tables.Column(_("Status"), accessor="todo__state")


class ReminderList(ListPage):
    model = Reminder
    table = ReminderTable
    title = Text("Reminders")
    empty = Text(
        "No reminders yet. One is sent a day before each deadline, and one after a deadline that is missed."
    )
    related = ["todo"]
    search = ["todo__subject"]
    filters = ["stage"]


class AuditTable(tables.Table):
    at = tables.Column()
    user = tables.Column(default=_("Automatic"))
    subject = tables.Column()
    text = tables.Column(orderable=False, attrs=WRAP)


class AuditList(ListPage):
    model = AuditEvent
    table = AuditTable
    title = Text("Audit trail")
    empty = Text("Nobody at your firm has done anything yet.")
    related = ["user"]
    search = ["subject", "user__username"]
