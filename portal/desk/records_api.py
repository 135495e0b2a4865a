"""The API routes of to-dos, reminders, documents and the audit trail."""

from datetime import date
from typing import Any

from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import decorators, mixins, serializers, viewsets
from rest_framework.permissions import AllowAny
from rest_framework.request import Request

from portal.api.errors import invalid
from portal.api.resources import Listing, Resource, RowSerializer, file_route, post
from portal.desk import forms
from portal.desk.views.records import ChooseDay
from portal.models import AuditEvent, Document, Reminder, Todo
from portal.web import downloads
from portal.web.actions import signed_in


class TodoSerializer(RowSerializer):
    class Meta:
        model = Todo
        fields = [
            "number",
            "kind",
            "subject",
            "title",
            "consequence",
            "due_at",
            "amount",
            "optional",
            "state",
            "url",
        ]


class Todos(Resource):
    serializer_class = TodoSerializer
    filterset_fields = ["state", "kind", "subject"]
    dismiss = post(forms.Dismiss, TodoSerializer, "dismiss")
    dismiss_all = post(forms.DismissAll, TodoSerializer, "dismiss_all", many=True)
    complete_all = post(forms.CompleteAll, TodoSerializer, "complete_all", many=True)


class ReminderSerializer(RowSerializer):
    todo = TodoSerializer()

    class Meta:
        model = Reminder
        fields = ["stage", "due_at", "raised_at", "todo"]


class Reminders(Listing):
    serializer_class = ReminderSerializer
    related = ["todo"]
    filterset_fields = ["stage"]


class DocumentSerializer(RowSerializer):
    class Meta:
        model = Document
        fields = ["number", "kind", "title", "subject", "party", "issued_at", "sha256"]


class Documents(Resource):
    serializer_class = DocumentSerializer
    filterset_fields = ["kind", "subject"]
    pdf = file_route("pdf", downloads.document_pdf)

    @extend_schema(
        summary="A day's documents as one zip",
        parameters=[OpenApiParameter("day", date, required=True)],
        responses={(200, "application/zip"): bytes},
    )
    @decorators.action(detail=False, filter_backends=[], pagination_class=None)
    def zip(self, request: Request) -> Any:
        user = signed_in(request, self.permission)
        form = ChooseDay(request.query_params)
        if not form.is_valid():
            raise invalid(form)
        return downloads.documents_of_day(user, form.cleaned_data["day"])


class AuditEventSerializer(RowSerializer):
    user = serializers.CharField(allow_null=True)

    class Meta:
        model = AuditEvent
        fields = ["at", "user", "key", "action", "subject", "text"]


class AuditEvents(Listing):
    serializer_class = AuditEventSerializer
    related = ["user"]
    filterset_fields = ["action", "subject", "key"]


class VerificationSerializer(RowSerializer):
    class Meta:
        model = Document
        fields = ["number", "kind", "title", "issued_at", "sha256"]


class Verifications(mixins.RetrieveModelMixin, viewsets.GenericViewSet):
    """A document by the token in its QR code. A file is the original if it has this SHA-256."""

    permission_classes = [AllowAny]
    queryset = Document.objects.all()
    serializer_class = VerificationSerializer
    lookup_field = "token"
    lookup_value_regex = "[A-Za-z0-9_-]+"
    filter_backends = []
