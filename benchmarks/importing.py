"""A file of 50,000 positions, previewed and then loaded, against csv.reader and COPY into the same table."""

import csv
import io
from datetime import date
from statistics import median
from time import perf_counter

from django.db import connection, transaction

from benchmarks import peak_day
from benchmarks.moments import MORNING, Played
from benchmarks.results import Row, against
from portal.models import Book, Position, User

ROWS = 50_000
# Trading days with no positions yet: one for the portal and one for the baseline, in each round.
_DAYS = [(date(2025, 5, ours), date(2025, 5, bare)) for ours, bare in ((21, 22), (23, 26), (27, 28))]


def _file() -> bytes:
    rows = Position.objects.order_by("pk").values_list("account", "book__contract", "side", "lots", "opened")
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(["code", "contract", "side", "lots", "opened"])
    # The last close has taken some rows down to nothing.
    writer.writerows(
        (code, contract, side, lots or 1, day) for code, contract, side, lots, day in rows[:ROWS]
    )
    return text.getvalue().encode()


def _copy(content: bytes, books: dict[str, int]) -> None:
    rows = csv.reader(io.StringIO(content.decode(), newline=""))
    next(rows)
    statement = f"COPY {Position._meta.db_table} (account_id, book_id, side, lots, opened) FROM STDIN"
    with transaction.atomic(), connection.cursor() as cursor, cursor.copy(statement) as copy:
        for code, contract, side, lots, opened in rows:
            copy.write_row((code, books[contract], side, lots, opened))


def measure(peak: Played) -> list[Row]:
    ours = []
    bare = []
    with peak.at(MORNING):
        content = _file()
        staff = User.objects.get(party="DCE")
        contracts = set(Book.objects.values_list("contract", flat=True))
        for our_day, bare_day in _DAYS:
            books = {code: Book.objects.create(contract_id=code, day=bare_day).pk for code in contracts}
            started = perf_counter()
            peak_day.load_file(staff, "positions", content, "positions.csv", our_day, preview=True)
            between = perf_counter()
            _copy(content, books)
            ours.append(between - started)
            bare.append(perf_counter() - between)
            for day in (our_day, bare_day):
                if (loaded := Position.objects.filter(book__day=day).count()) != ROWS:
                    raise RuntimeError(f"{loaded} of {ROWS} positions were loaded for {day}.")
    return [
        against(f"Importing {ROWS:,} positions, against csv.reader and COPY", median(ours), median(bare), 10)
    ]
