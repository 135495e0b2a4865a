"""A case's table and actions as API routes."""

from collections.abc import Sequence
from functools import cache
from typing import Any, TypeVar

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from portal.api.resources import Resource, RowSerializer, WithWarnings, file_route, post
from portal.core import transitions
from portal.core.permissions import Permission
from portal.models import Case
from portal.web import downloads
from portal.web.cases import Openings
from portal.web.transitions import form_of

ViewSet = TypeVar("ViewSet", bound=type[Resource])


@extend_schema_field(str)
class _Number(serializers.PrimaryKeyRelatedField):
    """Another row, by the number that its own route takes."""

    def to_representation(self, value: Any) -> str:
        if isinstance(self.parent, serializers.ManyRelatedField):
            return str(value.pk)
        model = self.parent.Meta.model._meta.get_field(self.source).related_model  # type: ignore[attr-defined]
        return str(model.number_of(value.pk) if hasattr(model, "number_of") else value.pk)


class CaseSerializer(WithWarnings, RowSerializer):
    serializer_related_field = _Number


@cache
def serializer_of(model: type[Case]) -> type[CaseSerializer]:
    """Serialize the number and every field of the table, but for those that the model lists as `private`."""
    hidden = ("id", "agreed_settings", *getattr(model, "private", ()))
    fields = ["number", *(field.name for field in model._meta.fields if field.name not in hidden)]
    fields += [field.name for field in model._meta.many_to_many] + ["warnings"]
    meta = type("Meta", (), {"model": model, "fields": fields})
    return type(f"{model.__name__}Serializer", (CaseSerializer,), {"Meta": meta})


def _parents(model: type[Case]) -> list[str]:
    """Name its links to other numbered rows, so that the trucks of one pick-up, say, can be listed."""
    return [field.name for field in model._meta.fields if getattr(field.related_model, "prefix", "")]


def resource(
    model: type[Case], permission: Permission, filters: Sequence[str], openings: Openings = (), **more: Any
) -> dict[str, type[Resource]]:
    """Make a case's view set. The action `new` is the POST to the list, and `more` adds or replaces routes."""
    members: dict[str, Any] = {
        "serializer_class": serializer_of(model),
        "permission": permission,
        "filterset_fields": list(dict.fromkeys([*filters, *_parents(model)])),
    }
    if many := [field.name for field in model._meta.many_to_many]:
        members["get_queryset"] = lambda self: Resource.get_queryset(self).prefetch_related(*many)
    for action in openings:
        name = "create" if action.slug == "new" else action.slug.replace("-", "_")
        members[name] = post(action, serializer_of(model), name)
    if hasattr(model, "file_sha256"):
        members["file"] = file_route("file", downloads.attachment)
    return {model.section: with_transitions(type(f"{model.__name__}Resource", (Resource,), members | more))}


def with_transitions(view_set: ViewSet) -> ViewSet:
    """Add a POST route for each action on the table's rows, unless the view set has made one itself."""
    forms = [getattr(method, "form", None) for method in vars(view_set).values()]
    served = [getattr(form, "transition", None) for form in forms]
    for action in transitions.of(view_set.serializer_class.Meta.model):
        name = action.slug.replace("-", "_")
        given = action.function.__annotations__["return"]
        is_case = isinstance(given, type) and issubclass(given, Case)
        if action not in served:
            answer = serializer_of(given) if is_case else view_set.serializer_class
            setattr(view_set, name, post(form_of(action), answer, name))
    return view_set
