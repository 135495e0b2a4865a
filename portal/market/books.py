"""What delivery does to positions and quotes."""

from collections import Counter
from collections.abc import Iterable, Mapping
from datetime import date

from django.db.models import Sum

from portal import db
from portal.core import market
from portal.models import Book, Contract, Position, Quote
from portal.uploads.importers import files_lock
from rulebook import positions, prices
from rulebook.errors import MissingInput, Refusal
from rulebook.positions import LONG, SHORT
from rulebook.text import Text


def unbalanced(contract: str, long: int, short: int) -> Text:
    return Text(
        "{contract} has {long} long lots and {short} short. Load its whole book.",
        contract=contract,
        long=long,
        short=short,
    )


def _seal_book(contract: Contract, day: date) -> Book:
    db.lock(files_lock(contract.exchange_id, "positions"), shared=True)
    book = market.closing_book(contract, day)
    Book.objects.filter(pk=book.pk).update(used=True)
    return book


def use_book(contract: Contract, day: date) -> Book:
    """Seal the day's closing positions for a step. No file can change them from here on.

    Every long lot has a short one. A book whose totals differ is only a part, so the step waits and seals nothing.
    """
    book = _seal_book(contract, day)
    lots = Counter(dict(book.positions.values_list("side").annotate(Sum("lots"))))
    if lots[LONG] != lots[SHORT]:
        raise MissingInput(unbalanced(contract.code, lots[LONG], lots[SHORT]))
    return book


def own_book(contract: Contract, day: date) -> Book:
    """Seal the day's closing positions for a trade between two clients, which needs no others' positions.

    Positions that a rehearsal carried forward become that day's, so that no file undoes a change.
    """
    book = _seal_book(contract, day)
    if book.day == day:
        return book
    own = Book.objects.create(contract=contract, day=day, sha256=book.sha256, used=True)
    columns = ["account", "side", "opened", "lots"]
    db.copy_rows(
        Position, ["book", *columns], [(own.pk, *row) for row in book.positions.values_list(*columns)]
    )
    return own


def use_quotes(contract: Contract, days: Iterable[date]) -> list[prices.Quote]:
    db.lock(files_lock(contract.exchange_id, "quotes"), shared=True)
    quotes = market.quotes(contract, days)
    Quote.objects.filter(contract=contract, day__in=[quote.day for quote in quotes]).update(used=True)
    return quotes


def reduce_positions(book: Book, closed: Mapping[tuple[str, str, date], int]) -> None:
    """Take lots off the book, by trading code, side and the day on which they were opened (Delivery 14)."""
    rows = book.positions.filter(account__in={code for code, _, _ in closed})
    reduced = [
        Position(pk=pk, lots=lots - closed[code, side, opened])
        for pk, code, side, opened, lots in rows.values_list("pk", "account", "side", "opened", "lots")
        if (code, side, opened) in closed
    ]
    db.update_rows(reduced, "lots")


def close_all_positions(book: Book) -> None:
    book.positions.update(lots=0)


def close_lots(book: Book, code: str, side: str, lots: int) -> list[positions.Position]:
    """Close a trading code's oldest lots, as a trade does."""
    held = sorted(
        market.as_rule_positions(book.positions.filter(account=code, side=side)), key=lambda one: one.opened
    )
    if (total := positions.total_lots(held)) < lots:
        text = Text(
            "{account} held {held} lots to close, fewer than {lots}.", account=code, held=total, lots=lots
        )
        raise Refusal(text, article="Trading V")
    closed = positions.oldest(held, lots)
    reduce_positions(book, {(code, side, one.opened): one.lots for one in closed})
    return list(closed)


def open_lots(book: Book, code: str, side: str, lots: int, day: date) -> None:
    row, _ = book.positions.get_or_create(account_id=code, side=side, opened=day, defaults={"lots": 0})
    row.lots += lots
    row.save()
