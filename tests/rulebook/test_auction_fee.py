from decimal import Decimal

import pytest

from rulebook import auctions
from rulebook.contracts import rules_for


@pytest.mark.parametrize(
    ("contract", "amount", "assumed"),
    [
        # Two lots are 10 t of PVC, 1,000 sheets of 25 or 32 kg, or 20 m³ of 720 kg.
        ("v1505", "50", False),
        ("bb1505", "125", True),
        ("fb1505", "160", True),
        ("fb2005", "72", True),
    ],
)
def test_the_fee_is_five_yuan_a_tonne_however_the_goods_are_counted(contract, amount, assumed):
    fee = auctions.fee(rules_for(contract, "dce-2013"), 2)
    assert (fee.result, fee.working[0].assumed) == (Decimal(amount), assumed)
