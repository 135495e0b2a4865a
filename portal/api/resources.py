"""A table as API routes, and an `Action` as a POST route."""

import json
from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Any, ClassVar

from django import forms
from django.db import transaction
from django.db.models import QuerySet
from django.http import QueryDict
from drf_spectacular.utils import (
    OpenApiParameter,
    extend_schema,
    extend_schema_field,
    extend_schema_serializer,
)
from rest_framework import decorators, exceptions, mixins, serializers, viewsets
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.routers import SimpleRouter

from portal import db
from portal.api.errors import invalid
from portal.core import slips, submissions
from portal.core.permissions import Permission
from portal.models import Approval, QueriedFigure
from portal.models.base import Restricted, SentenceField, WorkingField
from portal.web.actions import Action, found, signed_in, visible
from rulebook.errors import Refusal
from rulebook.fields import is_storable
from rulebook.text import Text


class LineSerializer(serializers.Serializer):
    text = serializers.CharField()
    article = serializers.CharField()
    assumed = serializers.BooleanField()


@extend_schema_field(LineSerializer(many=True))
class Working(serializers.Field):
    def to_representation(self, value: Any) -> list[dict[str, Any]]:
        return [line.shown() for line in value]


def money_field() -> serializers.DecimalField:
    return serializers.DecimalField(max_digits=18, decimal_places=2)


# Marks in the schema a serializer that a `list` route answers with alone, not in an array.
single = extend_schema_serializer(many=False)


class RowSerializer(serializers.ModelSerializer):
    def build_standard_field(self, field_name: str, model_field: Any) -> Any:
        if isinstance(model_field, SentenceField):
            return serializers.CharField, {"allow_null": model_field.null}
        if isinstance(model_field, WorkingField):
            return Working, {"allow_null": model_field.null}
        return super().build_standard_field(field_name, model_field)


class WarningSerializer(serializers.Serializer):
    message = serializers.CharField()
    field = serializers.CharField(required=False)


class WithWarnings(serializers.Serializer):
    warnings = serializers.SerializerMethodField(help_text="Figures that were accepted but are unlikely.")

    @cached_property
    def _flags(self) -> list[QueriedFigure]:
        """Read the queried figures of the whole list in one query."""
        rows: Any = self.parent.instance if isinstance(self.parent, serializers.ListSerializer) else None
        return slips.flags([row.number for row in rows or [self.instance]])

    @extend_schema_field(WarningSerializer(many=True))
    def get_warnings(self, row: Any) -> list[dict[str, str]]:
        return [
            slips.Doubt(one.text, one.field).shown()
            for one in self._flags
            if row.number in (one.subject, one.case)
        ]


class TermSerializer(serializers.Serializer):
    name = serializers.CharField()
    value = serializers.CharField()


class ApprovalSerializer(RowSerializer):
    firm = serializers.CharField(source="party_id")
    asked_by = serializers.CharField()
    key = serializers.CharField(allow_null=True)
    decided_by = serializers.CharField(allow_null=True)
    terms = serializers.SerializerMethodField()

    class Meta:
        model = Approval
        fields = [
            *("number", "exchange", "firm", "matter", "title", "terms", "subject", "file_sha256", "asked_by"),
            *("key", "due_at", "consequence", "state", "decided_by", "reason", "result"),
        ]

    @extend_schema_field(TermSerializer(many=True))
    def get_terms(self, request: Approval) -> list[dict[str, str]]:
        return [{"name": name, "value": value} for name, value in request.terms()]


class WaitingSerializer(serializers.Serializer):
    """Nothing has been done yet: the firm asks for a second user's approval."""

    approval = ApprovalSerializer()


# These two have no docstring: it would become the description of every route in the schema.
class Listing(mixins.ListModelMixin, viewsets.GenericViewSet):
    permission: ClassVar[Permission] = Permission.SIGNED_IN
    related: ClassVar[Sequence[str]] = ()
    serializer_class: Any

    @property
    def model(self) -> type[Restricted]:
        return self.serializer_class.Meta.model  # type: ignore[no-any-return,unused-ignore]

    def get_queryset(self) -> QuerySet[Any]:
        if getattr(self, "swagger_fake_view", False):
            return self.model.objects.none()
        rows = self.model.objects.restrict(signed_in(self.request, self.permission))
        return rows.select_related(*self.related) if self.related else rows


class Resource(mixins.RetrieveModelMixin, Listing):
    lookup_url_kwarg = "number"

    def get_object(self) -> Any:
        return found(self.get_queryset(), self.kwargs["number"])


def _field_schema(field: forms.Field) -> dict[str, Any]:
    schema: dict[str, Any] = {"type": "string"}
    if isinstance(field, forms.BooleanField):
        schema = {"type": "boolean"}
    elif isinstance(field, forms.FileField):
        schema["format"] = "binary"
    elif isinstance(field, forms.ChoiceField) and not isinstance(field, forms.ModelChoiceField):
        schema["enum"] = [value for value, _ in field.choices if value]  # type: ignore[misc,union-attr]
    return {
        **getattr(field, "schema", schema),
        "title": str(field.label),
        "description": str(field.help_text),
    }


def _request_schema(action: type[Action]) -> dict[str, Any] | None:
    fields = action.base_fields
    schema: dict[str, Any] = {
        "type": "object",
        "properties": {name: _field_schema(field) for name, field in fields.items()},
        "additionalProperties": False,
    }
    if required := [name for name, field in fields.items() if field.required]:
        schema["required"] = required
    return dict.fromkeys(("application/json", "multipart/form-data"), schema) if fields else None


def _takes_many(field: forms.Field) -> bool:
    return isinstance(field, forms.JSONField) or getattr(field, "schema", {}).get("type") == "array"


def _as_typed(request: Request, action: type[Action]) -> dict[str, Any]:
    """Give the body as a browser would have sent it, so that one form validates both."""
    data = request.data.dict() if isinstance(request.data, QueryDict) else request.data
    if not isinstance(data, Mapping):
        raise exceptions.ParseError(str(Text("{field} must be an object with named fields.", field="JSON")))
    errors: dict[str, list[str]] = {}
    typed: dict[str, Any] = {}
    for name, value in data.items():
        field = action.base_fields.get(name)
        if not field:
            errors[repr(name)[1:-1]] = [str(Text("There is no such field."))]
        elif isinstance(value, str) and not is_storable(value):
            errors[name] = [str(Text("This holds a character that is not text."))]
        elif isinstance(field, forms.BooleanField) and str(value).lower() not in ("true", "false", "none"):
            errors[name] = [str(Text("Give true or false."))]
        elif isinstance(field, forms.MultipleChoiceField):
            several = request.data.getlist(name) if isinstance(request.data, QueryDict) else value
            if isinstance(several, list) and all(
                isinstance(one, str) and is_storable(one) for one in several
            ):
                typed[name] = several
            else:
                errors[name] = [str(Text("Give a list of names."))]
        elif isinstance(value, list | dict) and not _takes_many(field):
            errors[name] = [str(Text("Give a single value."))]
        elif value is not None and name not in request.FILES:
            typed[name] = value if isinstance(value, str) else json.dumps(value)
    if errors:
        raise exceptions.ValidationError(errors)
    return typed


def _perform(request: Request, action: type[Action], serializer: Any, number: str, many: bool) -> Any:
    user = signed_in(request, action.permission)
    target = visible(action.model, user, number) if action.model else None
    data = _as_typed(request, action)

    def perform() -> Any:
        form = action(data, request.FILES, user=user, target=target)
        if not form.is_valid():
            raise invalid(form)
        with slips.gathered() as doubts:
            result = form.perform()
        if form.waits(result):
            answer = WaitingSerializer({"approval": result}).data
        else:
            answer = serializer(result, many=many, context={"request": request}).data
        if doubts and isinstance(answer, dict):
            # They may concern another row than the answer's.
            known = answer.get("warnings", [])
            answer["warnings"] = known + [one.shown() for one in doubts if one.shown() not in known]
        return answer

    if _is_preview(request, action):
        with transaction.atomic():
            answer = perform()
            transaction.set_rollback(True)
        return answer
    if action.reveals:
        once = submissions.once_in_secret
    else:
        once = submissions.once if action.atomic else submissions.once_by_stages
    digest = submissions.fingerprint(request.path, data, dict(request.FILES.items()))
    return once(
        by=user, key=request.headers.get("Idempotency-Key", ""), request_sha256=digest, perform=perform
    )


def _is_preview(request: Request, action: type[Action]) -> bool:
    """Tell whether only a preview is asked for. An unclear value is refused, so that it never takes effect."""
    asked = request.query_params.get("preview", "false")
    if asked != "false" and not action.confirm:
        raise Refusal(Text("This action has no preview."), field="preview")
    if asked not in ("true", "false"):
        raise Refusal(Text("Give true or false."), field="preview")
    return asked == "true"


_PREVIEW = OpenApiParameter("preview", bool, description="Answer with what would happen, and do nothing.")
_IDEMPOTENCY = OpenApiParameter(
    "Idempotency-Key",
    location="header",
    description="Sent again with the same request, it gives the first answer and does nothing.",
)


def post(action: type[Action], serializer: Any, name: str = "create", *, many: bool = False) -> Any:
    """Make a view set's method for an action: `create`, or a route called `name` under the row or the list."""
    status = 201 if name == "create" else 200

    def method(self: Any, request: Request, number: str = "") -> Response:
        answer = db.again_after_deadlock(lambda: _perform(request, action, serializer, number, many))
        headers = {"Cache-Control": "no-store"} if action.reveals else None
        outcome = 202 if action.may_wait and "approval" in answer else status
        return Response(answer, status=200 if _is_preview(request, action) else outcome, headers=headers)

    vars(method).update(form=action, permission=action.permission)
    method.__name__ = name
    if name != "create":
        unpaged: dict[str, Any] = {"pagination_class": None, "filter_backends": []} if many else {}
        decorators.action(
            detail=bool(action.model), methods=["post"], url_path=name.replace("_", "-"), **unpaged
        )(method)
    responses = dict.fromkeys([status, 200] if action.confirm else [status], serializer(many=many))
    if action.may_wait and not many:
        responses[202] = WaitingSerializer()
    return extend_schema(
        summary=action.title.template,
        request=_request_schema(action),
        responses=responses,
        parameters=[_IDEMPOTENCY, _PREVIEW] if action.confirm else [_IDEMPOTENCY],
    )(method)


def file_route(name: str, serve: Any) -> Any:
    """Make a view set's method that answers with the file which `serve` makes of the row."""

    def method(self: Resource, request: Request, number: str) -> Any:
        return serve(self.get_object())

    method.__name__ = name
    return extend_schema(responses={(200, "application/octet-stream"): bytes})(
        decorators.action(detail=True)(method)
    )


# The view set that serves each table's rows. The feed tells of a row only those who may read it there.
RESOURCES: dict[type[Restricted], type[Resource]] = {}


def routes(view_sets: Mapping[str, Any]) -> list[Any]:
    router = SimpleRouter()
    for prefix, view_set in view_sets.items():
        router.register(prefix, view_set, f"api-{prefix}")
        if issubclass(view_set, Resource):
            RESOURCES.setdefault(view_set.serializer_class.Meta.model, view_set)
    return router.urls
