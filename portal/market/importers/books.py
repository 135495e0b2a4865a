"""Positions and daily quotes. Loading the same figures twice changes nothing."""

from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from datetime import date
from hashlib import sha256
from typing import Any

from portal import db, files
from portal.core import clock, hours
from portal.core.rules import Rulebook
from portal.files import Problem, Row
from portal.market.books import unbalanced
from portal.market.importers import quote_queries
from portal.models import Account, Book, Contract, Position, Quote, Upload
from portal.uploads.importers import CHANGED, NEW, SAME, Importer, Line, register
from rulebook.contracts import parse_contract
from rulebook.errors import Refusal
from rulebook.positions import LONG, SHORT
from rulebook.text import Text, trimmed
from rulebook.working import to_fen


def _day_checker(exchange: str) -> Callable[[date], Text | None]:
    """Make a test of a file's day. Its figures exist only after its close, but a rehearsal may load them ahead."""
    moment = hours.current(exchange)
    ahead = clock.rehearsal()

    def objection(day: date) -> Text | None:
        if day >= moment.business_day and not ahead:
            return Text("The market has not closed on {day} yet.", day=day)
        try:
            is_trading_day = moment.rulebook.calendar.is_trading_day(day)
        except Refusal as refusal:
            return refusal.text
        return None if is_trading_day else Text("{day} is not a trading day.", day=day)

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
    immediate_rows = 100_000
    feeds_close = True

    @classmethod
    def held(cls, upload: Upload, lines: Sequence[Line]) -> list[tuple[str, bool] | None]:
        assert upload.day
        books = Book.objects.filter(day=upload.day).values_list("contract", "sha256", "used")
        found = {contract: (digest, used) for contract, digest, used in books}
        return [found.get(line["contract"]) for line in lines]

    def counts_for(self) -> date | None:
        return self.upload.day

    def check(self) -> None:
        upload = self.upload
        if not upload.day:
            raise Refusal(Text("Say which day's closing positions these are."), field="day")
        if objection := _day_checker(upload.party_id)(upload.day):
            raise Refusal(objection, field="day")
        self.day = upload.day
        self.books = self._by_contract()
        for contract in upload.empty_contracts:
            if self.books[contract]:
                raise Refusal(
                    Text("The file has positions in {contract}.", contract=contract), field="empty_contracts"
                )
        self.digests = {
            code: sha256(repr(sorted(held.items())).encode()).hexdigest() for code, held in self.books.items()
        }
        self.lines = [self._line(code) for code in sorted(self.books)]
        self.before = self.held(upload, self.lines)
        for line, book in zip(self.lines, self.before, strict=True):
            self._compare(line, book)
        self._query_another_days_file()

    def _by_contract(self) -> dict[str, Counter[tuple[str, str, date]]]:
        known = set(Account.objects.values_list("code", flat=True))
        books: dict[str, Counter[tuple[str, str, date]]] = defaultdict(Counter)
        for row in self.rows:
            code = row.values["code"]
            opened = row.values["opened"]
            if code not in known:
                text = Text(
                    "There is no trading code {code}. Load a file of clients first, or add it in the admin.",
                    code=code,
                )
                self.problems.append(Problem(text, row.number, "code"))
            if opened > self.day:
                text = Text(
                    "{opened} is after the day of these positions, {day}.", opened=opened, day=self.day
                )
                self.problems.append(Problem(text, row.number, "opened"))
            books[row.values["contract"]][code, row.values["side"], opened] += row.values["lots"]
        return books

    def _line(self, contract: str) -> Line:
        lots = {
            side: sum(n for key, n in self.books[contract].items() if key[1] == side)
            for side in (LONG, SHORT)
        }
        if lots[LONG] != lots[SHORT]:
            text = Text(
                "{imbalance} Its matches wait until the two sides are equal.",
                imbalance=unbalanced(contract, lots[LONG], lots[SHORT]),
            )
            self.warnings.append(Problem(text))
        return {"contract": contract, "day": str(self.day), **lots}

    def _compare(self, line: Line, book: tuple[str, bool] | None) -> None:
        contract = line["contract"]
        digest, used = book or ("", False)
        line["effect"] = NEW if not book else SAME if digest == self.digests[contract] else CHANGED
        if used and line["effect"] == CHANGED:
            text = Text(
                "The positions of {contract} on {day} have been used by a close and cannot change.",
                contract=contract,
                day=self.day,
            )
            self.problems.append(Problem(text))
        if objection := _foreign(contract, self.upload.party_id):
            self.problems.append(Problem(objection))

    def _query_another_days_file(self) -> None:
        """Query a file that was loaded for another day. Most carry no date, so yesterday's is easily sent again."""
        upload = self.upload
        loaded = Upload.objects.filter(party=upload.party_id, kind=upload.kind, state=Upload.State.LOADED)
        others = loaded.filter(sha256=upload.sha256).exclude(day=self.day).order_by("pk")
        if self.rows and (other := others.only("day").last()):
            text = Text(
                "The same file was loaded as the positions of {day}, in {number}.",
                day=other.day,
                number=other.number,
            )
            self.warnings.append(Problem(text))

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

    @classmethod
    def held(cls, upload: Upload, lines: Sequence[Line]) -> list[Any]:
        """The settlement price, volume and turnover, and whether they have priced a delivery."""
        quotes = Quote.objects.filter(day__in={line["day"] for line in lines})
        rows = quotes.values_list("contract", "day", "settle", "volume_lots", "turnover", "used")
        found = {(contract, str(day)): rest for contract, day, *rest in rows}
        return [found.get((line["contract"], line["day"])) for line in lines]

    def check(self) -> None:
        exchange = self.upload.party_id
        self.changed: list[Quote] = []
        check_day = _day_checker(exchange)
        self.lines = [
            {
                "row": row.number,
                "contract": row.values["contract"],
                "day": str(row.values["date"]),
                "settle": str(row.values["settle"]),
                "volume": row.values["volume"],
            }
            for row in self.rows
        ]
        self.before = self.held(self.upload, self.lines)
        for row, line, old in zip(self.rows, self.lines, self.before, strict=True):
            for column, objection in (
                ("date", check_day(row.values["date"])),
                ("contract", _foreign(row.values["contract"], exchange)),
            ):
                if objection:
                    self.problems.append(Problem(objection, row.number, column))
            line["effect"] = self._compare(row, old)
            if line["effect"] == CHANGED:
                line["replaces"] = str(trimmed(old[0]))
        if not self.problems:
            self.warnings += quote_queries.far_prices(self.rows, Rulebook(clock.today()))
            self.warnings += quote_queries.stray_days(self.rows)

    def _compare(self, row: Row, old: list[Any] | None) -> str:
        quote = Quote(
            contract_id=row.values["contract"],
            day=row.values["date"],
            settle=row.values["settle"],
            volume_lots=row.values["volume"],
            turnover=to_fen(row.values["turnover"]),
        )
        *figures, used = old or [False]
        if figures == [quote.settle, quote.volume_lots, quote.turnover]:
            return SAME
        self.changed.append(quote)
        if used:
            text = Text(
                "The quote of {contract} for {day} has priced a delivery and cannot change.",
                contract=quote.contract_id,
                day=quote.day,
            )
            self.problems.append(Problem(text, row.number, "settle"))
        return CHANGED if old else NEW

    def write(self) -> None:
        _list_contracts(self.lines)
        Quote.objects.bulk_create(
            self.changed,
            batch_size=5000,
            update_conflicts=True,
            unique_fields=["contract", "day"],
            update_fields=["settle", "volume_lots", "turnover"],
        )
