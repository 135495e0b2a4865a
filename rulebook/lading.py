"""The days and the sums of bill-of-lading delivery. Every function takes the rules `within` that process."""

from datetime import date, datetime
from decimal import Decimal
from typing import NamedTuple

from rulebook import charges, fot, prices
from rulebook.calendar import ONE_DAY
from rulebook.charges import SHORT, Breach, buyer_default_lots
from rulebook.contracts import ContractRules
from rulebook.payments import share_of_value
from rulebook.text import Text, percent, trimmed
from rulebook.working import ZERO, Worked, to_fen

NOT_LOADED = "not_loaded"
_TERMS = fot.Terms("lading_weight_tolerance", "damages_share")


def intent_days(rules: ContractRules) -> list[date]:
    """The trading days on which buyers file intents. A month that a holiday has cut short has fewer."""
    return rules.month_before[rules.value("lading_first_day") - 1 : rules.value("lading_last_day")]


def is_matching_day(rules: ContractRules, day: date) -> bool:
    """Whether sellers answer and the match runs on this day: the trading day after a day for intents."""
    return rules.calendar.is_trading_day(day) and rules.calendar.add_trading_days(day, -1) in intent_days(
        rules
    )


def last_notice_day(rules: ContractRules, matching_day: date) -> date:
    """The seller's last day to give notice. In a short month it is no earlier than the day after the match."""
    by_rule: date = rules.month_before[rules.value("lading_last_notice_day")]
    return max(by_rule, rules.calendar.add_trading_days(matching_day, 1))


def notice_day(rules: ContractRules, arrival: date) -> date:
    """The day by which to give notice: three calendar days before the arrival, or the trading day before that."""
    return rules.calendar.add_trading_days(arrival - (rules.value("lading_notice_days") - 1) * ONE_DAY, -1)


def top_up_day(rules: ContractRules, notified: date) -> date:
    """The day by which to top up: three calendar days after the notification, or the trading day after that."""
    return rules.calendar.add_trading_days(notified + (rules.value("lading_top_up_days") - 1) * ONE_DAY, 1)


def after_sampling(
    rules: ContractRules, name: str, unloaded: date, sampled: date, last_day: date
) -> datetime:
    """The end of the period for the report or a brand objection: before the trading day before the last day.

    Where the goods came too late for that, the buyer keeps its whole period.
    """
    end = rules.period_end(sampled, name)
    limit = rules.calendar.add_trading_days(last_day, -1) - ONE_DAY
    return rules.day_end(min(end, limit) if unloaded < limit else end)


def bounds(rules: ContractRules, lots: int) -> fot.Bounds:
    return fot.bounds(rules, lots, _TERMS)


def shortfall(
    rules: ContractRules, lots: int, dry_tonnes: Decimal, price: Decimal
) -> tuple[int, Worked] | None:
    """The lots on which too light a cargo puts the seller in default, and its damages."""
    return fot.shortfall(rules, lots, dry_tonnes, price, both=False, terms=_TERMS)


class Priced(NamedTuple):
    """A priced cargo. `quantity` is what is paid for. For bonded goods, `price` and `premium` are the bonded ones."""

    price: Decimal
    premium: Decimal
    quantity: Decimal
    payment: Worked


def priced(
    rules: ContractRules,
    lots: int,
    dry_tonnes: Decimal,
    *,
    price: Decimal,
    place_premium: Decimal,
    premiums: prices.Premiums,
    deduction_percent: Decimal,
    bonded: bool,
) -> Priced:
    """Price the cargo with every premium, since no warehouse stands between the sides (old Delivery 18)."""
    premium = premiums.with_place(place_premium)
    lines = premium.working
    if bonded:
        net = prices.bonded_price(rules, price)
        premium = prices.bonded_premium(
            premium.result, vat=rules.value("vat_rate"), duty=rules.value("import_duty_rate")
        )
        price = net.result
        lines = (*net.working, *lines, *premium.working)
    quantity = fot.paid_weight(rules, lots, dry_tonnes, deduction_percent, _TERMS)
    payment = _payment(price, premium.result, quantity.result)
    return Priced(
        price,
        premium.result,
        quantity.result,
        Worked(payment.result, (*quantity.working, *lines, *payment.working)),
    )


def _payment(price: Decimal, premium: Decimal, tonnes: Decimal) -> Worked:
    amount = to_fen((price + premium) * tonnes)
    text = Text(
        "Payment: (price {price} + premium {premium}) × {tonnes} t = {amount}",
        price=trimmed(price),
        premium=trimmed(premium),
        tonnes=trimmed(tonnes),
        amount=amount,
    )
    return Worked.of(amount, text)


class Settled(NamedTuple):
    quantity: Decimal
    payment: Worked
    breach: Breach | None


def settled(rules: ContractRules, lots: int, dry_tonnes: Decimal, due: Priced, paid: Decimal) -> Settled:
    """What the handover day comes to, given what the buyer has paid (old Delivery 23).

    The part in default ends, and the rest is delivered. If both sides default, each is fined on both parts.
    """
    short = shortfall(rules, lots, dry_tonnes, due.price)
    if paid >= due.payment.result:
        return Settled(
            due.quantity, Worked(due.payment.result, ()), short and Breach(NOT_LOADED, False, True, *short)
        )
    missing = rules.quantity(lots) - dry_tonnes if short else ZERO
    present = lots - short[0] if short else lots
    unpaid = buyer_default_lots(
        rules, price=due.price, premium=due.premium, due=due.payment.result, paid=paid, of_lots=present
    )
    unpaid_lots = int(unpaid.result)
    quantity = max(due.quantity - rules.quantity(unpaid_lots), ZERO) if unpaid_lots < present else ZERO
    if short:
        charge = _fine(rules, due.price, missing + min(rules.quantity(unpaid_lots), dry_tonnes))
    else:
        charge = share_of_value(rules, "damages_share", due.price, unpaid_lots)
    breach = Breach(
        SHORT,
        True,
        bool(short),
        unpaid_lots + lots - present,
        Worked(charge.result, unpaid.working + charge.working),
    )
    return Settled(quantity, _payment(due.price, due.premium, quantity), breach)


def _fine(rules: ContractRules, price: Decimal, tonnes: Decimal) -> Worked:
    share = rules.parameter("both_default_fine_share")
    amount = to_fen(price * tonnes * share.value)
    text = Text(
        "Missing or not paid for: {tonnes} t × {price} × {share} = {amount}",
        tonnes=trimmed(tonnes),
        price=trimmed(price),
        share=percent(share.value),
        amount=amount,
    )
    return Worked.of(amount, text, share)


# No Handover Confirmation Notification came by the last day (old Delivery 22, Iron Ore 80).
unconfirmed = charges.breach
