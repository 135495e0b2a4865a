"""Reading a scenario file (docs/operators/rehearsals.md)."""

from collections.abc import Collection, Iterator
from contextlib import contextmanager, suppress
from datetime import date, datetime, timedelta
from pathlib import Path

from portal.management.offline import read_bytes
from rehearsal import yaml_values
from rulebook.errors import Refusal
from rulebook.fields import Fields
from rulebook.text import Text

FORMAT = 1
MAX_STEPS = 10_000
MAX_DAYS = 1830
# A contract's code gives its year in two digits.
YEARS = range(2000, 2100)
_STEP_KEYS = ("at", "user", "post", "get", "data", "file", "scan", "as", "refused")
_SECTIONS = (
    "format",
    "title",
    "exchange",
    "start",
    "end",
    "members",
    "clients",
    "warehouses",
    "sites",
    "agencies",
    "places",
    "brands",
    "standards",
    "users",
    "settings",
    "contracts",
    "receipts",
    "positions",
    "quotes",
    "steps",
)


def only(fields: Fields, names: Collection[str]) -> Fields:
    """Refuse any key but these, so that a misspelt one is not passed over in silence."""
    for name in (name for name in fields.data if name not in names):
        raise Refusal(
            Text(
                "{where} has no key “{name}”. Use: {known}.",
                where=fields.path or "YAML",
                name=name[:60],
                known=", ".join(names),
            )
        )
    return fields


def refusal_at(where: str, problems: Text | str, article: str = "") -> Refusal:
    return Refusal(Text("{where}: {problems}", where=where, problems=problems), article=article)


@contextmanager
def located(where: str) -> Iterator[None]:
    """Make a refusal name its place in the file, unless it does already."""
    try:
        yield
    except Refusal as refusal:
        if str(refusal).startswith(where):
            raise
        raise refusal_at(where, refusal.text, refusal.article) from None
    except Exception as error:
        error.add_note(where)
        raise


def require_usual_year(day: date) -> None:
    if day.year not in YEARS:
        raise Refusal(
            Text(
                "The year must be from {first} to {last}, not {year}.",
                first=str(YEARS[0]),
                last=str(YEARS[-1]),
                year=str(day.year),
            )
        )


def require_within_span(moment: datetime, start: datetime) -> None:
    require_usual_year(moment)
    if moment - start > timedelta(days=MAX_DAYS):
        raise Refusal(
            Text(
                "A scenario may last at most {limit} days, and {time} is {days} days after its start.",
                limit=MAX_DAYS,
                time=moment,
                days=(moment - start).days,
            )
        )


def read_file(path: Path) -> bytes:
    """Read an ordinary file. A device or a pipe is refused, because it might never end."""
    with suppress(OSError):
        if path.exists() and not path.is_file():
            raise Refusal(Text("{file} is not an ordinary file.", file=path))
    return read_bytes(str(path))


def read_scenario(path: Path) -> Fields:
    """Read a scenario and check its keys, length and times, before any of it is played."""
    with suppress(OSError):
        if path.stat().st_size > yaml_values.MAX_BYTES:
            raise Refusal(
                Text(
                    "{file} is larger than {limit} MB. Put long tables in files of their own.",
                    file=path,
                    limit=yaml_values.MAX_BYTES // 2**20,
                )
            )
    scenario = Fields(yaml_values.load(read_file(path), str(path)) or {})
    if scenario.whole("format", FORMAT) > FORMAT:
        raise Refusal(Text("This file was written by a later version of Jiaoge."))
    start = scenario.moment("start")
    steps = only(scenario, _SECTIONS).rows("steps", [])
    if len(steps) > MAX_STEPS:
        raise Refusal(
            Text(
                "A scenario may have at most {limit} steps, and this has {count}.",
                limit=MAX_STEPS,
                count=len(steps),
            )
        )
    times = [(scenario, "start"), (scenario, "end"), *((only(step, _STEP_KEYS), "at") for step in steps)]
    for row, name in times:
        if row.has(name):
            with located(f"{row.path}.{name}".lstrip(".")):
                require_within_span(row.moment(name), start)
    return scenario
