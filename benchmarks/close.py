"""The close against writing the same rows to the same tables with COPY."""

import resource
import sys
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import date, time
from io import BytesIO
from time import perf_counter
from typing import Any

from django.apps import apps
from django.db import connection, transaction

from benchmarks import peak_day
from benchmarks.peak_day import PeakDay
from delivery.models import Delivery
from portal import clock, integrity
from portal.models import Position, Step
from portal.services import steps
from rehearsal.throwaway import empty_database, throwaway_server
from rulebook.calendar import at

Row = tuple[str, str, str, bool]


@dataclass
class Close:
    name: str
    seconds: float
    queries: int
    rows: int = 0
    copy_seconds: float = 0


def run_close(name: str, day: date) -> Close:
    queries = 0

    def count(execute: Callable[..., Any], *args: Any) -> Any:
        nonlocal queries
        queries += 1
        return execute(*args)

    clock.move_to(at(day, time(15)))
    started = perf_counter()
    with connection.execute_wrapper(count):
        steps.run_due()
    seconds = perf_counter() - started
    if unfinished := list(
        Step.objects.filter(day=day, due_at__lte=clock.now())
        .exclude(state=Step.State.DONE)
        .values_list("report", flat=True)
    ):
        raise RuntimeError(f"The close of {day} did not finish: {unfinished}")
    return Close(name, seconds, queries)


def play(scale: float, measure: Callable[[str, date], Close] = run_close) -> Iterator[Close]:
    """The three closes that do the work of a delivery."""
    peak = PeakDay(scale)
    yield measure("last close", peak_day.LAST_TRADING_DAY)
    peak.hand_in_receipts()
    peak.declare_and_file_intents()
    yield measure("matching close", peak_day.MATCHING_DAY)
    peak.move_to(peak_day.HANDOVER_DAY, time(14))
    yield measure("handover close", peak_day.HANDOVER_DAY)


def _against_copy(name: str, day: date) -> Close:
    """Run a close, take out every row that it inserted or changed, and time COPY putting them back."""
    with connection.cursor() as cursor:
        cursor.execute("VACUUM ANALYZE")
        cursor.execute("SELECT txid_current()")
        written = f"xmin::text::bigint > {cursor.fetchone()[0]}"
        close = run_close(name, day)
        dumps = {model._meta.db_table: BytesIO() for model in apps.get_models()}
        with transaction.atomic():
            cursor.execute("SET LOCAL session_replication_role = replica")
            for table, dump in dumps.items():
                with cursor.copy(f"COPY (DELETE FROM {table} WHERE {written} RETURNING *) TO STDOUT") as copy:
                    dump.writelines(copy)
                close.rows += dump.getvalue().count(b"\n")
        cursor.execute("VACUUM")
        started = perf_counter()
        with transaction.atomic():
            # The emptied tables would tempt the planner into scans that slow the baseline and flatter us.
            cursor.execute("SET LOCAL enable_seqscan = off")
            cursor.execute("DISCARD PLANS")
            for table, dump in dumps.items():
                if dump.tell():
                    with cursor.copy(f"COPY {table} FROM STDIN") as copy:
                        copy.write(dump.getbuffer())
        close.copy_seconds = perf_counter() - started
    return close


def _at_scale(scale: float) -> list[Close]:
    with throwaway_server(), empty_database():
        closes = list(play(scale, _against_copy))
        if problems := integrity.problems():
            raise RuntimeError(f"The audit failed at scale {scale}: {problems[:5]}")
        print(
            f"Scale {scale:g}: {Position.objects.count():,} position rows, {Delivery.objects.count():,} matches",
            flush=True,
        )
    return closes


def measure(scale: float) -> list[Row]:
    tenth, peak = _at_scale(0.1), _at_scale(1)
    rows: list[Row] = []
    for small, close in zip(tenth, peak, strict=True):
        ratio = close.seconds / close.copy_seconds
        measured = f"{ratio:.1f}x ({close.seconds:.2f} s, {close.rows:,} rows)"
        rows.append((f"The {close.name} against COPY", measured, "at most 10x", ratio <= 10))
        measured = f"{close.queries} against {small.queries}"
        rows.append(
            ("  its queries against a tenth of the rows", measured, "no more", close.queries <= small.queries)
        )
    if scale > 1:
        for close, large in zip(peak, _at_scale(scale), strict=True):
            ratio, limit = large.seconds / close.seconds, 1.2 * scale
            rows.append(
                (
                    f"The {close.name} at scale {scale:g}",
                    f"{ratio:.1f}x ({large.seconds:.1f} s)",
                    f"at most {limit:g}x",
                    ratio <= limit,
                )
            )
        megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // (
            2**20 if sys.platform == "darwin" else 2**10
        )
        rows.append(
            ("Peak memory, the generator's included", f"{megabytes} MB", "at most 1 GB", megabytes <= 1000)
        )
    return rows
