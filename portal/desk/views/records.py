"""The records that every role has: documents, reminders and the audit trail."""

from typing import Any

import django_tables2 as tables
from django import forms
from django.contrib.auth.decorators import login_not_required
from django.http import FileResponse, HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from portal.access.forms import refusals_on
from portal.core import clock, documents
from portal.models import AuditEvent, Document, Reminder
from portal.web import downloads
from portal.web.actions import signed_in, visible
from portal.web.fields import DayField
from portal.web.lists import WRAP, ListPage, number_column
from rulebook.calendar import BEIJING
from rulebook.text import Text


def document(request: HttpRequest, number: str) -> FileResponse:
    return downloads.document_pdf(visible(Document, signed_in(request), number))


class ChooseDay(forms.Form):
    day = DayField(label=_("Issued on"))


def archive(request: HttpRequest) -> HttpResponseBase:
    user = signed_in(request)
    latest = Document.objects.restrict(user).order_by("pk").values_list("issued_at", flat=True).last()
    form = ChooseDay(request.GET or None, initial={"day": (latest or clock.now()).astimezone(BEIJING).date()})
    if form.is_valid():
        with refusals_on(form):
            return downloads.documents_of_day(user, form.cleaned_data["day"])
    return render(request, "portal/archive.html", {"form": form})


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
    search_rank = 5

    def buttons(self) -> list[dict[str, Any]]:
        return [{"title": _("Download a day's documents"), "url": reverse("documents-zip")}]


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
    key = tables.Column()
    subject = tables.Column()
    text = tables.Column(orderable=False, attrs=WRAP)


class AuditList(ListPage):
    model = AuditEvent
    table = AuditTable
    title = Text("Audit trail")
    empty = Text("Nobody at your firm has done anything yet.")
    related = ["user"]
    search = ["subject", "user__username"]


@login_not_required
def verify(request: HttpRequest, token: str) -> HttpResponse:
    """Confirm a document to whoever holds it, naming no client. A file that is sent is not kept."""
    document = get_object_or_404(Document, token=token)
    file = request.FILES.get("file")
    context = {
        "document": document,
        "checked": bool(file),
        "original": file and documents.is_original(document, file),
    }
    return render(request, "portal/verify.html", context)
