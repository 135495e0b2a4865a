"""A payment for goods that a member owes. A shortfall on it is a default."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from rulebook import payments
from rulebook.charges import shortfall_breaches
from rulebook.contracts import ContractRules
from rulebook.working import ZERO


@dataclass
class Bill:
    """A delivery's payment, or an estimate for an obligation that has no place yet."""

    number: str
    url: str
    rules: ContractRules
    account: str
    day: date
    price: Decimal
    premium: Decimal
    lots: int
    payment: Decimal
    held: Decimal
    has_goods: bool = True
    estimate: bool = False
    # An estimate that has the weight and the premiums of the goods in it.
    weighed: bool = False
    all_or_nothing: bool = False
    short: Decimal = ZERO

    @property
    def owed(self) -> Decimal:
        return max(self.payment - self.held, ZERO)

    @property
    def cost(self) -> Decimal:
        """What the default on its shortfall would cost."""
        if not self.short:
            return ZERO
        if self.all_or_nothing:
            return payments.share_of(self.rules, "damages_share", self.payment).result
        # A payment by weight is not that of its lots, so the shortfall is counted from theirs.
        paid = payments.payment(self.rules, self.price, self.premium, self.lots).result - self.short
        breaches = shortfall_breaches(
            self.rules,
            price=self.price,
            premium=self.premium,
            lots=self.lots,
            paid=paid,
            has_goods=self.has_goods,
        )
        return sum((breach.charge.result for breach in breaches if breach.buyer_at_fault), ZERO)
