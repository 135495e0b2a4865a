"""The trading system: it lists contracts, and sends each day's positions and quotes."""

from collections import Counter
from collections.abc import Collection
from contextlib import suppress
from datetime import date, timedelta
from decimal import Decimal
from random import Random
from typing import Any

from portal.core import market
from portal.core.rules import Rulebook
from portal.models import Account, Client, Contract
from rehearsal.simulation.calls import Api, Request
from rulebook.contracts import LADING, ContractRules
from rulebook.errors import Refusal
from rulebook.positions import LONG, SHORT

_DCE = ("dce-amended", "dce-prior", "dce-2013")
_SINCE_2013 = ("dce-amended", "dce-prior")
_ZCE = ("zce-2019",)
# Each product's first price, and the editions that its contracts take in turn.
PRODUCTS = {
    "c": (2300, _DCE),
    "m": (2850, _DCE),
    "v": (5000, _DCE),
    "i": (750, _DCE),
    "jd": (3000, _DCE),
    "pg": (4700, _SINCE_2013),
    "lh": (14000, _SINCE_2013),
    "SR": (6000, _ZCE),
    "TA": (4800, _ZCE),
    "PM": (2500, _ZCE),
    "ZC": (800, _ZCE),
}
# A mean price looks back ten trading days, and a one-off price to the first of the month.
_HISTORY = timedelta(days=25)

# Lots by trading code, side and the day on which they were opened.
Book = Counter[tuple[str, str, date]]


def _next_month(day: date) -> date:
    return (day.replace(day=1) + timedelta(days=31)).replace(day=1)


class TradingSystem:
    def __init__(self, api: Api, random: Random, products: Collection[str]) -> None:
        self.api = api
        self.random = random
        self.accounts = list(Account.objects.order_by("pk").values_list("pk", flat=True))
        # Half of all trades are between clients that may deliver, and whose members can pay.
        able = Account.objects.filter(member__in=["0001", "0002"], client__kind=Client.Kind.DOMESTIC)
        self.regulars = sorted(able.values_list("pk", flat=True))
        self.prices = {
            product: Decimal(price) for product, (price, _) in PRODUCTS.items() if product in products
        }
        self.turn = random.randrange(6)
        self.contracts: list[Contract] = []
        self.months: set[date] = set()
        # Trading days that have closed, and whose files have yet to be sent.
        self.unsent: list[date] = []

    def start(self, today: date) -> None:
        calendar = Rulebook(today).calendar
        days = [today - timedelta(days=back) for back in range(_HISTORY.days, 0, -1)]
        days = list(filter(calendar.is_trading_day, days))
        self._list(today)
        self._send_quotes(days, Rulebook(today))
        self._send_positions(days[-1], Rulebook(today))

    def catch_up(self) -> None:
        """Send each unsent day's files, and run its close before the next, whose positions follow from it."""
        while self.unsent:
            rulebook = Rulebook(day := self.unsent.pop(0))
            self._list(day)
            self._send_positions(day, rulebook)
            self._send_quotes([day], rulebook)
            self.api.advance(self.api.now)

    def _list(self, day: date) -> None:
        """List the contracts of this month and the next two. They are saved directly, as the admin has no API."""
        for month in (day.replace(day=1), _next_month(day), _next_month(_next_month(day))):
            if month not in self.months:
                self.months.add(month)
                for place, product in enumerate(self.prices):
                    editions = PRODUCTS[product][1]
                    # Not every product has every month.
                    with suppress(Refusal):
                        edition = editions[(self.turn + place + month.month) % len(editions)]
                        contract = Contract.listed(f"{product}{month:%y%m}", edition)
                        contract.save()
                        self.contracts.append(contract)

    def _trading(self, day: date, rulebook: Rulebook) -> list[tuple[Contract, ContractRules]]:
        recent = [(one, rulebook.of(one)) for one in self.contracts if one.month >= day.replace(day=1)]
        return [(one, rules) for one, rules in recent if day <= rules.timetable.last_trading_day]

    def _upload(self, exchange: str, **data: Any) -> None:
        self.api.insist(Request(self.api.users_of(exchange)[0], "uploads/", data={**data, "load": True}))

    def _send_quotes(self, days: list[date], rulebook: Rulebook) -> None:
        rows: dict[str, list[dict[str, Any]]] = {}
        for day in days:
            for product in self.prices:
                self.prices[product] *= Decimal(self.random.randint(990, 1010)) / 1000
            for contract, rules in self._trading(day, rulebook):
                settle = self.prices[contract.product] // rules.value("tick") * rules.value("tick")
                volume = self.random.choice([0, 1, 10, 37, 80, 200])
                turnover = settle * rules.value("multiplier") * volume
                row = {"date": day, "contract": contract.code, "settle": settle, "volume": volume}
                rows.setdefault(contract.exchange_id, []).append(
                    {name: str(value) for name, value in {**row, "turnover": turnover}.items()}
                )
        for exchange, own in rows.items():
            self._upload(exchange, kind="quotes", rows=own)

    def _send_positions(self, day: date, rulebook: Rulebook) -> None:
        books: dict[str, dict[str, Book]] = {}
        for contract, rules in self._trading(day, rulebook):
            # Open interest appears in a contract's own month, or in the one before for bills of lading and EFPs.
            early = rules.has(LADING) or contract.product in ("m", "TA")
            if contract.month <= (_next_month(day) if early else day):
                books.setdefault(contract.exchange_id, {})[contract.code] = self._traded(contract, rules, day)
        for exchange, own in books.items():
            rows = [
                {"code": code, "contract": contract, "side": side, "lots": lots, "opened": str(opened)}
                for contract, book in own.items()
                for (code, side, opened), lots in sorted(book.items())
            ]
            empty = " ".join(contract for contract, book in own.items() if not book)
            data = {"rows": rows, "empty_contracts": empty}
            self._upload(exchange, kind="positions", day=str(day), **{k: v for k, v in data.items() if v})

    def _traded(self, contract: Contract, rules: ContractRules, day: date) -> Book:
        """Make the day's book: the last one, less what was delivered, with new trades between buyers and sellers."""
        random = self.random
        rows = market.current_positions(contract, day)
        held = rows.values_list("account", "side", "opened", "lots")
        book: Book = Counter({(code, side, opened): lots for code, side, opened, lots in held})
        is_new = not book
        book = +book
        unit = rules.within(LADING).value("lading_unit_lots") if rules.has(LADING) else rules.unit_lots
        trades = random.randint(3, 5) if is_new else int(random.random() < 0.15)
        for _ in range(trades):
            lots = unit * random.randint(1, 12 if unit == 1 else 2)
            # Now and then a position is not a whole number of delivery units.
            lots += random.randrange(unit) if random.random() < 0.1 else 0
            opened = day - timedelta(days=random.randrange(60) * is_new)
            for code, side in zip(
                random.sample(random.choice([self.accounts, self.regulars]), 2), (LONG, SHORT), strict=True
            ):
                book[code, side, opened] += lots
        if book and not is_new and random.random() < 0.08:
            pair = [random.choice(sorted(key for key in book if key[1] == side)) for side in (LONG, SHORT)]
            book.subtract(dict.fromkeys(pair, min(unit * 2, *(book[key] for key in pair))))
        return +book
