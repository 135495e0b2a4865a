"""Board deliveries between members 0001 and 0002."""

import json

from portal.models import Party
from tests.world import B1, S1, scan
from tests.zce.zhengzhou import Zhengzhou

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
