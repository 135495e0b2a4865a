"""The web server, the Celery worker and beat, as processes on this machine."""

import os
import subprocess
import sys
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

from django.conf import settings
from django.db import connection

_CELERY = ["celery", "--app", "portal.celery", "--quiet"]
WORKER = [
    *_CELERY,
    "worker",
    "--concurrency",
    "2",
    "--without-gossip",
    "--without-mingle",
    "--without-heartbeat",
]
BEAT = [*_CELERY, "beat"]


def web(port: int) -> list[str]:
    address = ["--host", "127.0.0.1", "--port", str(port)]
    limits = ["--blocking-threads", "4", "--workers-kill-timeout", "3", "--log-level", "warning"]
    return ["granian", "--interface", "wsgi", *address, *limits, "portal.wsgi:application"]


def _environment() -> dict[str, str]:
    """Children reach the embedded database as any other server, so that only this process stops it."""
    root = str(Path(__file__).resolve().parent.parent)
    environment = {
        **os.environ,
        "JIAOGE_DATA": str(settings.DATA_DIR),
        "PYTHONPATH": root,
        "DJANGO_SETTINGS_MODULE": "portal.settings",
        # This process has run Django's checks, for which the worker and beat would each import every page.
        "CELERY_SKIP_CHECKS": "1",
    }
    # Celery would warn at every start that it runs as root.
    environment["PYTHONWARNINGS"] = "ignore:You're running the worker with superuser"
    if connection.settings_dict["ENGINE"] == "portal.postgres":
        params = connection.get_connection_params()
        environment |= {
            "DATABASE_URL": f"postgres://postgres@/{params['dbname']}",
            "PGHOST": params["host"],
            "PGPORT": str(params["port"]),
        }
    return environment


@contextmanager
def running(
    *commands: list[str], env: Mapping[str, str] | None = None
) -> Iterator[list["subprocess.Popen[bytes]"]]:
    environment, processes = {**_environment(), **(env or {})}, []
    try:
        for command in commands:
            processes.append(
                subprocess.Popen([sys.executable, "-m", *command], env=environment, stdin=subprocess.DEVNULL)
            )
        yield processes
    finally:
        for process in processes:
            process.terminate()
        for process in processes:
            try:
                process.wait(15)
            except subprocess.TimeoutExpired:
                process.kill()
