"""The web server, the Celery worker and beat, as processes on this machine."""

import os
import subprocess
import sys
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path

from django.conf import settings
from django.db import connection

# After a child has died soon after its start, the wait before the next try doubles up to this.
_LONGEST_WAIT_SECONDS = 30
_STOP_DATABASE = (
    "import pathlib, sys, time, portal.db.postgres.server as own; time.sleep(1); "
    "own.Server(pathlib.Path(sys.argv[1])).stop_if_unused()"
)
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
    limits = ["--workers-kill-timeout", "3", "--log-level", "warning"]
    return ["granian", "--interface", "asginl", *address, *limits, "portal.asgi:application"]


def _environment() -> dict[str, str]:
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
    if connection.settings_dict["ENGINE"] == "portal.db.postgres":
        environment["JIAOGE_DATABASE_NAME"] = connection.settings_dict["NAME"]
        environment.pop("DATABASE_URL", None)
    return environment


def _heir(*command: str) -> "subprocess.Popen[bytes]":
    """Start a process group whose leader runs the command once this process has ended, even by SIGKILL.

    It waits on a pipe that only this process holds open.
    """
    return subprocess.Popen(
        ["sh", "-c", 'trap "" HUP; read -r _; "$@"', "sh", *command],
        env=_environment(),
        stdin=subprocess.PIPE,
        process_group=0,
    )


@contextmanager
def database_stopped_if_killed() -> Iterator[None]:
    """Stop the embedded database if this process is killed. A process that ends in order stops it by itself."""
    with _heir(sys.executable, "-c", _STOP_DATABASE, str(settings.DATA_DIR)) as heir:
        try:
            yield
        finally:
            heir.kill()


class Child:
    """A command in a process group of its own. Nothing in that group outlives the command, or this process."""

    def __init__(self, command: list[str], env: Mapping[str, str] | None = None) -> None:
        self.command = command
        self._environment = {**_environment(), **(env or {})}
        self._wait_seconds = 0.0
        self._start_at: float | None = None
        self._start()

    def _start(self) -> None:
        self._heir = _heir("kill", "-KILL", "0")
        self._started_at = time.monotonic()
        self.process = subprocess.Popen(
            [sys.executable, "-m", *self.command],
            env=self._environment,
            stdin=subprocess.DEVNULL,
            process_group=self._heir.pid,
        )

    def kill(self) -> None:
        if self._heir.returncode is None:
            self._heir.communicate()
        self.process.kill()
        self.process.wait()

    def keep_up(self, tell: Callable[[int], None]) -> None:
        """If the command has died, pass its exit code to `tell` and start it again."""
        now = time.monotonic()
        if self._start_at is None and (code := self.process.poll()) is not None:
            self.kill()
            tell(code)
            if now - self._started_at > _LONGEST_WAIT_SECONDS:
                self._wait_seconds = 0
            self._start_at = now + self._wait_seconds
            self._wait_seconds = min(2 * self._wait_seconds or 1, _LONGEST_WAIT_SECONDS)
        if self._start_at is not None and now >= self._start_at:
            self._start_at = None
            self._start()


@contextmanager
def supervised(*commands: list[str], env: Mapping[str, str] | None = None) -> Iterator[list[Child]]:
    children: list[Child] = []
    try:
        children.extend(Child(command, env) for command in commands)
        yield children
    finally:
        for child in children:
            child.process.terminate()
        for child in children:
            with suppress(subprocess.TimeoutExpired):
                child.process.wait(15)
            child.kill()


@contextmanager
def running(
    *commands: list[str], env: Mapping[str, str] | None = None
) -> Iterator[list["subprocess.Popen[bytes]"]]:
    with supervised(*commands, env=env) as children:
        yield [child.process for child in children]
