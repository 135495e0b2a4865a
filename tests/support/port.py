"""Iron ore by bill of lading in the test world: the ports P1 and P2 of the firm PT1."""

from portal.models import member_of
from tests.support.depot import Depot
from tests.support.pages import signed_in
from tests.support.remembering import remembered
from tests.support.world import B1, S1, scan

LADING = "ladings/BL000001"
NOTICE = {
    "arrival_day": "2025-04-28",
    "way": "vessel",
    "vessel": "MV Example",
    "bill_number": "EX-1",
    "brand": "EX",
    "loading_moisture": "6",
}


class Port(Depot):
    """04-21 is the last day for intents. A notice has moved the last trading day of i2505 up to 05-08.

    The match is at 900, and the brand's premium is 15.
    """

    @remembered
    def __init__(self, edition="dce-prior", lots=100):
        super().__init__("2025-04-21 09:00")
        self.with_ports()
        self.lots = lots
        self.contract("i2505", edition, last_trading_day="2025-05-08")
        self.positions("2025-04-18", "i2505", (S1, -lots, "2025-03-04"), (B1, lots, "2025-03-03"))
        self.quotes("i2505", 900, "2025-04-22")
        self.deposit("0002", lots * 100_000)

    def intend(self, account=B1, place="P1", **more):
        fields = {
            "account": account,
            "contract": "i2505",
            "place": place,
            "lots": self.lots,
            "contact": "Buyer's desk",
        }
        return self.request(member_of(account), "lading-intents/", fields | more).json()

    def answer(self, account=S1, place="P1", **more):
        fields = {
            "account": account,
            "contract": "i2505",
            "place": place,
            "lots": self.lots,
            "contact": "Seller's desk",
        }
        return self.request(member_of(account), "lading-intents/answer/", fields | more).json()

    @remembered
    def matched(self):
        self.intend()
        self.at("2025-04-22 09:00").answer()
        return self.at("2025-04-23 09:00")

    @remembered
    def unloading(self, **notice):
        self.do("0001", "notice", **NOTICE | notice)
        self.do("0001", "call", unloading_at="2025-04-28 08:00")
        return self.at("2025-04-28 09:00")

    def do(self, user, action, **data):
        return self.act(user, f"{LADING}/{action}", **data)

    def page(self, user, action=""):
        return signed_in(user).get(f"/{LADING}/{action}{'/' * bool(action)}").text

    def cannot(self, user, action, **data):
        return self.refused(user, f"{LADING}/{action}", **data)

    def inspect(self, iron="61", moisture="8"):
        job = self.do("0002", "sample", agency="LAB", seal="S-1")["number"]
        self.act("LAB", f"inspections/{job}/report", values={"iron": iron, "moisture": moisture})

    @remembered
    def check(self, wet="10700", **values):
        """All that comes before the signatures."""
        self.do("0001", "add-paper", kind="analysis", file=scan())
        self.do("0002", "verify-brand")
        self.do("0001", "weigh", wet_tonnes=wet)
        self.inspect(**values)
        if not self.row(LADING)["bonded"]:
            self.do("0001", "cleared", declaration="C-1")
        return self

    def sign(self):
        for firm in ("0001", "0002", "PT1"):
            self.do(firm, "sign")
        return self

    def hand_over(self):
        self.sign().do("0001", "notify")
        return self

    def paid(self):
        """Proceeds, damages to the buyer, damages to the seller, and fines. The books must balance."""
        assert self.audit() == []
        damages = (self.moved("damages", legs__party=firm, legs__amount__gt=0) for firm in ("0002", "0001"))
        return self.moved("proceeds"), *damages, self.moved("fine")
