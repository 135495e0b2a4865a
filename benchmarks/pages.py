"""Every page against an empty one, and the queries of pages and API lists against a tenth of the rows."""

from collections import defaultdict
from dataclasses import dataclass
from math import ceil
from random import Random
from statistics import median
from time import perf_counter

from django.contrib.contenttypes.models import ContentType
from django.db import connection
from django.test import Client
from django.test.utils import CaptureQueriesContext

from benchmarks import visits
from benchmarks.moments import MOMENTS, Played
from benchmarks.results import Row
from benchmarks.visits import Visit
from delivery.core import offers
from portal.web import garbage

SLOWEST_LIMIT = 8
MEDIAN_LIMIT = 3
WORST_SHOWN = 12
ROUNDS = 20
# The search page before anything is typed: the frame, and nothing else. No signed-in page is cheaper.
EMPTY = Visit(visits.MEMBER, "the empty page", "/search/")
_PAGES_BETWEEN_BASELINES = 5


@dataclass(frozen=True)
class Seen:
    visit: Visit
    moment: str
    queries: int
    size: int
    # An empty list does not ask for its rows, so its queries compare with nothing.
    empty_list: bool


def _seconds_for(browsers: dict[str, Client], visit: Visit) -> float:
    # A preview is timed as its first view, which runs the matcher.
    offers.kept_match.cache_clear()
    started = perf_counter()
    if (status := browsers[visit.role].get(visit.url).status_code) != 200:
        raise RuntimeError(f"{visit.url} answered the {visit.role} with {status}.")
    return perf_counter() - started


def survey(played: Played) -> list[Seen]:
    """Ask for everything once at each moment, and keep what is a page or an API list."""
    seen = []
    for moment in MOMENTS:
        with played.at(moment):
            # Or the first survey alone would pay for the admin's look-ups.
            ContentType.objects.clear_cache()
            people = visits.users()
            browsers = {role: visits.browser(user) for role, user in people.items()}
            for visit in visits.candidates(people):
                with CaptureQueriesContext(connection) as queries:
                    response = browsers[visit.role].get(visit.url)
                wanted = "application/json" if visit.is_api else "text/html"
                if response.status_code == 200 and response["Content-Type"].startswith(wanted):
                    size = 0 if response.streaming else len(response.content)
                    table = (getattr(response, "context_data", None) or {}).get("table")
                    empty_list = bool(table and not table.page.paginator.count)
                    seen.append(Seen(visit, moment, len(queries), size, empty_list))
                connection.queries_log.clear()
    return seen


def _fullest(seen: list[Seen]) -> dict[tuple[str, str], Seen]:
    """Pick for each page the moment at which it is longest, or the last such moment."""
    return {(one.visit.role, one.visit.label): one for one in sorted(seen, key=lambda one: one.size)}


def measure_queries(tenth: list[Seen], peak: list[Seen]) -> list[Row]:
    def most(seen: list[Seen]) -> dict[tuple[str, str], int]:
        return {
            (one.visit.role, one.visit.label): one.queries
            for one in sorted(seen, key=lambda one: one.queries)
            if not one.empty_list
        }

    few = most(tenth)
    many = most(peak)
    compared = sorted(few.keys() & many.keys())
    more = [key for key in compared if many[key] > few[key]]
    what = "Pages and API lists with more queries than with a tenth of the rows"
    return [
        Row(what, f"{len(more)} of {len(compared)}", "none", not more),
        *(
            Row(f"  {label}, {role}", f"{many[role, label]} against {few[role, label]}")
            for role, label in more
        ),
        *(
            Row(f"  {label}, {role}", "not filled at a tenth")
            for role, label in sorted(many.keys() - few.keys())
        ),
    ]


def _time(peak: Played, pages: list[Seen]) -> dict[Visit, list[float]]:
    """Time the pages and the empty page in shuffled rounds, so that a slow spell falls on all alike."""
    timings = defaultdict(list)
    shuffler = Random(1)
    garbage.for_requests()
    for moment in MOMENTS:
        due = [one.visit for one in pages if one.moment == moment]
        due += [EMPTY] * ceil(len(due) / _PAGES_BETWEEN_BASELINES)
        with peak.at(moment):
            browsers = {role: visits.browser(user) for role, user in visits.users().items()}
            for visit in due:
                _seconds_for(browsers, visit)
            for _ in range(ROUNDS):
                for visit in shuffler.sample(due, len(due)):
                    timings[visit].append(_seconds_for(browsers, visit))
    return timings


def measure_times(peak: Played, seen: list[Seen]) -> list[Row]:
    """Hold the median of each page outside the admin against that of the empty page."""
    pages = [one for one in _fullest(seen).values() if not one.visit.url.startswith(("/api/", "/admin/"))]
    medians = {visit: median(seconds) for visit, seconds in _time(peak, pages).items()}
    empty = medians.pop(EMPTY)
    slowest = sorted(medians.items(), key=lambda one: -one[1])
    over = sum(seconds > SLOWEST_LIMIT * empty for seconds in medians.values())
    middle = median(medians.values())

    def shown(seconds: float) -> str:
        return f"{seconds / empty:.1f}x ({seconds * 1000:.1f} ms)"

    return [
        Row(
            f"The slowest page, against the empty page's {empty * 1000:.1f} ms",
            f"{shown(slowest[0][1])}; {over} of {len(slowest)} over",
            f"at most {SLOWEST_LIMIT}x",
            not over,
        ),
        *(
            Row(f"  {visit.label}, {visit.role}", shown(one))
            for visit, one in slowest[: max(over, WORST_SHOWN)]
        ),
        Row("The median page", shown(middle), f"at most {MEDIAN_LIMIT}x", middle <= MEDIAN_LIMIT * empty),
    ]
