"""The record of closed positions that the clearing system books."""

from collections import Counter
from collections.abc import Iterable
from datetime import date
from decimal import Decimal

from invoicing.models import CloseOut
from portal import db
from portal.core import market
from portal.models import Contract
from rulebook.contracts import ContractRules
from rulebook.payments import close_out_profit
from rulebook.positions import LONG, Position


def record(
    contract: Contract, rules: ContractRules, day: date, price: Decimal, closed: Iterable[Position]
) -> None:
    settle_before = market.settlement_price(contract, rules.calendar.add_trading_days(day, -1))
    totals: Counter[tuple[str, str, bool]] = Counter()
    for position in closed:
        totals[position.code, position.side, position.opened < day] += position.lots
    rows = []
    for (code, side, carried), lots in sorted((+totals).items()):
        previous = settle_before if carried else None
        profit = previous and close_out_profit(
            rules, long=side == LONG, lots=lots, price=price, previous=previous
        )
        rows.append((contract.exchange_id, day, code, contract.code, side, lots, price, previous, profit))
    db.copy_rows(
        CloseOut,
        ["exchange", "day", "account", "contract", "side", "lots", "price", "previous_price", "profit"],
        rows,
    )
