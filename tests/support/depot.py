"""The warehouse's side of the test world. All business goes through the API."""

from decimal import Decimal

from portal.models import Setting, member_of
from tests.support.remembering import remembered
from tests.support.world import S1, World, scan
from warehouses.models import Band, Brand, Designation, Indicator


class Depot(World):
    """Corn and iron ore at W1, and LPG and iron ore at the factory F1, each with an example standard."""

    @remembered
    def __init__(self, start="2025-05-08 09:00"):
        super().__init__(start)
        self.account(S1)
        for place, product, kind in (
            ("W1", "c", "storage"),
            ("W1", "i", "storage"),
            ("F1", "pg", "factory"),
            ("F1", "i", "factory"),
        ):
            self.place(place, product, kind=kind)
        self.indicator(
            "c", "moisture", maximum=15, error_margin="0.2", bands=[{"start": 14, "end": 15, "premium": -20}]
        )
        self.indicator(
            "c",
            "impurity",
            maximum=3,
            error_margin="0.1",
            bands=[{"start": 1, "end": 3, "deduction_percent": 1, "step": 1}],
        )
        self.indicator(
            "i",
            "iron",
            minimum=56,
            error_margin="0.3",
            bands=[{"start": 61, "end": 70, "premium": "1.5", "step": "0.1"}],
        )
        self.indicator(
            "pg", "propane", minimum=5, maximum=60, bands=[{"start": 20, "end": 0, "premium": -150}]
        )
        Brand.objects.create(
            exchange_id="DCE",
            code="EX",
            product="i",
            name="Example Fines",
            manufacturer="Example Mine",
            premium=15,
        )
        self.deposit("0001", 1_000_000)

    def indicator(self, product, code, bands=(), unit="%", **limits):
        row = Indicator.objects.create(
            exchange_id="DCE", product=product, code=code, name=code, unit=unit, **limits
        )
        Band.objects.bulk_create(Band(indicator=row, **band) for band in bands)

    def limit(self, place, product, **limits):
        Designation.objects.filter(place=place, product=product).update(**limits)

    def setting(self, product, name, value, since="2025-01-01"):
        Setting.objects.create(exchange_id="DCE", product=product, name=name, value=value, since=since)

    def act(self, user, route, **data):
        return self.post(user, route + "/", **data)

    def refused(self, user, route, **data):
        return self.refusal(user, route + "/", **data)

    def forecast(self, product="c", lots=10, accept=True, **more):
        goods = {"owner": S1, "product": product, "place": "W1", "lots": lots, "arrival_day": "2025-05-12"}
        route = "load-ins/" + self.act("0001", "load-ins", **goods | more)["number"]
        if accept:
            self.act("WH1", f"{route}/accept")
        return route

    def bring(self, route, weighed, **values):
        self.act("WH1", f"{route}/weigh", vehicle="T1", weighed=weighed)
        self.act("0001", f"{route}/finish")
        job = self.act("WH1", f"{route}/inspect", agency="LAB")["number"]
        return self.act("LAB", f"inspections/{job}/report", values=values)

    @remembered
    def ore(self, **more):
        """10,000 t of iron ore with 62% iron, through a whole load-in."""
        route = self.forecast("i", 100, brand="EX", origin="imported", **more)
        self.bring(route, "10900", iron="62", moisture="8")
        for kind in ("analysis", "title", "delivery_order", "stack"):
            self.act("WH1", f"{route}/add-paper", kind=kind, file=scan())
        self.act("WH1", f"{route}/apply")
        self.act("DCE", f"{route}/approve")

    def certify(self, account, until="2026-01-01"):
        self.account(account)
        self.act(
            member_of(account),
            "certificates",
            account=account,
            product="pg",
            serial="L-1",
            valid_until=until,
            file=scan(),
        )

    def deregister(self, product, place, lots, owner=S1, **more):
        row = self.act(
            member_of(owner), "load-outs", owner=owner, product=product, place=place, lots=lots, **more
        )
        return "load-outs/" + row["number"]

    @remembered
    def gas(self, speed=None):
        """200 t of LPG, deregistered today."""
        self.limit("F1", "pg", daily_speed=speed)
        self.setting("pg", "storage_fee", "0")
        self.certify(S1)
        self.receipts(S1, "pg", "F1", 10)
        return self.deregister("pg", "F1", 10)

    def at_gate(self, route, code, **more):
        return {
            "load_out": route.split("/")[1],
            "code": code,
            "carrier": "Haulage",
            "carrier_licence": "H-1",
            "checked": True,
        } | more

    def admit(self, route, member="0001"):
        code = self.act(member, f"{route}/code")["code"]
        return "pickups/" + self.act("WH1", "pickups", **self.at_gate(route, code))["number"]

    def pick_up(self, route, weighed, seals=(), confirm=True, member="0001", **truck):
        pickup = self.admit(route, member)
        self.act("WH1", f"{pickup}/weigh", vehicle="T1", weighed=str(weighed), **truck)
        for seal in seals:
            self.act("WH1", f"{pickup}/seal", seal=seal)
        self.act("WH1", f"{pickup}/finish")
        if confirm:
            self.act(member, f"{pickup}/confirm")
        return pickup

    def row(self, route, user="DCE"):
        return self.get(user, route + "/")

    def fees(self):
        return sorted((row["kind"], Decimal(row["amount"])) for row in self.get("DCE", "fees/"))


def application(**fields):
    return {"grounds": "It looks wrong", "contact": "Desk", "file": scan(), **fields}


def decide(depot, dispute, fee="1500", **values):
    route = f"disputes/{dispute['number']}"
    job = depot.act("DCE", f"{route}/assign", agency="LAB")["inspection"]
    depot.act("LAB", f"inspections/{job}/report", values=values, fee=fee)
    return depot.row(route)


def three_load_outs():
    depot = Depot()
    depot.receipts(S1, "c", "W1", 100)
    depot.receipts(S1, "i", "W1", 100)
    depot.receipts(S1, "i", "W1", 100, bonded=True)
    depot.corn = depot.deregister("c", "W1", 100)
    depot.iron = depot.deregister("i", "W1", 100)
    depot.bonded = depot.deregister("i", "W1:bonded", 100, customs="export")
    return depot
