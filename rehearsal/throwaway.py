"""A database and a data folder that last for one command."""

import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from django.core.management import call_command
from django.db import connections
from django.db.utils import ConnectionHandler
from django.test import override_settings

from portal.postgres.base import server


@contextmanager
def throwaway_database() -> Iterator[None]:
    """The configured database is never opened, and no email leaves."""
    folder = Path(tempfile.mkdtemp(prefix="jiaoge-"))
    configured = connections["default"]
    embedded = ConnectionHandler(
        {"default": {"ENGINE": "portal.postgres", "NAME": "postgres", "USER": "postgres"}}
    )
    connections["default"] = embedded["default"]
    try:
        with override_settings(DATA_DIR=folder, EMAIL_BACKEND="django.core.mail.backends.dummy.EmailBackend"):
            call_command("migrate", verbosity=0)
            yield
    finally:
        connections["default"].close()
        connections["default"] = configured
        server(folder).cleanup()
        shutil.rmtree(folder)
