"""What production refuses to start with. `check --deploy` reports the same."""

import os
from collections.abc import Callable, Iterator
from typing import Any

from django.conf import settings
from django.core import checks
from django.db import DatabaseError, connection
from django.db.migrations.executor import MigrationExecutor

from portal.core import clock


def is_migrated() -> bool:
    executor = MigrationExecutor(connection)
    return not executor.migration_plan(executor.loader.graph.leaf_nodes())


# Each gives what it finds wrong in a migrated database. The rehearsal app adds the demo's users.
DATABASE_CHECKS: list[Callable[[], Iterator[tuple[str, str]]]] = []


def _problems() -> Iterator[tuple[str, str]]:
    if settings.DEBUG:
        yield "Debug pages are on.", "Unset JIAOGE_DEBUG."
    if not settings.SITE_URL.startswith("https://"):
        yield "The site's address is not https.", "Set JIAOGE_SITE_URL to the address of the TLS proxy."
    try:
        if not is_migrated():
            yield "The database is not migrated.", "Run: jiaoge migrate"
            return
    except DatabaseError as error:
        yield f"The database cannot be reached: {str(error).splitlines()[0]}", "Check DATABASE_URL."
        return
    if clock.rehearsal():
        yield "This database has a rehearsal clock.", "A rehearsal stays one. Start from an empty database."
    for check in DATABASE_CHECKS:
        yield from check()


@checks.register("production", deploy=True)
def fit_for_production(**_: Any) -> list[checks.CheckMessage]:
    if not settings.PRODUCTION:
        return [checks.Warning("This is not production.", "Set JIAOGE_PRODUCTION=1.", id="jiaoge.W001")]
    found: list[checks.CheckMessage] = [checks.Error(*problem, id="jiaoge.E001") for problem in _problems()]
    if not os.environ.get("EMAIL_URL"):
        found.append(checks.Warning("Reminders and alerts go to files.", "Set EMAIL_URL.", id="jiaoge.W002"))
    return found


def require_fit(**_: Any) -> None:
    """Exit if production is unsafe to start. Celery would log any other exception and carry on."""
    if not settings.PRODUCTION:
        return
    try:
        problems = [f"  {problem} {cure}" for problem, cure in _problems()]
    finally:
        # The caller may fork.
        connection.close()
    if problems:
        raise SystemExit("\n".join(["Jiaoge will not start in production:", *problems]))
