"""The parts that need the peak day, in an order that builds it once and leaves the machine to whatever is timed."""

from collections.abc import Collection
from contextlib import nullcontext
from datetime import date

from benchmarks import close, importing, notices, pages, rush
from benchmarks.moments import play
from benchmarks.results import Row
from rehearsal.throwaway import throwaway_server


def measure(parts: Collection[str], scale: float) -> list[Row]:
    rows: list[Row] = []
    with throwaway_server():
        peak = play(1, close.against_copy if "close" in parts else close.after_vacuum)
        # The 500 notices take minutes, and share them with the counting of queries and the large generator.
        with notices.issuing(peak) if "notices" in parts else nullcontext(list[Row]) as wait_for_notices:

            def close_alone(name: str, day: date) -> close.Close:
                wait_for_notices()
                return close.after_vacuum(name, day)

            seen = pages.survey(peak) if "pages" in parts or "queries" in parts else []
            if "close" in parts or "queries" in parts:
                tenth = play(0.1, close.after_vacuum)
            if "queries" in parts:
                rows += pages.measure_queries(pages.survey(tenth), seen)
            if "close" in parts:
                rows += close.compare(tenth.closes, peak.closes)
            if "close" in parts and scale > 1:
                rows += close.compare_scales(peak.closes, play(scale, close_alone, keep=False).closes, scale)
            rows += wait_for_notices()
        rows += notices.measure(peak) if "notices" in parts else []
        rows += importing.measure(peak) if "import" in parts else []
        rows += rush.measure(peak) if "rush" in parts else []
        rows += pages.measure_times(peak, seen) if "pages" in parts else []
    return rows
