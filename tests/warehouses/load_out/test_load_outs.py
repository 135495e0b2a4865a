from decimal import Decimal

import pytest
from django.db import IntegrityError, transaction

from portal.models import AuditEvent, Document, Submission
from tests.support.depot import Depot
from tests.support.world import S1, at_once
from warehouses.models import LoadOut


@pytest.fixture
def corn_out(depot):
    depot.receipts(S1, "c", "W1", 10)
    return depot.deregister("c", "W1", 10)


def test_a_code_is_kept_nowhere_and_opens_one_pick_up(depot, corn_out):
    old = depot.act("0001", f"{corn_out}/code")["code"]
    code = depot.request("0001", f"{corn_out}/code/", {}, **{"Idempotency-Key": "k"}).json()["code"]
    stored = [list(model.objects.values()) for model in (LoadOut, Document, AuditEvent, Submission)]
    assert code not in str(stored) and "code_hash" not in depot.row(corn_out)
    assert "wrong" in depot.refused("WH1", "pickups", **depot.at_gate(corn_out, old))
    assert "papers first" in depot.refused("WH1", "pickups", **depot.at_gate(corn_out, code, checked=False))
    pickup = (
        "pickups/"
        + depot.act("WH1", "pickups", **depot.at_gate(corn_out, f"{code[:4]} {code[4:]}"))["number"]
    )
    depot.act("WH1", f"{pickup}/finish")
    assert "No code is valid" in depot.refused("WH1", "pickups", **depot.at_gate(corn_out, code))


def test_five_wrong_tries_void_the_code_and_tell_the_member(depot, corn_out):
    code = depot.act("0001", f"{corn_out}/code")["code"]
    answers = [depot.refused("WH1", "pickups", **depot.at_gate(corn_out, "1")) for _ in range(5)]
    assert "Tries left: 4" in answers[0] and "void" in answers[4]
    assert "No code is valid" in depot.refused("WH1", "pickups", **depot.at_gate(corn_out, code))
    assert depot.todos("0001", "wrong_code")
    depot.admit(corn_out)


@pytest.mark.django_db(transaction=True)
def test_two_operators_with_one_code_cannot_release_the_goods_twice():
    depot = Depot()
    depot.user("WH1b", "WH1", "warehouse")
    depot.receipts(S1, "c", "W1", 10)
    route = depot.deregister("c", "W1", 10)
    form = depot.at_gate(route, depot.act("0001", f"{route}/code")["code"])

    def both(route, data):
        calls = [lambda user=user: depot.request(user, route, data).status_code for user in ("WH1", "WH1b")]
        return sorted(at_once(*calls))

    assert both("pickups/", form) == [201, 400]
    assert both("pickups/PU000001/weigh/", {"vehicle": "T1", "weighed": "60"}) == [200, 400]
    assert depot.row(route)["loaded"] == "60.000" and depot.audit() == []


def test_loads_are_partial_never_exceed_what_is_due_and_need_both_sides(depot, corn_out):
    pickup = depot.pick_up(corn_out, "60.5", confirm=False)
    assert "confirmed first" in depot.refused("0001", f"{corn_out}/code")
    assert "Only 0001" in depot.refused("WH1", f"{pickup}/confirm")
    depot.act("0001", f"{pickup}/send-back", reason="It was 60")
    depot.act("WH1", "trucks/TK000001/strike-out", reason="Mistyped")
    depot.act("WH1", f"{pickup}/weigh", vehicle="T1", weighed="60")
    depot.act("WH1", f"{pickup}/finish")
    assert depot.at("2025-05-12 15:00").row(pickup)["state"] == "confirmed"
    assert "less than one lot" in depot.refused("0001", f"{corn_out}/waive-rest")
    second = depot.admit(corn_out)
    assert "Only 40 t" in depot.refused("WH1", f"{second}/weigh", vehicle="T2", weighed="40.001")
    with pytest.raises(IntegrityError), transaction.atomic():
        LoadOut.objects.update(loaded=101)
    depot.act("WH1", f"{second}/weigh", vehicle="T2", weighed="39.98")
    depot.act("WH1", f"{second}/finish")
    depot.act("0001", f"{second}/confirm")
    assert depot.act("0001", f"{corn_out}/waive-rest")["state"] == "complete"
    assert not depot.todos("0001", "page")


def test_iron_ore_goes_out_by_its_dry_weight_with_its_papers_and_premiums(depot):
    depot.ore()
    route = depot.deregister("i", "W1", 100)
    assert depot.row(route)["last_day"] == "2025-05-22"
    assert len(depot.get("0001", f"papers/?subject={route[10:]}")) == 4
    assert depot.fees() == [
        ("brand_premium", -150_000),
        ("brand_premium", 150_000),
        ("quality_premium", -150_000),
        ("quality_premium", 150_000),
    ]
    assert "3 calendar days" in depot.refused(
        "0001", f"{route}/book", day="2025-05-10", quantity="100", carrier="H"
    )
    pickup = depot.admit(route)
    assert "moisture" in depot.refused("WH1", f"{pickup}/weigh", vehicle="Ship", weighed="10000")
    assert "10,638.298 on the scales" in depot.refused(
        "WH1", f"{pickup}/weigh", vehicle="Ship", weighed="10700", moisture="6"
    )
    assert (
        depot.act("WH1", f"{pickup}/weigh", vehicle="Ship", weighed="10638.298", moisture="6")["counted"]
        == "10000.000"
    )


def test_lpg_leaves_only_for_a_qualified_owner_and_carrier(depot):
    route = depot.gas()
    code = depot.act("0001", f"{route}/code")["code"]
    assert "carrier's licence" in depot.refused(
        "WH1", "pickups", **depot.at_gate(route, code, carrier_licence="")
    )
    depot.act("DCE", "certificates/Q000001/reject", reason="Forged")
    assert "no valid qualification" in depot.refused("WH1", "pickups", **depot.at_gate(route, code))


def test_appointments_stay_within_what_is_left_and_the_places_daily_speed(depot):
    route = depot.gas(speed=150)
    booking = {"day": "2025-05-09", "carrier": "H"}
    assert "Sampling needs notice" in depot.refused(
        "0001", f"{route}/book", **booking, quantity="100", sampler="LAB"
    )
    assert "200 t are left to book" in depot.refused("0001", f"{route}/book", **booking, quantity="201")
    first, second = (
        depot.act("0001", f"{route}/book", **booking, quantity="100")["number"] for _ in range(2)
    )
    assert "loaded or booked already" in depot.refused("0001", f"{route}/book", **booking, quantity="1")
    depot.act("WH1", f"appointments/{first}/confirm")
    assert "loads 150 a day" in depot.refused("WH1", f"appointments/{second}/confirm")
    depot.act("0001", f"appointments/{first}/call-off", reason="No truck")
    depot.act("WH1", f"appointments/{second}/confirm")


@pytest.mark.parametrize(
    ("agreed", "loads", "fee"),
    [
        (None, {"05-14": 100, "05-15": 100}, 0),
        # Behind by 40 t on the 12th, then by 140 t on the 13th.
        (None, {"05-12": 60, "05-14": 140}, (40 + 140) * 6),
        (60, {"05-12": 60, "05-14": 140}, 60 * 6),
        # Due from the 15th: 100 t behind that day, and 200 t on the next three.
        (None, {"05-19": 200}, (100 + 3 * 200) * 6),
        (None, {"06-05": 200}, 200 * 6 * 27),
    ],
)
def test_the_owner_pays_for_each_day_behind_the_factorys_schedule(depot, agreed, loads, fee):
    route = depot.gas(speed=100)
    if agreed:
        depot.act("WH1", f"{route}/agree-speed", quantity=agreed)
    for day, tonnes in loads.items():
        depot.at(f"2025-{day} 10:00").pick_up(route, tonnes)
    depot.at(f"2025-{day} 15:00")
    assert (depot.moved("late_fee"), depot.funds("WH1"), Decimal(depot.row(route)["late_fee"])) == (
        fee,
        fee,
        fee,
    )


def test_a_late_fee_with_no_rate_waits_for_exchange_staff(depot):
    depot.receipts(S1, "c", "F1", 10)
    route = depot.deregister("c", "F1", 10)
    depot.at("2025-05-14 10:00").pick_up(route, 100)
    assert depot.at("2025-05-14 15:00").todos("DCE", "late_fee_rate")
    depot.setting("c", "late_pickup_fee", "2")
    assert depot.at("2025-05-15 15:00").moved("late_fee") == 100 * 2 * 2


def test_a_factory_with_no_published_speed_allows_the_whole_pick_up_period(depot):
    route = depot.gas()
    depot.pick_up(route, 20)
    depot.at("2025-05-16 10:00").pick_up(route, 180)
    assert depot.at("2025-05-16 15:00").moved("late_fee") == 180 * 6


def test_ordered_samples_must_be_sealed_unless_the_exchange_ends_the_pick_up(depot):
    route = depot.gas()
    booking = depot.act("0001", f"{route}/book", day="2025-05-12", quantity="200", carrier="H", sampler="LAB")
    depot.act("WH1", f"appointments/{booking['number']}/confirm")
    pickup = depot.at("2025-05-12 10:00").admit(route)
    depot.act("WH1", f"{pickup}/weigh", vehicle="T1", weighed="20")
    assert "ordered samples" in depot.refused("WH1", f"{pickup}/finish")
    assert depot.act("DCE", f"{pickup}/finish")["state"] == "pending"
