"""A delivery of bonded iron ore."""

from tests.support.depot import Depot
from tests.support.world import B1, OTHER, S1


def bonded_yard():
    """S1 has 100 lots with premiums of 22.5 and 15, worth 7,046,900 in bond at a price of 760."""
    depot = Depot()
    depot.setting("i", "import_fees", "1")
    depot.setting("i", "import_duty_rate", "0")
    depot.account(B1, "overseas")
    depot.account(OTHER)
    register(depot, quality_premium="22.5", brand_premium="15")
    depot.quotes("i2505", 760)
    depot.deposit("0002", 15_000_000)
    return depot


def register(depot, **premiums):
    depot.act("DCE", "receipts", owner=S1, product="i", place="W1", lots=100, bonded=True, **premiums)


def deliver(yard, lots=100):
    yard.positions("2025-05-07", "i2505", (S1, -lots, "2025-03-03"), (B1, lots, "2025-03-03"))
    yard.declare(S1, "i2505", "W1:bonded", lots)
    return yard.at("2025-05-12 16:00")


def sellers_invoice(yard):
    return (
        "invoices/"
        + yard.act("0001", "billings/D000001/invoices", serial="25000001", amount="7046900")["number"]
    )
