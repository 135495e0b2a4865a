"""Setting a scene once. Hundreds of tests begin with the same requests, and rows are quicker put back than made."""

import re
from copy import deepcopy
from functools import wraps
from hashlib import sha256
from typing import NamedTuple

from django.db import connection

from portal.files import storage

SEQUENCES = "pg_class WHERE relkind = 'S' AND relname !~ '^(auth|django)_'"
# Only the exchanges are there before a test begins.
_WRITTEN = """
    SELECT relname FROM pg_class WHERE relkind = 'r' AND relnamespace = 'public'::regnamespace
    AND (pg_stat_get_xact_tuples_inserted(oid) > 0 OR relname = 'portal_party')
"""
# A trigger stamps rows with the time at which the transaction began. PostgreSQL reads "now" back as just that.
_ROWS = "SELECT '{table}', replace(array(SELECT t FROM {table} t ORDER BY t)::text, now()::text, 'now')"


class Scene(NamedTuple):
    """What a call left: the SQL that puts its rows back, its files, the world's attributes, and its result."""

    sql: str
    files: list[bytes]
    attributes: dict
    result: object


_scenes: dict[bytes, Scene] = {}
_THE_WORLD = "the world itself"
# While any of these holds, a step is really taken. tests/conftest.py adds one for each test.
objections = [
    lambda: not connection.in_atomic_block,
    lambda: connection.execute_wrappers or connection.queries_logged,
]


def _state():
    """The rows of each table that this transaction has written to, and the last value of each sequence in use."""
    with connection.cursor() as cursor:
        cursor.execute(_WRITTEN)
        reads = [_ROWS.format(table=name) for (name,) in cursor]
        cursor.execute(" UNION ALL ".join(reads) or "SELECT WHERE false")
        tables = {name: rows for name, rows in sorted(cursor) if rows != "{}"}
        cursor.execute(f"SELECT oid, pg_sequence_last_value(oid) FROM {SEQUENCES} ORDER BY oid")
        return tables, {oid: last for oid, last in cursor if last}


def _changes(before, after):
    """The SQL that leads from one state to the other, and the stored files that its rows name."""
    emptied = dict.fromkeys(before[0], "{}")
    changed = {table: rows for table, rows in (emptied | after[0]).items() if rows != before[0].get(table)}
    # No trigger fires for a replica, so rows may come in any order, also into tables that refuse changes.
    statements = ["SET LOCAL session_replication_role = replica"]
    for table, rows in changed.items():
        quoted = connection.ops.compose_sql("%s", [rows])
        statements += [
            f"DELETE FROM {table}",
            f"INSERT INTO {table} SELECT * FROM unnest({quoted}::{table}[])",
        ]
    statements.append("SET LOCAL session_replication_role = DEFAULT")
    statements += [
        f"SELECT setval({oid}, {last})" for oid, last in after[1].items() if last != before[1].get(oid)
    ]
    digests = set(re.findall("[0-9a-f]{64}", "".join(changed.values())))
    return ";".join(statements), list(filter(None, map(storage.intact_content, digests)))


def remembered(step):
    """For a step of a world that many tests take. It really runs once for each state that it starts from.

    A later call, with the same arguments and the same rows in every table, gets the rows that the first one left.
    So its only effects must be on the database, the stored files and the world's attributes. A test that
    alters the code or the schema by other means than `monkeypatch` must add to `objections`.
    """

    @wraps(step)
    def take(world, *args, **options):
        if any(holds() for holds in objections):
            return step(world, *args, **options)
        before = _state()
        call = step.__module__, step.__qualname__, type(world).__qualname__, vars(world), args, options
        key = sha256(repr([call, before]).encode()).digest()
        if key not in _scenes:
            result = step(world, *args, **options)
            kept = deepcopy([vars(world), _THE_WORLD if result is world else result])
            _scenes[key] = Scene(*_changes(before, _state()), *kept)
            return result
        scene = _scenes[key]
        with connection.cursor() as cursor:
            cursor.execute(scene.sql)
        for content in scene.files:
            storage.store(content)
        vars(world).update(deepcopy(scene.attributes))
        return world if scene.result is _THE_WORLD else deepcopy(scene.result)

    return take
