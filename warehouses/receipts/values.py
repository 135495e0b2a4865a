"""What receipts are worth as margin."""

from datetime import date
from decimal import Decimal
from functools import cache

from portal.core import market
from portal.core.hours import Moment
from portal.models import Quote
from rulebook import payments, prices
from rulebook.errors import MissingInput
from rulebook.text import Text, trimmed
from rulebook.working import Line, Worked
from warehouses.models import Hold


class Valuer:
    """Values receipts at the last close: today's after the close, and the day before's until then (Iron Ore 70)."""

    def __init__(self, moment: Moment) -> None:
        self.rulebook = moment.rulebook
        self.day: date = moment.rulebook.calendar.add_trading_days(moment.business_day, -1)
        self._quote = cache(self._nearest)

    def _nearest(self, product: str) -> Quote | MissingInput:
        try:
            return market.nearest_quote(product, self.day)
        except MissingInput as missing:
            return missing

    def margin_value(self, hold: Hold) -> tuple[Decimal | None, tuple[Line, ...]]:
        """Give the hold's value with its working, or None with what is missing."""
        rules = self.rulebook.of_goods(hold.product)
        quote = self._quote(hold.product)
        if isinstance(quote, MissingInput):
            return None, (Line(quote.text),)
        settle = trimmed(quote.settle)
        try:
            price = prices.bonded_price(rules, settle) if hold.bonded else Worked(settle, ())
        except MissingInput as missing:
            return None, (Line(missing.text),)
        value = payments.share_of_value(rules, "receipt_margin_share", price.result, hold.lots)
        text = Text(
            "{contract} settled at {price} on {day}", contract=quote.contract_id, price=settle, day=quote.day
        )
        return value.result, (Line(text), *price.working, *value.working)
