from typing import Any

from django.db import models
from django_filters import CharFilter
from django_filters.rest_framework import DjangoFilterBackend, FilterSet
from rest_framework.pagination import CursorPagination


class NewestFirst(CursorPagination):
    ordering = "-pk"
    page_size = 100
    page_size_query_param = "limit"
    max_page_size = 1000


class _ByCode(FilterSet):
    """A foreign key is filtered by its code, without looking it up: a refusal would tell that it exists."""

    @classmethod
    def filter_for_lookup(cls, field: Any, lookup_type: str) -> Any:
        return (
            (CharFilter, {})
            if isinstance(field, models.ForeignKey)
            else super().filter_for_lookup(field, lookup_type)
        )


class ExactFilters(DjangoFilterBackend):
    filterset_base = _ByCode
