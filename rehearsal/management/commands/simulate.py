import logging
import traceback
from typing import Any

from django.core.management.base import BaseCommand, CommandError, CommandParser

from rehearsal.simulation.calls import Failure
from rehearsal.simulation.run import simulate
from rehearsal.throwaway import empty_database, throwaway_server

DAYS_IN_A_MONTH = 30
# The holidays are known for all of these months.
MAX_MONTHS = 16


class Command(BaseCommand):
    help = (
        "Play months of random, often wrong, business in a throwaway database, with the audit after each day."
    )
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("seeds", nargs="+", type=int, metavar="SEED")
        parser.add_argument("--months", type=int, default=3, help="for each seed (default: 3)")
        parser.add_argument("--trace", action="store_true", help="print every request and its answer")

    def handle(self, *args: Any, seeds: list[int], months: int, trace: bool, **options: Any) -> None:
        if not 1 <= months <= MAX_MONTHS:
            raise CommandError(f"Give from 1 to {MAX_MONTHS} months.")
        # Django warns of every refused request.
        logging.getLogger("django.request").setLevel(logging.ERROR)
        with throwaway_server():
            failed = [seed for seed in seeds if not self._passes(seed, months, trace)]
        if failed:
            raise CommandError(f"Failed seeds: {' '.join(map(str, failed))}")

    def _passes(self, seed: int, months: int, trace: bool) -> bool:
        self.stdout.write(f"Seed {seed}")
        with empty_database():
            try:
                reached = simulate(seed, months * DAYS_IN_A_MONTH, trace=self.stdout.write if trace else None)
            except Failure:
                self.stderr.write(traceback.format_exc())
                return False
        self.stdout.write(f"{reached}\n\n")
        return True
