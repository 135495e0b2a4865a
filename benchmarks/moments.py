"""The peak day played once, with a copy of its database at each moment that a part wants to look at."""

from collections.abc import Callable
from contextlib import AbstractContextManager
from dataclasses import dataclass, field
from datetime import date, time, timedelta

from django.db import connection

from benchmarks import peak_day
from benchmarks.close import Close, run_close
from benchmarks.peak_day import PeakDay
from delivery.models import Delivery
from portal.core import integrity
from portal.models import Position
from rehearsal.throwaway import empty_database

# Before the declarations, before the matching close, before the handover close, and the morning after it.
MOMENTS = MORNING, FILED, MATCHED, SETTLED = "morning", "filed", "matched", "settled"


@dataclass
class Played:
    scale: float
    closes: list[Close] = field(default_factory=list)

    def _name(self, moment: str) -> str:
        return f"{moment}_{round(self.scale * 100)}"

    def keep(self, moment: str) -> None:
        with connection.cursor() as cursor:
            cursor.execute("VACUUM ANALYZE")
            cursor.execute(
                f"CREATE DATABASE {self._name(moment)} TEMPLATE {connection.settings_dict['NAME']}"
            )

    def at(self, moment: str) -> AbstractContextManager[None]:
        """Switch to a fresh copy of the database at that moment, so that no part sees what another wrote."""
        return empty_database(template=self._name(moment))


def play(scale: float, close: Callable[[str, date], Close] = run_close, *, keep: bool = True) -> Played:
    """Within `throwaway_server`, run the three closes of a delivery, and file the business between them."""
    played = Played(scale)
    reach = played.keep if keep else lambda moment: None
    with empty_database():
        peak = PeakDay(scale)
        played.closes.append(close("last close", peak_day.LAST_TRADING_DAY))
        peak.hand_in_receipts()
        peak.move_to(peak_day.MATCHING_DAY, time(9))
        reach(MORNING)
        peak.declare_and_file_intents()
        reach(FILED)
        played.closes.append(close("matching close", peak_day.MATCHING_DAY))
        peak.move_to(peak_day.HANDOVER_DAY, time(14))
        reach(MATCHED)
        played.closes.append(close("handover close", peak_day.HANDOVER_DAY))
        if keep:
            peak.move_to(peak_day.HANDOVER_DAY + timedelta(1), time(9))
            reach(SETTLED)
        if problems := integrity.problems():
            raise RuntimeError(f"The audit failed at scale {scale}: {problems[:5]}")
        print(
            f"Scale {scale:g}: {Position.objects.count():,} position rows, {Delivery.objects.count():,} matches",
            flush=True,
        )
    return played
