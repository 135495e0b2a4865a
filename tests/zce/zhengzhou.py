"""A small Zhengzhou exchange. Its staff are the users ZCE and ZCE2."""

from portal.models import member_of
from rulebook.calendar import Calendar
from tests.world import World, beijing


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
