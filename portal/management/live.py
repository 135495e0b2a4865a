"""For commands that work on the live database."""

from collections.abc import Iterator
from contextlib import contextmanager

from django.core.exceptions import ImproperlyConfigured
from django.core.management.base import CommandError
from django.db import OperationalError

from portal.db.postgres.dumps import DumpError
from portal.faults import Unavailable
from portal.operations.backups import BackupError


@contextmanager
def plain_errors() -> Iterator[None]:
    """Report the errors that an operator can mend without a traceback."""
    try:
        yield
    except (BackupError, DumpError, Unavailable, ImproperlyConfigured, OperationalError, OSError) as error:
        raise CommandError(str(error).strip()) from None
