"""A load-out keeps the terms of the day of deregistration, and says what lateness costs."""

from decimal import Decimal

import pytest

from tests.support.world import S1
from warehouses.models import PickupPoint


@pytest.mark.slow
def test_no_later_change_of_reference_data_alters_a_load_out(depot):
    PickupPoint.objects.create(exchange_id="DCE", place_id="F1", product="pg", name="Quay", premium=10)
    depot.limit("F1", "pg", daily_speed=100)
    depot.setting("pg", "storage_fee", "0")
    depot.certify(S1)
    depot.receipts(S1, "pg", "F1", 10)
    route = depot.deregister("pg", "F1", 10, point="PT000001")

    PickupPoint.objects.update(premium=40)
    depot.limit("F1", "pg", daily_speed=10)
    depot.setting("pg", "late_pickup_fee", "60")
    depot.setting("pg", "factory_pickup_period", "1 calendar days")

    booking = depot.act("0001", f"{route}/book", day="2025-05-15", quantity="100", carrier="H")["number"]
    depot.act("WH1", f"appointments/{booking}/confirm")
    depot.at("2025-05-16 10:00").pick_up(route, 200)
    # 100 t were due on the 15th, at 6 yuan.
    assert depot.at("2025-05-16 15:00").moved("late_fee") == 600
    assert depot.fees() == [("point_premium", 2000)]
    assert "late fee of 600.00 yuan" in str(depot.todos("0001", "late_fee")[0].title)


def test_the_to_do_of_a_factory_pick_up_gives_the_daily_and_the_flat_fee(depot):
    depot.gas(speed=100)
    (todo,) = depot.todos("0001", "page")
    # 200 t at 6 yuan, and the same for 27 days.
    assert todo.amount == 1200
    assert "not started by 2025-06-04, you owe a flat 32,400.00 yuan" in str(todo.consequence)


def test_a_far_slower_schedule_is_queried(depot):
    route = depot.gas(speed=100)
    assert depot.act("WH1", f"{route}/agree-speed", quantity=60)["warnings"] == []
    answer = depot.act("WH1", f"{route}/agree-speed", quantity=6)
    assert Decimal(answer["agreed_speed"]) == 6 and "present 60 t" in answer["warnings"][0]["message"]


def test_the_caps_on_fees_are_those_of_the_day_of_deregistration(depot):
    depot.limit("W1", "c", load_out_cap=8)
    depot.receipts(S1, "c", "W1", 10)
    route = depot.deregister("c", "W1", 10)
    depot.limit("W1", "c", load_out_cap=80, service_cap=1)
    assert "800.00 yuan" in depot.refused("WH1", f"{route}/fees", kind="load_out", amount="801")
    depot.act("WH1", f"{route}/fees", kind="service", amount="500")
