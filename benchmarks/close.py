"""The close against writing the same rows to the same tables with COPY."""

import resource
import sys
from collections.abc import Callable
from dataclasses import dataclass
from datetime import date, time
from io import BytesIO
from time import perf_counter
from typing import Any

from django.apps import apps
from django.db import connection, transaction

from benchmarks.results import Row, against
from portal.core import clock, steps
from portal.models import Step
from rulebook.calendar import at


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


def against_copy(name: str, day: date) -> Close:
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


def after_vacuum(name: str, day: date) -> Close:
    """Vacuum and then run a close, so that it starts as those of `against_copy` do."""
    with connection.cursor() as cursor:
        cursor.execute("VACUUM ANALYZE")
    return run_close(name, day)


def compare(tenth: list[Close], peak: list[Close]) -> list[Row]:
    rows = []
    for small, close in zip(tenth, peak, strict=True):
        what = f"The {close.name} of {close.rows:,} rows, against COPY"
        rows.append(against(what, close.seconds, close.copy_seconds, 10))
        measured = f"{close.queries} against {small.queries}"
        rows.append(
            Row(
                "  its queries against a tenth of the rows",
                measured,
                "no more",
                close.queries <= small.queries,
            )
        )
    return rows


def compare_scales(peak: list[Close], large: list[Close], scale: float) -> list[Row]:
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // (
        2**20 if sys.platform == "darwin" else 2**10
    )
    return [
        *(
            against(
                f"The {one.name} at scale {scale:g}, against scale 1", other.seconds, one.seconds, 1.2 * scale
            )
            for one, other in zip(peak, large, strict=True)
        ),
        Row("Peak memory, the generator's included", f"{megabytes} MB", "at most 1 GB", megabytes <= 1000),
    ]
