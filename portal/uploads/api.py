"""The API routes of files."""

from typing import Any

from drf_spectacular.utils import OpenApiParameter, extend_schema, extend_schema_field
from rest_framework import decorators, serializers, viewsets
from rest_framework.request import Request
from rest_framework.response import Response

from portal.api.resources import Resource, RowSerializer, post, routes
from portal.api.schema import ErrorSerializer
from portal.core.permissions import Permission
from portal.files import limits, templates
from portal.formatting import sentence
from portal.models import Upload
from portal.uploads import forms, importers, progress
from portal.uploads.views import template_file
from portal.web.actions import signed_in


def _line(line: importers.Line) -> importers.Line:
    if "empty" not in line:
        return line
    return {**line, "empty": {name: sentence(text) for name, text in line["empty"].items()}}


class UploadSerializer(RowSerializer):
    preview = serializers.SerializerMethodField()
    progress = serializers.SerializerMethodField(help_text="In percent. Null until the worker begins.")
    problems = serializers.SerializerMethodField()
    warnings = serializers.SerializerMethodField(
        help_text="What could be right but is unlikely. It does not stop the file from loading."
    )

    class Meta:
        model = Upload
        fields = [
            "number",
            "kind",
            "state",
            "progress",
            "day",
            "name",
            "sha256",
            "preview",
            "problems",
            "warnings",
            "loaded_at",
        ]

    def get_preview(self, upload: Upload) -> dict[str, Any]:
        return {
            **{name: part for name, part in upload.preview.items() if name not in ("marks", "warnings")},
            "lines": [_line(line) for line in upload.preview["lines"]],
            "skipped": [sentence(text) for text in upload.preview["skipped"]],
        }

    def get_progress(self, upload: Upload) -> int | None:
        return progress.percent_done(upload)

    @extend_schema_field(ErrorSerializer(many=True))
    def get_problems(self, upload: Upload) -> list[dict[str, Any]]:
        return [{**one, "message": sentence(one["message"])} for one in upload.problems]

    @extend_schema_field(ErrorSerializer(many=True))
    def get_warnings(self, upload: Upload) -> list[dict[str, Any]]:
        return [{**one, "message": sentence(one["message"])} for one in upload.preview.get("warnings", [])]


class Uploads(Resource):
    """A file or JSON rows. Without `load`, the answer is only a preview.

    A long one is answered as `checking` or `loading`: ask again until its state is another.
    A preview that has gone out of date does not load: `check` makes a fresh one, with a new number.
    """

    serializer_class = UploadSerializer
    permission = Permission.SEND_FILES
    filterset_fields = ["kind", "state"]
    create = post(forms.SendRows, UploadSerializer)
    load = post(forms.Load, UploadSerializer, "load")
    check = post(forms.CheckAgain, UploadSerializer, "check")


class UploadColumnSerializer(serializers.Serializer):
    name = serializers.CharField()
    headers = serializers.ListField(child=serializers.CharField())
    optional = serializers.BooleanField()
    advice = serializers.CharField()


class UploadKindSerializer(serializers.Serializer):
    kind = serializers.CharField()
    title = serializers.CharField()
    max_rows = serializers.IntegerField()
    max_bytes = serializers.IntegerField()
    columns = UploadColumnSerializer(many=True)


class UploadKinds(viewsets.ViewSet):
    """The kinds of file that you may send."""

    lookup_url_kwarg = "kind"

    @extend_schema(responses=UploadKindSerializer(many=True))
    def list(self, request: Request) -> Response:
        offered = importers.offered(signed_in(request, Permission.SEND_FILES))
        rows = [
            {
                "kind": kind.name,
                "title": kind.title,
                "max_rows": limits.most_rows(kind),
                "max_bytes": limits.most_bytes(kind),
                "columns": [{**vars(column), "advice": templates.advice(column)} for column in kind.columns],
            }
            for kind in (importer.kind for importer in offered.values())
        ]
        return Response(UploadKindSerializer(rows, many=True).data)

    @extend_schema(
        responses={(200, "application/octet-stream"): bytes},
        parameters=[OpenApiParameter("kind", str, "path")],
    )
    @decorators.action(detail=True)
    def template(self, request: Request, kind: str) -> Any:
        """An empty workbook, in the language of `Accept-Language`."""
        return template_file(request, kind)


urlpatterns = routes({"uploads": Uploads, "upload-kinds": UploadKinds})
