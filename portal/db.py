"""Locks, and writes that take one query however many rows they have."""

from collections.abc import Iterable, Sequence
from typing import Any, TypeVar

from django.db import connection, models

M = TypeVar("M", bound=models.Model)


def lock(name: str, *, shared: bool = False) -> None:
    """Hold a named lock until the transaction ends.

    The order is always: the exchange, then a client or a member's funds, then rows by primary key.
    """
    function = "pg_advisory_xact_lock_shared" if shared else "pg_advisory_xact_lock"
    with connection.cursor() as cursor:
        cursor.execute(f"SELECT {function}(hashtextextended(%s, 0))", [name])


def _fields(model: type[models.Model], names: Iterable[str]) -> list[Any]:
    return [model._meta.get_field(name) for name in names]


def copy_rows(model: type[models.Model], names: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    """Insert plain values with COPY."""
    columns = ", ".join(f'"{field.column}"' for field in _fields(model, names))
    with (
        connection.cursor() as cursor,
        connection.wrap_database_errors,
        cursor.copy(f"COPY {model._meta.db_table} ({columns}) FROM STDIN") as copy,
    ):
        for row in rows:
            copy.write_row(row)


def insert(rows: list[M]) -> list[M]:
    """Insert new rows and give them their keys."""
    return type(rows[0])._default_manager.bulk_create(rows) if rows else []


def update_rows(rows: Sequence[models.Model], *names: str) -> None:
    """Save some fields of many rows. Django's `bulk_update` takes time quadratic in the rows."""
    if not rows:
        return
    meta = rows[0]._meta
    fields = _fields(type(rows[0]), ["id", *names])
    arrays = [
        [field.get_db_prep_save(getattr(row, field.attname), connection) for row in rows] for field in fields
    ]
    changes = ", ".join(f"{field.column} = new.{field.column}" for field in fields[1:])
    typed = ", ".join(f"%s::{field.cast_db_type(connection)}[]" for field in fields)
    columns = ", ".join(field.column for field in fields)
    with connection.cursor() as cursor:
        cursor.execute(
            f"UPDATE {meta.db_table} AS t SET {changes} FROM unnest({typed}) AS new({columns}) WHERE t.id = new.id",
            arrays,
        )
