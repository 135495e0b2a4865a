"""The page of a statement, and its place in the menu."""

from typing import Any

from django.http import HttpRequest
from django.http.response import HttpResponseBase
from django.shortcuts import render
from django.urls import path
from django.utils.translation import gettext_lazy as _

from invoicing.statements.forms import ChooseStatement
from invoicing.statements.sheet import statement_sheet
from invoicing.statements.statements import as_document
from portal.core.permissions import Permission
from portal.web import downloads
from portal.web.actions import signed_in
from portal.web.choices import coded_names
from portal.web.navigation import MONEY, Link, add
from rulebook.text import Text


def statement(request: HttpRequest) -> HttpResponseBase:
    user = signed_in(request, Permission.SEE_MONEY)
    form = ChooseStatement(request.GET.dict(), user)
    context: dict[str, Any] = {"form": form}
    if form.is_valid():
        chosen = form.statement()
        if request.GET.get("export") == "pdf":
            return downloads.document_pdf(as_document(by=user, statement=chosen))
        if "export" in request.GET:
            return statement_sheet(chosen, request.GET["export"])
        context |= {"statement": chosen, **chosen.facts()}
    # A list of every client at the exchange would run to thousands, so it waits for a member.
    clients = form.fields["account"].queryset.filter(member=form.cleaned_data.get("member"))  # type: ignore[attr-defined]
    form.fields["account"].widget.choices = [("", _("All")), *coded_names(clients)]
    return render(request, "invoicing/statement.html", context)


urlpatterns = [path("statements/", statement, name="statement")]

add(Link(MONEY, 20, Text("Statements"), "statement", Permission.SEE_MONEY))
