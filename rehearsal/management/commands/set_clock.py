from datetime import datetime
from typing import Any

from django.core.management.base import BaseCommand, CommandError, CommandParser

from portal.core import clock, steps
from portal.management.live import plain_errors
from rehearsal.scenario import YEARS
from rulebook.calendar import BEIJING, FIRST_YEAR
from rulebook.errors import Refusal


class Command(BaseCommand):
    help = (
        "Make an empty database a rehearsal that starts at TIME, or move a rehearsal's clock forward to it. "
        "The command runs no step: beat and the worker find what has fallen due."
    )

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("time", help='Beijing time, such as "2027-02-22 09:00"')

    def handle(self, *args: Any, time: str, **options: Any) -> None:
        try:
            moment = datetime.strptime(time.replace("T", " "), "%Y-%m-%d %H:%M").replace(tzinfo=BEIJING)
        except ValueError:
            raise CommandError(f'{time} is not a time. Write it like "2027-02-22 09:00".') from None
        if not FIRST_YEAR < moment.year <= YEARS[-1]:
            raise CommandError(f"A rehearsal runs in the years {FIRST_YEAR + 1} to {YEARS[-1]}.")
        try:
            with plain_errors():
                steps.set_clock(moment)
        except Refusal as refusal:
            raise CommandError(str(refusal)) from None
        self.stdout.write(f"Rehearsal time: {clock.now():%Y-%m-%d %H:%M}.")
