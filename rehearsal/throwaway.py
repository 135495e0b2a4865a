"""Databases and a data folder that last for one command."""

import secrets
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from django.db import connection, connections
from django.db.utils import ConnectionHandler
from django.test import override_settings

from portal.db.postgres.server import server
from rehearsal.migrating import migrate_throwaway


def forgo_durability() -> None:
    """Stop the server from waiting for the disk. Only for one whose data nobody needs after a crash."""
    with connection.cursor() as cursor:
        for setting in ("fsync", "full_page_writes", "synchronous_commit"):
            cursor.execute(f"ALTER SYSTEM SET {setting} = off")
        cursor.execute("SELECT pg_reload_conf()")


@contextmanager
def throwaway_server() -> Iterator[None]:
    """Switch to a temporary server and data folder. The configured database is not opened, and no email leaves."""
    folder = Path(tempfile.mkdtemp(prefix="jiaoge-"))
    configured = connections["default"]
    embedded = ConnectionHandler(
        {"default": {"ENGINE": "portal.db.postgres", "NAME": "postgres", "USER": "postgres"}}
    )
    connections["default"] = embedded["default"]
    try:
        with override_settings(
            DATA_DIR=folder,
            EMAIL_BACKEND="django.core.mail.backends.dummy.EmailBackend",
            PRODUCTION=False,
            SECURE_SSL_REDIRECT=False,
        ):
            forgo_durability()
            yield
    finally:
        connections["default"].close()
        connections["default"] = configured
        server(folder).release()
        shutil.rmtree(folder)


def _open(name: str) -> None:
    connection.close()
    connection.settings_dict["NAME"] = name


@contextmanager
def empty_database(template: str = "postgres") -> Iterator[None]:
    """Within `throwaway_server`, switch to a new copy of `template`. The default template is migrated only once."""
    if not connection.introspection.table_names():
        migrate_throwaway()
    name = f"scenario_{secrets.token_hex(8)}"
    with connection.cursor() as cursor:
        cursor.execute(f"CREATE DATABASE {name} TEMPLATE {template}")
    _open(name)
    try:
        yield
    finally:
        _open("postgres")
