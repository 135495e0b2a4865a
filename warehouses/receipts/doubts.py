"""Which premiums of new receipts are queried. The thresholds are the portal's choice, and no rule."""

from collections.abc import Iterator
from contextlib import suppress
from datetime import date
from decimal import Decimal

from portal.core import market
from portal.core.slips import Doubt
from rulebook.contracts import ContractRules
from rulebook.errors import MissingInput
from rulebook.indicators import ladders_of
from rulebook.text import Text, trimmed
from rulebook.working import ZERO
from warehouses.goods.standards import standard_of

# A premium beyond this share of the price, or beyond these yuan where no price is loaded.
PREMIUM_SHARE = Decimal("0.1")
PREMIUM_WITH_NO_PRICE = Decimal(1000)


def about_premiums(rules: ContractRules, today: date, **premiums: Decimal | None) -> Iterator[Doubt]:
    """Query the premiums that somebody typed. Each is given under the name of its field."""
    if not any(premiums.values()):
        return
    most = PREMIUM_WITH_NO_PRICE
    with suppress(MissingInput):
        most = market.nearest_quote(rules.code.product.code, today).settle * PREMIUM_SHARE
    standard = standard_of(rules)
    earned = [one.premium for ladder in ladders_of(standard) for one in ladder.classes]
    for one in standard.values():
        earned += [choice.premium for choice in one.choices]
        earned += [band.premium * band.times(band.end) for band in one.bands]
    most = max(most, max(map(abs, earned), default=ZERO))
    for field, premium in premiums.items():
        if premium and abs(premium) > most:
            text = Text(
                "A premium of {premium} yuan is given, but those of {product} are seldom beyond ±{most} yuan.",
                premium=trimmed(premium),
                product=rules.code.product.name,
                most=trimmed(round(most, 2)),
            )
            yield Doubt(text, field)
