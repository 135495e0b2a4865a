import re
from typing import Any

from django.db import models
from django_filters import CharFilter
from django_filters.rest_framework import DjangoFilterBackend, FilterSet
from drf_spectacular.utils import extend_schema_field
from rest_framework.exceptions import NotFound
from rest_framework.pagination import CursorPagination


class NewestFirst(CursorPagination):
    ordering = "-pk"
    page_size = 100
    page_size_query_param = "limit"
    max_page_size = 1000

    def decode_cursor(self, request: Any) -> Any:
        cursor = super().decode_cursor(request)
        if cursor and cursor.position is not None and not re.fullmatch(self._key, str(cursor.position)):
            raise NotFound(self.invalid_cursor_message)
        return cursor

    def paginate_queryset(self, queryset: Any, request: Any, view: Any = None) -> Any:
        self._key = r"[0-9]{1,18}" if queryset.model._meta.auto_field else r"[A-Za-z0-9_-]{1,18}"
        return super().paginate_queryset(queryset, request, view)


class OldestFirst(NewestFirst):
    ordering = "pk"


@extend_schema_field(str)
class _NumberFilter(CharFilter):
    def __init__(self, *, table: Any, **options: Any) -> None:
        super().__init__(**options)
        self.table = table

    def filter(self, rows: Any, number: str) -> Any:
        if not number:
            return rows
        return rows.filter(**{f"{self.field_name}__in": self.table.objects.numbered(number)})


class _ByCode(FilterSet):
    """Filters a foreign key by its code or number. To refuse an unknown one would reveal which ones exist."""

    @classmethod
    def filter_for_lookup(cls, field: Any, lookup_type: str) -> Any:
        if not isinstance(field, models.ForeignKey):
            return super().filter_for_lookup(field, lookup_type)
        table = field.related_model
        return (_NumberFilter, {"table": table}) if getattr(table, "prefix", "") else (CharFilter, {})


class ExactFilters(DjangoFilterBackend):
    filterset_base = _ByCode
