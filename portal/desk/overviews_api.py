"""What a case's page shows, as data: its timeline, what can be done next, and the figures worked out for it."""

from collections.abc import Callable, Iterable
from html import unescape
from typing import Any

from django.http import Http404
from django.utils.html import strip_tags
from django.utils.safestring import SafeString
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers, viewsets
from rest_framework.request import Request
from rest_framework.response import Response

from portal.api.resources import RowSerializer, Working
from portal.core.permissions import Permission, may
from portal.desk.records_api import DocumentSerializer
from portal.models import AuditEvent, Document, Todo
from portal.models.base import Restricted
from portal.web.actions import signed_in, visible
from portal.web.cases import PAGES, CasePage
from rulebook.text import Text

# Tables whose page is not a `CasePage`. Each function takes the request and a number.
OTHER_PAGES: dict[type[Restricted], Callable[[Any, str], dict[str, Any]]] = {}


class DoneSerializer(RowSerializer):
    class Meta:
        model = AuditEvent
        fields = ["at", "action", "text"]


class DeadlineSerializer(RowSerializer):
    class Meta:
        model = Todo
        fields = ["party", "title", "due_at"]


class FactSerializer(serializers.Serializer):
    name = serializers.CharField()
    value = serializers.CharField()


class ButtonSerializer(serializers.Serializer):
    title = serializers.CharField()
    url = serializers.CharField(help_text="Of the page.")


class SectionSerializer(serializers.Serializer):
    title = serializers.CharField()
    working = Working(default=())
    rows = serializers.ListField(child=serializers.DictField(child=serializers.CharField()), default=list)


class OverviewSerializer(serializers.Serializer):
    number = serializers.CharField()
    facts = FactSerializer(many=True)
    done = DoneSerializer(many=True)
    next = DeadlineSerializer(many=True)
    buttons = ButtonSerializer(many=True)
    documents = DocumentSerializer(many=True)
    sections = SectionSerializer(many=True)


def _plain(value: Any) -> str:
    if isinstance(value, SafeString):
        return unescape(strip_tags(value)).strip()
    return "" if value is None else str(value)


def facts_of(pairs: Iterable[tuple[Any, Any]]) -> list[dict[str, str]]:
    return [{"name": str(name), "value": _plain(value)} for name, value in pairs]


def _rows(table: Any) -> list[dict[str, str]]:
    names = [column.name for column in table.columns if not column.column.exclude_from_export]
    return [{name: _plain(row.get_cell_value(name)) for name in names} for row in table.rows]


def _of_case(page: CasePage, request: Any, number: str) -> dict[str, Any]:
    """Ask a case's page for its parts, so that the page and the API cannot differ."""
    sections = []

    def keep(title: Text, working: Any = (), table: Any = None, rows: Any = (), **_: Any) -> str:
        sections.append({"title": title, "working": working, "rows": _rows(table) if table else rows})
        return ""

    page.section = keep  # type: ignore[method-assign]
    page.request = request
    page.user = signed_in(request, page.permission)
    page.row = row = visible(page.model, page.user, number)
    page.lead()
    list(page.sections())
    return {
        "number": row.number,
        "facts": facts_of(page.facts()),
        "done": page.events(),
        "next": page.deadlines().order_by("due_at", "pk"),
        "buttons": page.buttons(),
        "sections": sections,
    }


class Overviews(viewsets.ViewSet):
    """The page of a delivery or of any other case, in the reader's language. It needs the scope of that row."""

    lookup_url_kwarg = "number"

    @extend_schema(responses=OverviewSerializer, parameters=[OpenApiParameter("number", str, "path")])
    def retrieve(self, request: Request, number: str) -> Response:
        prefix = number.upper().rstrip("0123456789")
        if page := next((page for page in PAGES if page.model.prefix == prefix), None):
            shown = _of_case(page(), request, number)
        elif build := next((build for model, build in OTHER_PAGES.items() if model.prefix == prefix), None):
            shown = build(request, number)
        else:
            raise Http404(str(Text("There is no such row, or it belongs to another firm.")))
        user: Any = request.user
        documents = Document.objects.restrict(user).filter(subject=shown["number"]).order_by("pk")
        shown["documents"] = documents if may(user, Permission.SIGNED_IN) else []
        return Response(OverviewSerializer(shown).data)
