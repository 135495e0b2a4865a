import os
import signal
import socket
import time
from contextlib import suppress
from functools import partial
from http.client import HTTPConnection
from typing import Any

from django.conf import settings
from django.core.management import call_command
from django.core.management.base import BaseCommand, CommandError, CommandParser
from django.db import connection, transaction

from portal.core import clock
from portal.management.live import plain_errors
from portal.management.offline import table
from portal.models import User
from rehearsal import processes
from rehearsal.demo import PASSWORD, SCENARIO
from rehearsal.player import play
from rulebook.errors import Refusal


class Command(BaseCommand):
    help = "Start the demo: PostgreSQL, the web server, a Celery worker and beat. Ctrl-C stops all of it."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--port", type=int, default=os.environ.get("PORT") or 8000)

    def handle(self, *args: Any, port: int, **options: Any) -> None:
        if settings.PRODUCTION:
            raise CommandError(
                "The demo does not run in production. Unset JIAOGE_PRODUCTION and JIAOGE_SITE_URL."
            )
        _require_free(port)
        for stop in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
            signal.signal(stop, _interrupt)
        try:
            with suppress(KeyboardInterrupt), plain_errors(), processes.database_stopped_if_killed():
                self._prepare()
                self._serve(port)
        finally:
            connection.close()

    def _prepare(self) -> None:
        call_command("migrate", verbosity=0)
        if clock.rehearsal():
            return
        self.stdout.write("Loading the demo…")
        try:
            with transaction.atomic():
                play(SCENARIO, password=PASSWORD)
        except Refusal as refusal:
            raise CommandError(str(refusal)) from None

    def _serve(self, port: int) -> None:
        address = f"http://127.0.0.1:{port}"
        commands = {"web server": processes.web(port), "worker": processes.WORKER, "beat": processes.BEAT}
        with processes.supervised(*commands.values(), env={"JIAOGE_SITE_URL": address}) as children:
            announced = False
            while True:
                for name, child in zip(commands, children, strict=True):
                    child.keep_up(partial(self._tell_of_death, name))
                if not announced and _answers(port):
                    announced = True
                    self._announce(address)
                time.sleep(0.3)

    def _tell_of_death(self, name: str, code: int) -> None:
        # The output may be a file on a full disk.
        with suppress(OSError):
            self.stderr.write(f"The {name} stopped with exit code {code}, and is being started again.")

    def _announce(self, address: str) -> None:
        users = table(
            (user.username, user.get_role_display(), user.party) for user in User.objects.order_by("pk")[:20]
        )
        self.stdout.write(
            f"\nJiaoge is running at {address}\nRehearsal time: {clock.now():%Y-%m-%d %H:%M}. Data: "
            f"{settings.DATA_DIR}\n\n"
            f"Sign in with the password {PASSWORD} as:\n{users}\n\nCtrl-C stops everything."
        )
        self.stdout.flush()


def _interrupt(*_: Any) -> None:
    # A second signal must not cut short the stopping of the others.
    for stop in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        signal.signal(stop, signal.SIG_IGN)
    raise KeyboardInterrupt


def _require_free(port: int) -> None:
    try:
        socket.create_server(("127.0.0.1", port)).close()
    except (OSError, OverflowError) as error:
        raise CommandError(f"Port {port} cannot be used ({error}). Choose another with PORT.") from None


def _answers(port: int) -> bool:
    request = HTTPConnection("127.0.0.1", port, timeout=5)
    try:
        request.request("GET", "/healthz")
        # With a files folder that is full it runs too, and the home page says so.
        return request.getresponse().status in (200, 503)
    except OSError:
        return False
    finally:
        request.close()
