"""Today's funds against all that is due, in the order in which the closes take it."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from functools import cached_property

from delivery.core import offers, registry
from delivery.core.cash import buyers_purse, turn
from delivery.core.cash_due import charges
from delivery.core.cash_due.bills import Bill
from delivery.models import Delivery
from invoicing.invoices.coming import Charge
from invoicing.ledger import balances
from invoicing.ledger.journal import holdings
from portal.core import clock
from portal.core.rules import Rulebook
from portal.models import Quote
from rulebook import payments
from rulebook.contracts import ROLLING
from rulebook.positions import LONG
from rulebook.working import ZERO


@dataclass
class CashDay:
    day: date
    due: Decimal = ZERO
    short: Decimal = ZERO


@dataclass(frozen=True)
class Unmatched:
    contract: str
    account: str
    lots: int
    day: date
    # None while the contract has no quote.
    amount: Decimal | None


@dataclass
class Forecast:
    exchange: str
    member: str
    rulebook: Rulebook
    funds: Decimal
    bills: list[Bill]
    charges: list[Charge]
    days: list[CashDay]

    @property
    def due(self) -> Decimal:
        return sum((day.due for day in self.days), ZERO)

    @property
    def to_deposit(self) -> Decimal:
        return max(self.due - self.funds, ZERO)

    @property
    def cost(self) -> Decimal:
        return sum((bill.cost for bill in self.bills), ZERO)

    @property
    def first_short_day(self) -> date | None:
        return next((day.day for day in self.days if day.short), None)

    @cached_property
    def unmatched(self) -> list[Unmatched]:
        return list(_unmatched(self.exchange, self.member, self.rulebook))

    @property
    def unmatched_estimate(self) -> Decimal:
        return sum((one.amount or ZERO for one in self.unmatched), ZERO)


def _unmatched(exchange: str, member: str, rulebook: Rulebook) -> Iterator[Unmatched]:
    """Give the net long positions in contracts whose delivery month has begun by the next close."""
    day = rulebook.business_day(exchange, clock.now())
    contracts = offers.before_expiry(exchange, day)
    quotes = Quote.objects.filter(contract__in=contracts, day__lte=day).order_by("contract_id", "-day")
    prices = dict(quotes.distinct("contract_id").values_list("contract", "settle"))
    for contract, account, lots in offers.net_in_each(member, contracts, rulebook, day, LONG):
        rules = rulebook.of(contract)
        due = (
            rules.handover_day(ROLLING, day)
            if rules.is_rolling_day(day)
            else rules.timetable.last_delivery_day
        )
        amount = None
        if price := prices.get(contract.pk):
            value = payments.contract_value(rules, price, lots)
            amount = (
                value.result - payments.margin(rules, price, lots).result + charges.commission(rules, lots)
            )
        yield Unmatched(contract.code, account, lots, due, amount)


def bills(exchange: str, member: str, rulebook: Rulebook) -> Iterator[Bill]:
    """Give the member's payments for goods: its deliveries in their turn, and then each process's own."""
    rows = Delivery.objects.filter(
        contract__exchange=exchange, buyer__member=member, state__in=Delivery.UNPAID
    )
    deliveries = sorted(rows.select_related("contract").defer("working", "reasons"), key=turn)
    held = holdings(one.number for one in deliveries)
    excused = registry.excused(deliveries, rulebook.agreed)
    for one in (one for one in deliveries if one.pk not in excused):
        bill = Bill(
            one.number,
            one.get_absolute_url(),
            rulebook.agreed(one).within(one.process),
            one.buyer_id,
            one.handover_day,
            one.price,
            one.premium,
            one.lots,
            one.payment,
            held[buyers_purse(one)],
            has_goods=bool(one.place_id),
            estimate=one.state == Delivery.State.AWAITING_GOODS,
        )
        for process in registry.owners(one, bill.rules):
            process.revise_bill(bill, one)
        yield bill
    for process in registry.PROCESSES:
        yield from process.bills(exchange, member, rulebook)


def forecast(exchange: str, member: str, rulebook: Rulebook) -> Forecast:
    """Set the member's funds against what is due on each day. No income is counted on."""
    owed = sorted(bills(exchange, member, rulebook), key=lambda bill: bill.day)
    other = sorted(charges.coming(exchange, member, rulebook, owed), key=lambda charge: charge.day)
    funds = balances.funds(exchange, member)
    days = {day: CashDay(day) for day in sorted({bill.day for bill in owed} | {one.day for one in other})}
    free = max(funds, ZERO)
    for day in days.values():
        for bill in (bill for bill in owed if bill.day == day.day):
            bill.short = max(bill.owed - free, ZERO)
            free -= bill.owed - bill.short
            day.due += bill.owed
            day.short += bill.short
        taken = sum((one.amount for one in other if one.day == day.day), ZERO)
        day.due += taken
        day.short += max(taken - free, ZERO)
        free = max(free - taken, ZERO)
    return Forecast(exchange, member, rulebook, funds, owed, other, list(days.values()))
