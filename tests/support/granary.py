"""Load-ins, receipts and load-outs at ZCE's warehouses."""

from decimal import Decimal as D

from portal.models import Setting
from tests.support.depot import Depot
from tests.support.remembering import remembered
from tests.support.standards import values
from tests.support.world import B1, S1, scan
from tests.support.zhengzhou import Zhengzhou
from warehouses.models import Fee


class Granary(Zhengzhou):
    """W1 carries a premium of 20, and the factory F1 one of 30. T1 is a transit warehouse."""

    act, refused, deregister = Depot.act, Depot.refused, Depot.deregister
    at_gate, admit, pick_up = Depot.at_gate, Depot.admit, Depot.pick_up

    @remembered
    def __init__(self):
        super().__init__("2025-07-30 08:30")
        for account in (S1, B1):
            self.account(account)
        for product in ("WH", "CF", "SR", "SF", "RI", "FG"):
            self.place("W1", product, premium=20)
        for product in ("SR", "LR", "WH", "CF", "ZC"):
            self.place("F1", product, premium=30, kind="factory")
        for product in ("CF", "SR"):
            self.place("T1", product, kind="transit")
        self.deposit("0001", 100_000)

    def setting(self, product, name, value):
        Setting.objects.create(exchange_id="ZCE", product=product, name=name, value=value, since="2025-01-01")

    def goods(self, product, lots, place="W1", **more):
        return {"owner": S1, "product": product, "place": place, "lots": lots, **more}

    def report(self, user, job, product, changes="", without=(), **more):
        found = {code: str(one) for code, one in values(product, changes).items() if code not in without}
        return self.act(user, f"inspections/{job}/report", values=found, **more)

    def weigh_in(self, product, lots, weighed, **more):
        goods = self.goods(product, lots, arrival_day="2025-08-04", **more)
        route = "load-ins/" + self.act("0001", "load-ins", **goods)["number"]
        self.act("WH1", f"{route}/accept")
        self.act("WH1", f"{route}/weigh", vehicle="T1", weighed=weighed)
        self.act("WH1", f"{route}/finish")
        return route, self.act("WH1", f"{route}/inspect", agency="LAB")["number"]

    def bring(self, product, lots, weighed, changes="", fee=None, **more):
        route, job = self.weigh_in(product, lots, weighed, **more)
        self.report("LAB", job, product, changes, fee=fee)
        return route

    def register(self, route):
        self.act("WH1", f"{route}/apply")
        self.act("ZCE", f"{route}/approve")
        return route

    def sell(self, product, lots):
        transfer = self.act("0001", "transfers", **self.goods(product, lots), buyer=B1)["number"]
        self.act("0002", f"transfers/{transfer}/accept")

    def fees(self, route):
        return {
            row["kind"]: D(row["amount"]) for row in self.get("ZCE", f"fees/?subject={route.split('/')[1]}")
        }

    def due(self, route):
        row = self.get("ZCE", f"{route}/")
        return D(row["quantity"]), row["state"]

    def total(self, kind):
        return sum(Fee.objects.filter(kind=kind).values_list("amount", flat=True))

    def certify(self, route, product, changes):
        return self.report("WH1", self.get("WH1", f"{route}/")["certificate"], product, changes)

    def reinspect(self, route, quantity, sealed_on="", **found):
        asked = {"indicators": ",".join(found), "quantity": quantity, "grounds": "Stale", "contact": "Desk"}
        asked |= {"sealed_on": sealed_on} if sealed_on else {}
        number = self.act("0001", f"{route}/reinspection", **asked, file=scan())["number"]
        job = self.act("ZCE", f"disputes/{number}/assign", agency="LAB")["inspection"]
        self.act("LAB", f"inspections/{job}/report", values=found)
        return self.get("ZCE", f"disputes/{number}/")
