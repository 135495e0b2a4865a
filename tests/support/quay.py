"""Board deliveries between members 0001 and 0002."""

import html
import json

from delivery.models import Default
from delivery.models.board import Shipment
from invoicing.models import Entry
from portal.models import AuditEvent, Contract, Document, Party, Todo
from portal.models.market import stored_contracts
from rulebook.text import Text
from tests.support.pages import signed_in
from tests.support.world import B1, S1, scan
from tests.support.zhengzhou import Zhengzhou

COAL = {"calorific": "5500", "sulphur": "0.6", "volatile": "35", "ash": "18", "moisture": "16"}
WHEAT = {
    "grade": "2",
    "sprouted": "1",
    "mouldy": "1",
    "moisture": "12",
    "foreign_material": "1",
    "unsound": "6",
}
APPLES = {
    "conforms": "yes", "width": "82", "width_tolerance": "4", "quality_tolerance": "9", "wounded": "7",
    "firmness": "6.2",
}  # fmt: skip
YARN = {
    "conforms": "yes", "one_maker": "yes", "linear_density": "18.2", "cotton": "100", "tenacity": "14.5",
    "strength_variation": "8.8", "unevenness": "15", "thin_places": "8", "thick_places": "200", "neps": "400",
    "weight_variation": "2", "twist": "380", "foreign_fibres": "60",
}  # fmt: skip
DESCRIPTIONS = {
    "ZC": {
        "values": json.dumps(COAL), "port_company": "No. 2", "gross_calorific": "6650", "dry_volatile": "28",
        "ash_fusibility": "1350", "coal_class": "Long flame", "origin": "Example Mine",
    },
    "PM": {"grade": "2", "crop_year": "2025", "storage": "Example Granary"},
    "RS": {"grade": "3", "crop_year": "2025", "storage": "Example Granary"},
    "AP": {"values": APPLES | {"quality_tolerance": "12"}, "grade": "1", "origin": "Example Orchard"},
    "CY": {"values": YARN, "manufacturer": "Example Mill", "contact": "Desk", "premium": "100"},
}  # fmt: skip


def describe(product):
    return DESCRIPTIONS[product] | ({"file": scan()} if product == "ZC" else {})


def offer_on_board(world, contract, lots, price, day, day_before, premium=0):
    """The intention and its response, on the morning of `day`."""
    product = contract[:2]
    Party.objects.get_or_create(
        code="PT1", defaults={"kind": "site", "name": "示例港务", "name_en": "Example Port"}
    )
    world.place(f"Q{product}", product, premium, kind="site", operator_id="PT1", factory_qualified=True)
    world.positions(day_before, contract, (S1, -lots, "2025-03-03"), (B1, lots, "2025-03-03"))
    with stored_contracts():
        Zhengzhou.ten_quotes(world, contract, price, day)
    goods = {"account": S1, "contract": contract, "place": f"Q{product}", "lots": lots, **describe(product)}
    intention = world.post("0001", "board-intentions/", **goods)
    world.post("0002", "responses/", declaration=intention["declaration"], account=B1, lots=lots)


def a_shipment(world, contract="PM2507", day="2025-07-01", day_before="2025-06-30", paid_on="2025-07-03"):
    """BN000001, SH000001, BT000001 and CL000001, in a world whose staff are ZCE's. It moves the clock to `paid_on`.

    `day` is a trading day early in the month of a contract in wheat, and `paid_on` the second one after it.
    """
    world.at(f"{day} 10:00").deposit("0002", 1_000_000)
    offer_on_board(world, contract, 2, 2400, day, day_before)
    world.at(f"{paid_on} 10:00").post(
        "0002", "shipments/SH000001/file-form/", conveyance="truck", start_day=paid_on
    )
    world.post("0001", "shipments/SH000001/confirm-form/")
    world.post("0001", "shipments/SH000001/load/", carrier="Trucks", tonnes="50", values=WHEAT)
    days = {"first_day": paid_on, "last_day": paid_on}
    world.post("0002", "shipments/SH000001/claim-fine/", **days, grounds="Slow", file=scan())
    return world


SELLER, BUYER = "0001", "0002"
# Lots, price and the place's premium. They are worth 16,000,000, 2,400,000, 320,000 and 400,000.
GOODS = {"ZC": (200, 800, 0), "PM": (20, 2400, 10), "AP": (4, 8000, 0), "CY": (4, 20000, 0)}


class Quay(Zhengzhou):
    def ship(self, product):
        return self.get("ZCE", f"shipments/?product={product}")[0]

    def on(self, product, user, action, **data):
        return self.post(user, f"shipments/{self.ship(product)['number']}/{action}/", **data)

    def refused(self, product, user, action, **data):
        return self.refusal(user, f"shipments/{self.ship(product)['number']}/{action}/", **data)

    def batch(self, batch, user, action, **data):
        return self.post(user, f"shipment-batches/{batch['number']}/{action}/", **data)

    def claim(self, claim, user, action, **data):
        return self.post(user, f"shipment-claims/{claim['number']}/{action}/", **data)

    def agree(self, product, **form):
        self.on(product, BUYER, "file-form", **{"conveyance": "truck", "start_day": "2025-07-04", **form})
        return self.on(product, SELLER, "confirm-form")

    def deliver(self, product, tonnes, values):
        batch = self.on(product, SELLER, "load", carrier="Trucks", tonnes=tonnes, values=values)
        return self.batch(batch, BUYER, "confirm")

    def retest(self, batch, user, **values):
        self.batch(batch, user, "reinspect", indicators=",".join(values), reason="Doubt")
        job = self.batch(batch, "ZCE", "assign", agency="LAB")["retest"]
        self.post("LAB", f"inspections/{job}/report/", values=values, fee="900")
        return self.get("ZCE", f"shipment-batches/{batch['number']}/")

    def measure(self, tonnes, prescribed_tonnes=None, **values):
        batch = self.on("ZC", SELLER, "load", carrier="Example 1", prescribed_tonnes=prescribed_tonnes)
        self.post("LAB", f"inspections/{batch['report']}/report/", values=COAL | values)
        return self.batch(batch, "LAB", "weigh", tonnes=tonnes)

    def paid(self, product, kind):
        row = self.ship(product)
        return self.moved(kind, subject__in=[row["delivery"], row["number"]])

    def default(self, product):
        return list(
            Default.objects.filter(contract=f"{product}2507").values_list(
                "cause", "buyer_at_fault", "seller_at_fault", "lots", "amount"
            )
        )

    def costs(self):
        payers = Entry.objects.filter(kind="dispute_costs", legs__amount__lt=0)
        return sorted(payers.values_list("legs__party", "amount"))

    def page(self, user, row, action=""):
        section = {"SH": "shipments", "BT": "shipment-batches", "CL": "shipment-claims"}[row["number"][:2]]
        return html.unescape(
            signed_in(user).get(f"/{section}/{row['number']}/{action}{'/' * bool(action)}").text
        )

    def paper(self, kind):
        """The facts of the buyer's copy of the latest document of this kind."""
        rows = Document.objects.filter(kind=kind, party=BUYER).latest("pk").facts["rows"]
        return {str(Text.from_json(label)): str(Text.from_json(value)) for label, value in rows}

    def timeline(self, number):
        return " ".join(str(one.text) for one in AuditEvent.objects.filter(subject=number).order_by("pk"))

    def news(self, party):
        return " ".join(str(one.title) for one in Todo.objects.filter(party=party, due_at=None))

    def make_overdue(self, product):
        """Spares the tests a month of closes."""
        Shipment.objects.filter(product=product).update(last_day="2025-07-04")
        return self.at("2025-07-07 09:30")


def four_goods_paid_for():
    world = Quay("2025-07-01 10:00")
    # Apples no longer list July. A stored contract stays open, which lets the four goods share their dates.
    Contract.objects.create(
        code="AP2507", exchange_id="ZCE", product="AP", month="2025-07-01", edition="zce-2019"
    )
    world.deposit(SELLER, 100_000)
    world.deposit(BUYER, 20_000_000)
    for product, (lots, price, premium) in GOODS.items():
        offer_on_board(world, f"{product}2507", lots, price, "2025-07-01", "2025-06-30", premium)
    return world.at("2025-07-03 10:00")
