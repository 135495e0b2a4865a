"""Positions and daily quotes. A file loads whole or not at all, and loading it twice changes nothing."""

import json
from collections import Counter, defaultdict
from collections.abc import Callable
from datetime import date
from hashlib import sha256
from typing import Any

from django.db import transaction

from portal import clock, db, files, storage
from portal.files import Problem, Reading, Row
from portal.models import Account, Book, Contract, Position, Quote, Upload, User
from portal.permissions import Permission, require
from portal.services import audit, hours
from rulebook.contracts import parse_contract
from rulebook.errors import Refusal
from rulebook.positions import LONG, SHORT
from rulebook.text import Text
from rulebook.working import to_fen

NEW, CHANGED, SAME = "new", "changed", "same"
Lines = list[dict[str, Any]]


class BadRows(Refusal):
    def __init__(self, problems: list[Problem]) -> None:
        super().__init__(Text("Nothing was loaded. Correct what is listed, and send the file again."))
        self.problems = sorted(problems, key=lambda problem: problem.row or 0)


@transaction.atomic
def check(
    *,
    by: User,
    kind: str,
    content: bytes,
    name: str = "",
    day: date | None = None,
    empty_contracts: tuple[str, ...] = (),
) -> Upload:
    """Check a file and keep it with a preview of what it would change. Content with no name is JSON rows."""
    require(by, Permission.LOAD_FILES)
    upload = Upload(
        exchange_id=by.party_id, kind=kind, day=day, name=name, user=by, empty_contracts=list(empty_contracts)
    )
    upload.preview = _process(upload, content, write=False)
    upload.sha256 = storage.store(content)
    upload.save()
    return upload


@transaction.atomic
def load(*, by: User, upload: Upload) -> Upload:
    require(by, Permission.LOAD_FILES, upload.exchange_id)
    db.lock(upload.exchange_id, shared=True)
    db.lock(f"{upload.exchange_id} files")
    upload.refresh_from_db()
    if not upload.loaded_at:
        upload.preview = _process(upload, storage.path_of(upload.sha256).read_bytes(), write=True)
        upload.loaded_at = clock.now()
        upload.save()
        audit.record(
            by,
            "loaded",
            upload.number,
            Text("Loaded {rows} rows from {file}", rows=upload.preview["rows"], file=upload.name or "API"),
        )
    return upload


def _process(upload: Upload, content: bytes, *, write: bool) -> dict[str, Any]:
    if upload.name:
        reading = files.read_file(upload.kind, content)
    else:
        records = json.loads(content)
        reading = (
            files.read_records(upload.kind, records)
            if records or not upload.empty_contracts
            else Reading([], [], [])
        )
    loader = _Positions if upload.kind == Upload.Kind.POSITIONS else _Quotes
    change = loader(upload, reading.rows)
    if problems := reading.errors + change.problems:
        raise BadRows(problems)
    if write:
        Contract.objects.bulk_create(
            [Contract.listed(line["contract"]) for line in change.lines], ignore_conflicts=True
        )
        change.write()
    return {
        "rows": len(reading.rows),
        "lines": change.lines,
        "skipped": [problem.message.to_json() for problem in reading.skipped],
    }


def _day_checker(exchange: str) -> Callable[[date], Text | None]:
    """A day's figures exist only after its close. A rehearsal may load them ahead."""
    moment, ahead = hours.current(exchange), clock.rehearsal()

    def objection(day: date) -> Text | None:
        if day >= moment.business_day and not ahead:
            return Text("The market has not closed on {day} yet.", day=day)
        try:
            return (
                None
                if moment.rulebook.calendar.is_trading_day(day)
                else Text("{day} is not a trading day.", day=day)
            )
        except Refusal as refusal:
            return refusal.text

    return objection


def _foreign(contract: str, exchange: str) -> Text | None:
    if parse_contract(contract).product.exchange == exchange:
        return None
    return Text("{contract} is not a contract of {exchange}.", contract=contract, exchange=exchange)


class _Positions:
    """A file gives the whole book of each contract that it names, and leaves the others alone."""

    def __init__(self, upload: Upload, rows: list[Row]) -> None:
        if not upload.day:
            raise Refusal(Text("Say which day's closing positions these are."), field="day")
        if objection := _day_checker(upload.exchange_id)(upload.day):
            raise Refusal(objection, field="day")
        self.day = upload.day
        self.problems: list[Problem] = []
        self.books = self._by_contract(rows)
        for contract in upload.empty_contracts:
            if self.books[contract]:
                raise Refusal(
                    Text("The file has positions in {contract}.", contract=contract), field="empty_contracts"
                )
        self.digests = {
            code: sha256(repr(sorted(held.items())).encode()).hexdigest() for code, held in self.books.items()
        }
        loaded = {book.contract_id: book for book in Book.objects.filter(day=self.day)}
        self.lines: Lines = [
            self._line(code, loaded.get(code), upload.exchange_id) for code in sorted(self.books)
        ]

    def _by_contract(self, rows: list[Row]) -> dict[str, Counter[tuple[str, str, date]]]:
        known = set(Account.objects.values_list("code", flat=True))
        books: dict[str, Counter[tuple[str, str, date]]] = defaultdict(Counter)
        for row in rows:
            code, opened = row.values["code"], row.values["opened"]
            if code not in known:
                self.problems.append(
                    Problem(
                        Text("There is no trading code {code}. Add it in the admin first.", code=code),
                        row.number,
                        "code",
                    )
                )
            if opened > self.day:
                self.problems.append(
                    Problem(
                        Text(
                            "{opened} is after the day of these positions, {day}.",
                            opened=opened,
                            day=self.day,
                        ),
                        row.number,
                        "opened",
                    )
                )
            books[row.values["contract"]][code, row.values["side"], opened] += row.values["lots"]
        return books

    def _line(self, contract: str, book: Book | None, exchange: str) -> dict[str, Any]:
        effect = NEW if not book else SAME if book.sha256 == self.digests[contract] else CHANGED
        if book and book.used and effect == CHANGED:
            self.problems.append(
                Problem(
                    Text(
                        "The positions of {contract} on {day} have been used by a close and cannot change.",
                        contract=contract,
                        day=self.day,
                    )
                )
            )
        if objection := _foreign(contract, exchange):
            self.problems.append(Problem(objection))
        lots = {
            side: sum(n for key, n in self.books[contract].items() if key[1] == side)
            for side in (LONG, SHORT)
        }
        return {"contract": contract, "day": str(self.day), **lots, "effect": effect}

    def write(self) -> None:
        codes = [line["contract"] for line in self.lines if line["effect"] != SAME]
        Book.objects.filter(day=self.day, contract__in=codes).delete()
        books = Book.objects.bulk_create(
            Book(contract_id=code, day=self.day, sha256=self.digests[code]) for code in codes
        )
        rows = ((book.pk, *key, lots) for book in books for key, lots in self.books[book.contract_id].items())
        db.copy_rows(Position, ["book", "account", "side", "opened", "lots"], rows)


class _Quotes:
    def __init__(self, upload: Upload, rows: list[Row]) -> None:
        self.problems: list[Problem] = []
        self.lines: Lines = []
        self.changed: list[Quote] = []
        check_day = _day_checker(upload.exchange_id)
        loaded = {
            (q.contract_id, q.day): q
            for q in Quote.objects.filter(day__in={row.values["date"] for row in rows})
        }
        for row in {(row.values["contract"], row.values["date"]): row for row in rows}.values():
            values = row.values
            for column, objection in (
                ("date", check_day(values["date"])),
                ("contract", _foreign(values["contract"], upload.exchange_id)),
            ):
                if objection:
                    self.problems.append(Problem(objection, row.number, column))
            quote = Quote(
                contract_id=values["contract"],
                day=values["date"],
                settle=values["settle"],
                volume_lots=values["volume"],
                turnover=to_fen(values["turnover"]),
            )
            self._compare(quote, loaded.get((quote.contract_id, quote.day)), row)

    def _compare(self, quote: Quote, old: Quote | None, row: Row) -> None:
        same = old and (old.settle, old.volume_lots, old.turnover) == (
            quote.settle,
            quote.volume_lots,
            quote.turnover,
        )
        if not same:
            self.changed.append(quote)
        if old and old.used and not same:
            text = Text(
                "The quote of {contract} for {day} has priced a delivery and cannot change.",
                contract=quote.contract_id,
                day=quote.day,
            )
            self.problems.append(Problem(text, row.number, "settle"))
        effect = SAME if same else CHANGED if old else NEW
        self.lines.append(
            {
                "contract": quote.contract_id,
                "day": str(quote.day),
                "settle": str(quote.settle),
                "volume": quote.volume_lots,
                "effect": effect,
            }
        )

    def write(self) -> None:
        Quote.objects.bulk_create(
            self.changed,
            update_conflicts=True,
            unique_fields=["contract", "day"],
            update_fields=["settle", "volume_lots", "turnover"],
        )
