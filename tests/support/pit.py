"""A default under the 2013 edition, and the auction that follows it."""

from decimal import Decimal

from portal.models import member_of
from tests.support.depot import Depot
from tests.support.remembering import remembered
from tests.support.world import OTHER

RIVAL, AUCTION, REMEDY = "000300000022", "auctions/AU000001", "remedies/RM000001"


class Pit(Depot):
    @remembered
    def __init__(self, *positions, handed_in, funds):
        super().__init__("2025-05-06 09:00")
        self.contract("v2505", "dce-2013", last_trading_day="2025-05-06")
        self.positions("2025-05-06", "v2505", *((code, lots, "2025-03-03") for code, lots in positions))
        self.quotes("v2505", 5000, "2025-05-06")
        for seller, lots in handed_in.items():
            self.receipts(seller, "v", "W1", lots)
        for code in (OTHER, RIVAL):
            self.account(code)
        self.deposit("0003", 1_000_000)
        self.at("2025-05-09 09:00").set_funds("0002", funds)
        if handed_in:
            self.act("0001", "contracts/v2505/submit-receipts")
        self.at("2025-05-12 09:00")

    def go_on(self):
        for row in self.get("DCE", "remedies/"):
            user = "0001" if self.row(f"defaults/{row['default']}")["buyer_at_fault"] else "0002"
            self.act(user, f"remedies/{row['number']}/choose", go_on=True)
        return self.at("2025-05-20 09:00")

    @property
    def auction(self):
        return "auctions/" + self.get("DCE", "auctions/")[0]["number"]

    def bid(self, account, price, lots, **place):
        bidder = self.act(member_of(account), f"{self.auction}/enter", account=account, lots=lots, **place)[
            "number"
        ]
        self.act(member_of(account), f"bidders/{bidder}/order", price=str(price), lots=lots)
        return f"bidders/{bidder}/order"

    def settled(self):
        self.at("2025-05-20 15:00")
        assert self.audit() == []
        return [self.moved(kind) for kind in ("damages", "price_difference", "auction_fee")]

    def invoices(self):
        rows = [row for row in self.get("DCE", "billings/") if row["number"].startswith("AL")]
        assert {row["due_day"] for row in rows} == {"2025-05-27"}
        return sorted((row["seller"], row["buyer"], Decimal(row["amount"])) for row in rows)
