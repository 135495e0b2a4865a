"""Products that were listed after our rule texts were written."""

from decimal import Decimal

import pytest

from rulebook.contracts import parse_contract, rules_for
from tests.support.world import B1, DETAILS, S1, World
from tests.support.zhengzhou import Zhengzhou

# Each product's Chinese name, and the tonnes in a lot.
ZHENGZHOU = {
    "SA": ("纯碱", 20),
    "UR": ("尿素", 20),
    "PF": ("短纤", 5),
    "PK": ("花生", 5),
    "PX": ("对二甲苯", 5),
    "SH": ("烧碱", 30),
    "PR": ("瓶片", 15),
    "PL": ("丙烯", 20),
}
DALIAN = {"bz": ("纯苯", 30)}


@pytest.mark.parametrize(("code", "facts"), (ZHENGZHOU | DALIAN).items())
def test_what_no_text_gives_for_a_later_product_is_assumed(code, facts):
    assert str(parse_contract(f"{facts[0]}2603")) == f"{code}2603"
    rules = rules_for(f"{code}2603")
    own = ["receipt_kinds", "rolling_steps", "one_off_steps"] if code in ZHENGZHOU else ["fot_in_rolling"]
    for name in ("processes", "delivery_unit_lots", "storage_fee", "vat_rate", "bonded", *own):
        assert rules.parameter(name).assumed and not rules.parameter(name).article, name
    assert rules.timetable.assumed == (code not in ("SA", "UR", "PF", "PK"))
    assert rules.parameter("first_payment_share").article


@pytest.mark.slow
@pytest.mark.parametrize(
    ("kind", "goods", "last_day", "handover"),
    [(Zhengzhou, ZHENGZHOU, "2026-03-13", "2026-03-17"), (World, DALIAN, "2026-03-26", "2026-03-31")],
)
def test_a_later_product_is_delivered_paid_invoiced_and_stored_with_no_setting(
    db, kind, goods, last_day, handover
):
    world = kind(f"{last_day} 09:00")
    world.deposit("0002", 2_000_000)
    world.deposit("0001", 100_000)
    for code in goods:
        world.receipts(S1, code, "W1", 2)
        world.positions(last_day, f"{code}2603", (S1, -2, "2026-01-05"), (B1, 2, "2026-01-05"))
        world.quotes(f"{code}2603", 3000)
    if kind is World:
        world.at("2026-03-27 09:00").post("0001", "contracts/bz2603/submit-receipts/")
    world.at(f"{handover} 16:00")
    deliveries = world.get(world.exchange, "deliveries/")
    paid = {row["contract"]: Decimal(row["payment"]) for row in deliveries}
    assert paid == {f"{code}2603": 2 * tonnes * 3000 for code, (_, tonnes) in goods.items()}
    for serial, row in enumerate(deliveries, 26000001):
        world.post("0002", f"billings/{row['number']}/details/", **DETAILS)
        world.invoice(row["number"], row["payment"], str(serial))
    world.at("2026-04-03 16:00")
    assert {row["state"] for row in world.get(world.exchange, "deliveries/")} == {"complete"}
    assert world.holdings() == {B1: 2 * len(goods)}
    # 1 yuan for each tonne and day, to 31 March. Only ZCE charges for the day of registration.
    days = 19 if kind is Zhengzhou else 5
    assert world.moved("storage") == sum(2 * tonnes * days for _, tonnes in goods.values())
    assert world.todos(world.exchange, "storage_rate") == [] and world.audit() == []
