"""Positions and daily quotes. Loading the same figures twice changes nothing."""

from collections import Counter, defaultdict
from collections.abc import Callable
from datetime import date
from hashlib import sha256

from portal import clock, db, files
from portal.files import Problem, Row
from portal.importers.base import CHANGED, NEW, SAME, Importer, Line, register
from portal.models import Account, Book, Contract, Position, Quote
from portal.services import hours
from rulebook.contracts import parse_contract
from rulebook.errors import Refusal
from rulebook.positions import LONG, SHORT
from rulebook.text import Text
from rulebook.working import to_fen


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


def _list_contracts(lines: list[Line]) -> None:
    codes = sorted({line["contract"] for line in lines})
    Contract.objects.bulk_create(map(Contract.listed, codes), ignore_conflicts=True)


@register
class Positions(Importer):
    """A file gives the whole book of each contract that it names, and leaves the others alone."""

    kind = files.POSITIONS
    intro = Text(
        "The file replaces that day's positions in each contract that it names. "
        "Load them before the day's quotes: the close runs as soon as it has both."
    )
    immediate_rows, feeds_close = 100_000, True

    def check(self) -> None:
        upload, rows = self.upload, self.rows
        if not upload.day:
            raise Refusal(Text("Say which day's closing positions these are."), field="day")
        if objection := _day_checker(upload.party_id)(upload.day):
            raise Refusal(objection, field="day")
        self.day = upload.day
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
        self.lines = [self._line(code, loaded.get(code), upload.party_id) for code in sorted(self.books)]

    def _by_contract(self, rows: list[Row]) -> dict[str, Counter[tuple[str, str, date]]]:
        known = set(Account.objects.values_list("code", flat=True))
        books: dict[str, Counter[tuple[str, str, date]]] = defaultdict(Counter)
        for row in rows:
            code, opened = row.values["code"], row.values["opened"]
            if code not in known:
                self.problems.append(
                    Problem(
                        Text(
                            "There is no trading code {code}. Load a file of clients first, or add it in the admin.",
                            code=code,
                        ),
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

    def _line(self, contract: str, book: Book | None, exchange: str) -> Line:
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
        _list_contracts(self.lines)
        codes = [line["contract"] for line in self.lines if line["effect"] != SAME]
        Book.objects.filter(day=self.day, contract__in=codes).delete()
        books = Book.objects.bulk_create(
            Book(contract_id=code, day=self.day, sha256=self.digests[code]) for code in codes
        )
        rows = (
            (book.pk, *key, lots)
            for book in self.counted(books)
            for key, lots in self.books[book.contract_id].items()
        )
        db.copy_rows(Position, ["book", "account", "side", "opened", "lots"], rows)


@register
class Quotes(Importer):
    kind = files.QUOTES
    intro = Text("The exchange's own quote page or text file can be sent as it is.")
    feeds_close = True

    def check(self) -> None:
        upload, rows = self.upload, self.rows
        self.changed: list[Quote] = []
        check_day = _day_checker(upload.party_id)
        loaded = {
            (q.contract_id, q.day): q
            for q in Quote.objects.filter(day__in={row.values["date"] for row in rows})
        }
        for row in {(row.values["contract"], row.values["date"]): row for row in rows}.values():
            values = row.values
            for column, objection in (
                ("date", check_day(values["date"])),
                ("contract", _foreign(values["contract"], upload.party_id)),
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
        _list_contracts(self.lines)
        Quote.objects.bulk_create(
            self.changed,
            batch_size=5000,
            update_conflicts=True,
            unique_fields=["contract", "day"],
            update_fields=["settle", "volume_lots", "turnover"],
        )
