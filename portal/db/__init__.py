"""Locks, what is worth trying again, and writes that take one query however many rows they have."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from itertools import chain
from typing import Any, TypeVar

from django.db import DEFAULT_DB_ALIAS, InterfaceError, OperationalError, connection, connections, models
from psycopg.errors import DeadlockDetected

M = TypeVar("M", bound=models.Model)
T = TypeVar("T")
# SQLSTATE classes: the connection failed, or the server is stopping, starting or recovering.
_CONNECTION_LOST = ("08", "57P")
_TRIES = 3
# Held by whoever adds or changes what the exchanges share, so that a check for a twin still holds when saving.
REFERENCE_DATA = "reference data"


def is_deadlock(error: BaseException) -> bool:
    return isinstance(error.__cause__, DeadlockDetected)


def is_outage(error: BaseException) -> bool:
    """Tell whether the connection was lost or a deadlock was broken, so that the same work can simply run again.

    psycopg raises the same `OperationalError` for a timeout or a lack of memory, which would only recur.
    """
    if not isinstance(error, OperationalError | InterfaceError):
        return False
    state = getattr(error.__cause__, "sqlstate", None)
    return state is None or state.startswith(_CONNECTION_LOST) or is_deadlock(error)


def again_after_deadlock(work: Callable[[], T]) -> T:
    """Run work that is one whole transaction, again if PostgreSQL undid it to break a deadlock."""
    for _ in range(_TRIES - 1):
        try:
            return work()
        except OperationalError as error:
            if connection.in_atomic_block or not is_deadlock(error):
                raise
    return work()


def _advisory(function: str, name: str) -> Any:
    with connection.cursor() as cursor:
        cursor.execute(f"SELECT {function}(hashtextextended(%s, 0))", [name])
        return cursor.fetchone()[0]


def lock(name: str, *, shared: bool = False) -> None:
    """Hold a named lock until the transaction ends.

    The order is always: the exchange, then a client or a member's funds, then rows by primary key.
    """
    _advisory("pg_advisory_xact_lock_shared" if shared else "pg_advisory_xact_lock", name)


def lock_all(names: Iterable[str]) -> None:
    """Hold several locks of one rank, taken in sorted order so that two holders never wait for each other."""
    for name in sorted(set(names)):
        lock(name)


def try_lock(name: str) -> bool:
    """Take a named lock until the transaction ends, unless another has it."""
    return bool(_advisory("pg_try_advisory_xact_lock", name))


@contextmanager
def locked(name: str) -> Iterator[None]:
    """Hold a named lock across transactions."""
    _advisory("pg_advisory_lock", name)
    try:
        yield
    finally:
        _advisory("pg_advisory_unlock", name)


@contextmanager
def alone(name: str) -> Iterator[bool]:
    """Try for a named lock that outlasts transactions. It goes with its process, if that is killed."""
    taken = _advisory("pg_try_advisory_lock", name)
    try:
        yield taken
    finally:
        if taken:
            _advisory("pg_advisory_unlock", name)


def is_awaited(name: str) -> bool:
    """Tell whether someone is waiting to hold a named lock alone."""
    with connection.cursor() as cursor:
        cursor.execute(
            "SELECT 1 FROM pg_locks WHERE locktype = 'advisory' AND mode = 'ExclusiveLock' AND NOT granted "
            "AND database = (SELECT oid FROM pg_database WHERE datname = current_database()) "
            "AND (classid::bigint << 32 | objid::bigint) = hashtextextended(%s, 0)",
            [name],
        )
        return cursor.fetchone() is not None


def check_constraints() -> None:
    """Check the deferred constraints now. Django's own way takes two queries."""
    with connection.cursor() as cursor:
        cursor.execute("SET CONSTRAINTS ALL IMMEDIATE; SET CONSTRAINTS ALL DEFERRED")


def _fields(model: type[models.Model], names: Iterable[str]) -> list[Any]:
    return [model._meta.get_field(name) for name in names]


def _names(fields: Iterable[Any]) -> str:
    return ", ".join(f'"{field.column}"' for field in fields)


def copy_rows(model: type[models.Model], names: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    """Insert plain values with COPY."""
    rows = iter(rows)
    if (first := next(rows, None)) is None:
        return
    columns = _names(_fields(model, names))
    with (
        connection.cursor() as cursor,
        connection.wrap_database_errors,
        cursor.copy(f"COPY {model._meta.db_table} ({columns}) FROM STDIN") as copy,
    ):
        for row in chain([first], rows):
            copy.write_row(row)


def _columns(rows: Sequence[models.Model], fields: Sequence[Any]) -> list[list[Any]]:
    # The real connection, because each use of the `connection` proxy costs more than preparing a value.
    database = connections[DEFAULT_DB_ALIAS]
    return [
        [field.get_db_prep_save(getattr(row, field.attname), database) for row in rows] for field in fields
    ]


def insert(rows: list[M]) -> list[M]:
    """Insert new rows with COPY, which spares their JSON the quoting that `bulk_create` spends most time on."""
    if not rows:
        return rows
    meta = rows[0]._meta
    if meta.auto_field:
        with connection.cursor() as cursor:
            cursor.execute(
                "SELECT nextval(pg_get_serial_sequence(%s, 'id')) FROM generate_series(1, %s)",
                [meta.db_table, len(rows)],
            )
            for row, (key,) in zip(rows, cursor.fetchall(), strict=True):
                row.pk = key
    for row in rows:
        row._state.adding = False
        row._state.db = DEFAULT_DB_ALIAS
    fields = meta.concrete_fields
    copy_rows(type(rows[0]), [field.name for field in fields], zip(*_columns(rows, fields), strict=True))
    return rows


def update_rows(rows: Sequence[models.Model], *names: str) -> None:
    """Save some fields of many rows. Django's `bulk_update` takes time quadratic in the rows."""
    if not rows:
        return
    fields = _fields(type(rows[0]), ["id", *names])
    changes = ", ".join(f'"{field.column}" = new."{field.column}"' for field in fields[1:])
    arrays = ", ".join(f"%s::{field.cast_db_type(connection)}[]" for field in fields)
    with connection.cursor() as cursor:
        cursor.execute(
            f"UPDATE {rows[0]._meta.db_table} AS old SET {changes} "
            f"FROM unnest({arrays}) AS new({_names(fields)}) WHERE old.id = new.id",
            _columns(rows, fields),
        )
