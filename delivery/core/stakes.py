"""What is at stake in a deadline, for to-dos and for the pages that they lead to."""

from contextlib import suppress
from datetime import date
from decimal import Decimal

from portal.core import market
from portal.models import Contract, Quote
from rulebook import payments
from rulebook.contracts import ContractRules
from rulebook.errors import MissingInput
from rulebook.text import Text, percent, trimmed


def last_price(contract: Contract, day: date) -> Decimal | None:
    """Give the contract's last settlement price up to that day, or else that of its product's nearest month."""
    if quote := Quote.objects.filter(contract=contract, day__lte=day).order_by("day").last():
        return trimmed(quote.settle)
    with suppress(MissingInput):
        return trimmed(market.nearest_quote(contract.product, day).settle)
    return None


def estimate(
    rules: ContractRules, share: str, price: Decimal | None, lots: int
) -> tuple[Text, Decimal | None]:
    """Estimate a charge on lots that have no delivery price yet, in words and in yuan."""
    rate = percent(rules.value(share))
    if price is None:
        return Text("{share} of their value", share=rate), None
    amount = payments.share_of_value(rules, share, price, lots).result
    text = Text(
        "{share} of their value, which is about {amount} yuan at the last settlement price of {price}",
        share=rate,
        amount=amount,
        price=price,
    )
    return text, amount
