"""A seeded exchange of about DCE's size, in the week when both processes match on one day.

On 2025-05-21, fourteen contracts have their one-off match and six have a rolling one.
"""

import json
import random
from collections import defaultdict
from dataclasses import dataclass, field
from datetime import date, time, timedelta
from decimal import Decimal
from itertools import pairwise
from typing import Any

from delivery.core import intents
from delivery.models import Declaration
from delivery.processes.one_off import handing_in
from delivery.processes.rolling import declaring, reviews
from invoicing.ledger.journal import Journal, Purse
from invoicing.models import Kind, Pot
from portal import db
from portal.core import clock, steps
from portal.models import Account, Client, Contract, Party, Role, Upload, User, member_of
from portal.uploads import import_queue, imports
from rulebook.calendar import at
from rulebook.contracts import ContractRules, rules_for
from rulebook.matching import Stock
from rulebook.prices import price_period
from warehouses.models import Designation, Movement, Place, Receipt, Registration

LAST_TRADING_DAY, SUBMISSION_DAY, MATCHING_DAY, HANDOVER_DAY = (
    date(2025, 5, day) for day in (19, 20, 21, 22)
)
EXPIRING = ["a", "b", "c", "cs", "fb", "i", "j", "jm", "l", "m", "p", "pp", "v", "y"]
ROLLING = ["eb", "eg", "jd", "lg", "lh", "pg"]
MEMBERS = 160


def rolling_receipts() -> Any:
    return Receipt.objects.filter(registration__product__in=ROLLING)


def load_file(staff: User, kind: str, content: bytes, name: str, day: date, *, preview: bool = False) -> None:
    """Check and load a file, doing the worker's part too if it is long enough to be queued."""
    upload = imports.check(by=staff, kind=kind, content=content, name=name, day=day, load=not preview)
    import_queue.run_due()
    if preview:
        imports.load(by=staff, upload=upload)
        import_queue.run_due()
    upload.refresh_from_db(fields=["state", "problems"])
    if upload.state != Upload.State.LOADED:
        raise RuntimeError(f"The file of {kind} was not loaded: {upload.problems[:5]}")


@dataclass
class Book:
    """One contract's traders: the lots of each buyer, and the lots and place of each seller's receipts."""

    rules: ContractRules
    buyers: dict[str, int]
    sellers: dict[str, tuple[int, str]]
    bystanders: dict[str, int] = field(default_factory=dict)


class PeakDay:
    """At scale 1: 5,000 clients, 500 places, 420,000 lots of receipts, 50,000 position rows."""

    def __init__(self, scale: float, seed: int = 1) -> None:
        self.scale = scale
        self.random = random.Random(seed)
        clock.start_rehearsal(at(LAST_TRADING_DAY, time(9)))
        self._add_firms()
        self.books = [self._book(product) for product in EXPIRING + ROLLING]
        self._add_receipts()
        self._load_files()
        self.move_to(LAST_TRADING_DAY, time(14))

    def _scaled(self, count: int) -> int:
        return max(round(count * self.scale), 1)

    def _split(self, total: int, parts: int) -> list[int]:
        cuts = [0, *sorted(self.random.sample(range(1, total), parts - 1)), total]
        return [high - low for low, high in pairwise(cuts)]

    def _add_firms(self) -> None:
        members = db.insert(
            [
                Party(code=f"{n + 1:04}", kind=Party.Kind.MEMBER, name=f"Member {n + 1}")
                for n in range(MEMBERS)
            ]
        )
        Party.objects.create(code="WH", kind=Party.Kind.WAREHOUSE, name="Warehouses")
        User.objects.create(username="warehouse", party_id="WH", role=Role.WAREHOUSE)
        self.staff = User.objects.create(username="exchange", party_id="DCE", role=Role.EXCHANGE)
        self.desks = {
            user.party_id: user
            for user in db.insert([User(username=m.pk, party=m, role=Role.MEMBER) for m in members])
        }
        clients = db.insert(
            [Client(code=f"{10_000 + n:08}", name=f"Client {n}") for n in range(self._scaled(5000))]
        )
        accounts = [
            Account(code=members[n % MEMBERS].pk + one.pk, member=members[n % MEMBERS], client=one)
            for n, one in enumerate(clients)
        ]
        self.accounts = {account.pk: account for account in db.insert(accounts)}
        journal = Journal("DCE", LAST_TRADING_DAY)
        for member in members:
            journal.move(
                Kind.DEPOSIT,
                journal.exchanges(Pot.BANK),
                Purse(Pot.FUNDS, member.pk),
                Decimal(10**12),
                "opening",
            )
        journal.post()

    def _book(self, product: str) -> Book:
        rules = rules_for(f"{product}2505")
        kind = rules.value("receipt_kinds")[0]
        places = [
            Place(code=f"{product}-{n}", exchange_id="DCE", operator_id="WH", kind=kind, name=f"Place {n}")
            for n in range(self._scaled(25))
        ]
        db.insert(
            [
                Designation(place=place, product=product, premium=self.random.randint(-5, 5) * 10)
                for place in db.insert(places)
            ]
        )
        buyers = self._scaled(84)
        sellers = self._scaled(30)
        units = self._scaled(21_000) // rules.unit_lots
        traders = iter(self.random.sample(list(self.accounts), buyers + sellers + self._scaled(400)))
        book = Book(
            rules,
            {next(traders): lots * rules.unit_lots for lots in self._split(units, buyers)},
            {
                next(traders): (lots * rules.unit_lots, self.random.choice(places).pk)
                for lots in self._split(units, sellers)
            },
        )
        if product in ROLLING:
            # Most holders of a contract that still trades take no part in the day's delivery.
            # They come in pairs, because a match waits while the long and short totals differ.
            pairs = zip(traders, traders, strict=False)
            book.bystanders = {
                code: lots for pair in pairs for code, lots in zip(pair, (-60, 60), strict=True)
            }
        return book

    def _add_receipts(self) -> None:
        goods = [
            (
                owner,
                Registration(
                    place_id=place,
                    product=book.rules.code.product.code,
                    bonded=False,
                    lots=part,
                    day=LAST_TRADING_DAY,
                    storage_paid_through=LAST_TRADING_DAY,
                ),
            )
            for book in self.books
            for owner, (lots, place) in book.sellers.items()
            for part in self._parts(lots, 4, book.rules.unit_lots)
        ]
        db.insert([registration for _, registration in goods])
        units = [
            {"registration": row, "first_unit": 1, "lots": row.lots, "owner_id": owner}
            for owner, row in goods
        ]
        db.insert([Receipt(**one) for one in units])
        now = clock.now()
        db.insert([Movement(**one, kind=Movement.Kind.REGISTERED, at=now) for one in units])

    def _parts(self, lots: int, most: int, unit: int = 1) -> list[int]:
        return [part * unit for part in self._split(lots // unit, min(most, lots // unit))]

    def _load_files(self) -> None:
        for book in self.books:
            code = str(book.rules.code)
            held = {
                **book.buyers,
                **{seller: -lots for seller, (lots, _) in book.sellers.items()},
                **book.bystanders,
            }
            lines = ["code,contract,side,lots,opened"]
            for account, lots in held.items():
                # Bystanders opened last, so the match takes the buyers.
                ages = range(5, 60) if account in book.bystanders else range(60, 200)
                parts = self._parts(abs(lots), 5 if book.bystanders else 24)
                for part, age in zip(parts, self.random.sample(ages, len(parts)), strict=True):
                    lines.append(
                        f"{account},{code},{'long' if lots > 0 else 'short'},{part},{LAST_TRADING_DAY - timedelta(age)}"
                    )
            load_file(self.staff, "positions", "\n".join(lines).encode(), "positions.csv", LAST_TRADING_DAY)
            turnover = str(3000 * 100 * book.rules.value("multiplier"))
            quotes = [
                {"date": str(day), "contract": code, "settle": "3000", "volume": 100, "turnover": turnover}
                for day in price_period(book.rules)
            ]
            load_file(self.staff, "quotes", json.dumps(quotes).encode(), "", LAST_TRADING_DAY)

    def move_to(self, day: date, time_of_day: time) -> None:
        steps.advance(by=self.staff, to=at(day, time_of_day))

    def hand_in_receipts(self) -> None:
        self.move_to(SUBMISSION_DAY, time(9))
        for book in self.books[: len(EXPIRING)]:
            contract = Contract.objects.get(pk=str(book.rules.code))
            by_member = defaultdict(list)
            for code, (lots, place) in book.sellers.items():
                by_member[member_of(code)].append(
                    handing_in.Selection(self.accounts[code], Stock(place, False), lots)
                )
            for member, selections in by_member.items():
                handing_in.submit(contract, by=self.desks[member], selections=selections)

    def declare_and_file_intents(self) -> None:
        contracts = Contract.objects.in_bulk()
        for book in self.books[len(EXPIRING) :]:
            for code, (lots, place) in book.sellers.items():
                account = self.accounts[code]
                contract = contracts[str(book.rules.code)]
                declaring.declare(
                    by=self.desks[account.member_id],
                    account=account,
                    contract=contract,
                    stock=Stock(place, False),
                    lots=lots,
                )
        for declaration in Declaration.objects.filter(state=Declaration.State.PENDING):
            reviews.approve(declaration, by=self.staff)
        self.move_to(MATCHING_DAY, time(14))
        for book in self.books:
            places = sorted({place for _, place in book.sellers.values()})
            for code in list(book.buyers)[::5]:
                first = Stock(self.random.choice(places), False)
                intents.file_intent(
                    by=self.desks[member_of(code)],
                    account=self.accounts[code],
                    contract=contracts[str(book.rules.code)],
                    first=first,
                )
