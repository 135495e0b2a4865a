"""Positions and quotes, as the rulebook takes them."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import date, timedelta
from decimal import Decimal

from django.db.models import Exists, OuterRef, Q, QuerySet

from portal.core import clock
from portal.core.rules import Rulebook
from portal.models import Book, Client, Contract, Party, Position, Quote, User
from rulebook import positions, prices
from rulebook.contracts import ContractRules
from rulebook.errors import MissingInput
from rulebook.text import Text


def exchanges() -> QuerySet[Party]:
    """Give the exchanges that have staff. Only these have business days."""
    return Party.objects.filter(Exists(User.objects.filter(party=OuterRef("pk"))), kind=Party.Kind.EXCHANGE)


def contracts_in_delivery(day: date) -> QuerySet[Contract]:
    """Give contracts with positions, from the month before their own (for bills of lading) to the month after."""
    held = Exists(Book.objects.filter(contract=OuterRef("pk")))
    return Contract.objects.filter(held, month__range=(day - timedelta(days=61), day + timedelta(days=31)))


def latest_books(day: date) -> QuerySet[Book]:
    return Book.objects.filter(day__lte=day).order_by("contract_id", "-day").distinct("contract_id")


def closing_book(contract: Contract, day: date) -> Book:
    book = latest_books(day).filter(contract=contract).first()
    mode = clock.rehearsal()
    if book and (book.day == day or (mode and mode.carry_positions)):
        return book
    raise MissingInput(
        Text(
            "The positions of {contract} at the close of {day} have not been loaded.",
            contract=contract.code,
            day=day,
        )
    )


def as_rule_positions(rows: QuerySet[Position]) -> list[positions.Position]:
    return [one for held in positions_by_book(rows).values() for one in held]


def positions_by_book(rows: QuerySet[Position]) -> defaultdict[int, list[positions.Position]]:
    """Convert open positions for the rulebook. A qualified foreign investor is not overseas (Delivery 12)."""
    found = defaultdict(list)
    overseas = Client.Kind.OVERSEAS.value
    for book, code, side, opened, lots, kind in rows.filter(lots__gt=0).values_list(
        "book", "account_id", "side", "opened", "lots", "account__client__kind"
    ):
        found[book].append(positions.Position(code, side, opened, lots, kind == overseas))
    return found


def current_positions(contract: Contract, day: date) -> QuerySet[Position]:
    return Position.objects.filter(book__in=latest_books(day).filter(contract=contract))


def barred_clients(rules: ContractRules) -> Q:
    """Match the positions of clients that may not deliver at all (DCE 2013 4, ZCE 6)."""
    individuals = Q(account__client__kind=Client.Kind.INDIVIDUAL)
    if rules.has_rule("invoices_required"):
        return individuals | Q(account__client__no_invoices=True)
    return individuals


def barred_codes(contract: Contract, rules: ContractRules, day: date) -> set[str]:
    rows = current_positions(contract, day).filter(barred_clients(rules))
    return set(rows.values_list("account_id", flat=True))


def _no_quote(contract: object, days: object) -> MissingInput:
    text = Text("The quote of {contract} for {days} has not been loaded.", contract=contract, days=days)
    return MissingInput(text)


def quotes(contract: Contract, days: Iterable[date]) -> list[prices.Quote]:
    """Give the quotes of exactly these days, or raise `MissingInput`."""
    wanted = set(days)
    rows = list(Quote.objects.filter(contract=contract, day__in=wanted).order_by("day"))
    if missing := sorted(wanted - {row.day for row in rows}):
        raise _no_quote(contract.code, ", ".join(map(str, missing)))
    return [prices.Quote(row.day, row.settle, row.volume_lots, row.turnover) for row in rows]


def settlement_price(contract: Contract, day: date) -> Decimal | None:
    return Quote.objects.filter(contract=contract, day=day).values_list("settle", flat=True).first()


def nearest_quote(product: str, day: date) -> Quote:
    """Find the last settlement, up to that day, of the product's nearest delivery month."""
    rows = Quote.objects.filter(
        contract__product=product, day__lte=day, contract__month__gte=day.replace(day=1)
    )
    if quote := rows.order_by("-day", "contract__month").first():
        return quote
    raise MissingInput(Text("No quote of {product} has been loaded up to {day}.", product=product, day=day))


def previous_quote(product: str, rulebook: Rulebook, day: date, *, trading_on: date | None = None) -> Quote:
    """Find the previous trading day's quote of the nearest month that traded then, or still does `trading_on`."""
    before = rulebook.calendar.add_trading_days(day, -1)
    listed = Contract.objects.filter(product=product, month__gte=before.replace(day=1)).order_by("month")
    nearest = next(
        (one for one in listed if rulebook.of(one).timetable.last_trading_day >= (trading_on or before)), None
    )
    rows = Quote.objects.filter(contract=nearest.pk if nearest else "", day=before)
    if quote := rows.select_related("contract").first():
        return quote
    raise _no_quote(nearest or product, before)


def last_delivery_price(product: str, rulebook: Rulebook) -> Decimal | None:
    """Work out the one-off price of the product's last delivery month, where all its quotes were loaded."""
    contract = Contract.objects.filter(product=product, expired_on__isnull=False).order_by("month").last()
    if not contract:
        return None
    rules = rulebook.of(contract)
    try:
        return prices.one_off_price(rules, quotes(contract, prices.price_period(rules))).result
    except MissingInput:
        return None
