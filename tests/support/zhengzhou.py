"""A small Zhengzhou exchange. Its staff are the users ZCE and ZCE2."""

from portal.models import member_of
from rulebook.calendar import Calendar
from tests.support.remembering import remembered
from tests.support.world import B1, B2, S1, World, beijing


class Zhengzhou(World):
    exchange = "ZCE"

    def ten_quotes(self, contract, settle, last_day):
        """The same settlement price on the ten trading days up to `last_day`."""
        last = beijing(last_day).date()
        return self.quotes(
            contract, settle, *(Calendar().add_trading_days(last, -n) for n in range(1, 10)), last
        )

    def crop(self, owner, product, place, lots, produced_on, quality_premium="0", **place_fields):
        self.account(owner)
        self.place(place, product, **place_fields)
        goods = {"produced_on": produced_on, "quality_premium": quality_premium}
        return self.post("ZCE", "receipts/", owner=owner, product=product, place=place, lots=lots, **goods)

    def offer(self, account, contract, place, lots):
        return self.declare(account, contract, place, lots, approve=False)

    def respond(self, account, declaration, lots):
        return self.post(
            member_of(account), "responses/", account=account, declaration=declaration, lots=lots
        )


EFP = {"contract": "SR1909", "side": "seller", "account": S1, "counterparty": B1, "lots": 10, "price": "5500"}


def sugar_world(start="2019-09-04 09:00", day="2019-09-04"):
    world = Zhengzhou(start).at(start)
    world.crop(S1, "SR", "W1", 20, "2019-01-15", premium=80)
    world.positions(
        "2019-09-03", "SR1909", (S1, -20, "2019-06-03"), (B1, 15, "2019-06-05"), (B2, 5, "2019-06-04")
    )
    world.ten_quotes("SR1909", 5500, day)
    return world


@remembered
def sold(world, funds=1_000_000):
    """Ten lots at 5,480 make 548,000, of which the advance is 110,000."""
    world.respond(B1, world.offer(S1, "SR1909", "W1", 10), 10)
    world.deposit("0002", funds)
    world.at("2019-09-05 09:00").post(
        "ZCE", "uploads/", kind="positions", day="2019-09-05", empty_contracts="SR909", load=True
    )
    return world
