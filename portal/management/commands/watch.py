import signal
import sys
import time
from typing import Any

from django.conf import settings
from django.core.management.base import BaseCommand, CommandParser

from portal.core import pulses
from portal.operations.watch import Watch


class Command(BaseCommand):
    help = "Email exchange staff when a close is late, beat is silent or the database is gone, and when that ends."
    requires_system_checks: Any = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--once", action="store_true", help="look once, and exit 1 if anything is wrong")

    def handle(self, *args: Any, once: bool, **options: Any) -> None:
        watch = Watch()
        if once:
            firing = watch.look()
            self.stdout.write("\n".join(str(alert.text) for alert in firing) or "ok")
            sys.exit(bool(firing))
        signal.signal(signal.SIGTERM, lambda *_: sys.exit())
        while True:
            pulses.touch_alive_file()
            # First, so that a beat which starts together with the watch has time for a tick.
            time.sleep(settings.SILENT_SECONDS / 6)
            watch.look()
