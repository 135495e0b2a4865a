"""Queries that are turned into SQL once, because that takes Django longer than PostgreSQL takes to answer."""

from collections.abc import Callable
from copy import copy
from functools import cached_property, partial
from inspect import signature
from typing import Any, Concatenate, Generic, ParamSpec, TypeVar

from django.core.exceptions import EmptyResultSet
from django.db import connections
from django.db.models import Expression, Field, QuerySet

P = ParamSpec("P")
Row = TypeVar("Row")


class _Argument(Expression):
    """Keeps the place of a value among a query's parameters."""

    def __init__(self, position: int) -> None:
        super().__init__(output_field=Field())
        self.position = position

    def as_sql(self, compiler: Any, connection: Any) -> tuple[str, tuple[Any, ...]]:
        return "%s", (self,)


class _Statement:
    def __init__(self, queryset: QuerySet[Any, Any]) -> None:
        self._queryset = queryset
        self._compiler = queryset.query.get_compiler(queryset.db)
        try:
            self._sql, self._params = self._compiler.as_sql()
        except EmptyResultSet:
            self._sql, self._params = "", ()

    def fetch(self, arguments: tuple[Any, ...]) -> list[Any]:
        if not self._sql:
            return []
        params = [arguments[one.position] if isinstance(one, _Argument) else one for one in self._params]
        # Copies, because threads share the statement and each has a connection of its own.
        queryset: Any = self._queryset.all()
        compiler: Any = copy(self._compiler)
        compiler.connection = connections[queryset.db]
        compiler.as_sql = lambda: (self._sql, params)
        queryset.query.get_compiler = lambda *_, **__: compiler
        return list(queryset)


class Compiled(Generic[P, Row]):
    """Decorates a function that gives a queryset, for the queries that every request or every day repeats.

    The function may only hand its arguments to lookups. They are positional, and each is a string, a number,
    a date or an aware time, never None. Calling it still gives an ordinary queryset.
    """

    def __init__(self, build: Callable[P, QuerySet[Any, Row]]) -> None:
        self._build = build

    def __call__(self, *args: P.args, **kwargs: P.kwargs) -> QuerySet[Any, Row]:
        return self._build(*args, **kwargs)

    def rows(self, *args: P.args, **kwargs: P.kwargs) -> list[Row]:
        return self._all.fetch(args)

    def first(self, *args: P.args, **kwargs: P.kwargs) -> Row | None:
        """In the queryset's own order, if it has one."""
        return next(iter(self._first.fetch(args)), None)

    def exists(self, *args: P.args, **kwargs: P.kwargs) -> bool:
        return bool(self._any.fetch(args))

    def _blank(self) -> QuerySet[Any, Row]:
        build: Callable[..., QuerySet[Any, Row]] = self._build
        return build(*map(_Argument, range(len(signature(build).parameters))))

    @cached_property
    def _all(self) -> _Statement:
        return _Statement(self._blank())

    @cached_property
    def _first(self) -> _Statement:
        return _Statement(self._blank()[:1])

    @cached_property
    def _any(self) -> _Statement:
        return _Statement(self._blank().order_by().values_list("pk")[:1])


class CompiledForFirm(Generic[P, Row]):
    """As `Compiled`, for a function that first takes a user, of which it may ask only the firm and the role."""

    def __init__(self, build: Callable[Concatenate[Any, P], QuerySet[Any, Row]]) -> None:
        self._build = build
        self._firms: dict[tuple[str, str], Compiled[P, Row]] = {}

    def rows(self, user: Any, *args: P.args, **kwargs: P.kwargs) -> list[Row]:
        key = user.party_id, user.role
        if key not in self._firms:
            self._firms[key] = Compiled(partial(self._build, user))
        return self._firms[key].rows(*args, **kwargs)
