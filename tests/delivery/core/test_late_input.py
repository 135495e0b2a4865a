"""When the exchange is late, no member pays for it."""

import pytest

from delivery.models import Default
from portal.core import clock, steps
from portal.models import CalendarDay, Step
from tests.support.world import B1, S1, S2, beijing

PVC = [(S1, -10, "2025-03-03"), (B1, 10, "2025-03-03")]


def deliver_pvc_on(world, submission_day):
    assert [todo.due_at for todo in world.todos("0001", "submit_receipts")] == [
        beijing(f"{submission_day} 15:00")
    ]
    world.at(f"{submission_day} 14:00").post("0001", "contracts/v2505/submit-receipts/")
    world.deposit("0002", 300_000)
    world.at("2025-05-28 09:00")
    assert (world.holdings(), Default.objects.count(), world.audit()) == ({B1: 10}, 0, [])


@pytest.mark.slow
def test_late_quotes_postpone_the_three_days_of_one_off_delivery(world):
    world.receipts(S1, "v", "W1", 10)
    world.positions("2025-05-07", "v2505", *PVC)
    world.at("2025-05-20 15:05").quotes("v2505", 5000)
    deliver_pvc_on(world.at("2025-05-20 15:06"), "2025-05-21")
    dates = world.get(None, "public/timetables/v2505/")
    assert (dates["last_trading_day"], dates["last_delivery_day"]) == ("2025-05-19", "2025-05-23")


@pytest.mark.slow
def test_a_contract_first_loaded_after_its_last_day_still_expires(world):
    world.receipts(S1, "v", "W1", 10)
    world.at("2025-05-20 08:30").quotes("v2505", 5000)
    world.positions("2025-05-19", "v2505", *PVC)
    deliver_pvc_on(world.at("2025-05-20 15:00"), "2025-05-21")


@pytest.mark.slow
def test_a_closure_after_expiry_moves_deadlines_only_forward(world):
    world.positions("2025-05-07", "eg2505", *PVC)
    world.quotes("eg2505", 4000)
    world.at("2025-05-27 16:00")
    CalendarDay.objects.create(day="2025-05-28", kind="market_closed")
    dates = world.get(None, "public/timetables/eg2505/")
    assert (dates["last_trading_day"], dates["submission_day"]) == ("2025-05-27", "2025-05-29")


def test_a_held_up_match_leaves_a_whole_trading_day_to_pay(corn):
    corn.at("2025-05-09 09:00").declare(S1, "c2505", "W1", 30)
    corn.at("2025-05-14 14:58").quotes("c2505", 2330, "2025-05-09")
    (delivery,) = corn.at("2025-05-14 15:00").get("0002", "deliveries/")
    assert (delivery["matching_day"], delivery["handover_day"], delivery["state"]) == (
        "2025-05-09",
        "2025-05-15",
        "matched",
    )


def test_a_waiting_match_holds_up_no_earlier_handover(corn):
    corn.declare(S1, "c2505", "W1", 30)
    corn.at("2025-05-09 09:00").declare(S2, "c2505", "W2", 20)
    corn.at("2025-05-12 15:00")
    assert (Step.objects.get(kind="rolling_match", day="2025-05-09").state, corn.moved("proceeds")) == (
        "waiting",
        559_200,
    )


def test_a_closure_announced_on_the_day_frees_its_declarations(corn):
    corn.at("2025-05-08 09:01").declare(S1, "c2505", "W1", 30)
    CalendarDay.objects.create(day="2025-05-08", kind="market_closed")
    assert (corn.at("2025-05-09 15:00").holdings(), corn.pairs()) == ({S1: 30, S2: 20}, [])


def test_funds_cannot_leave_before_an_overdue_close_has_collected(matched):
    withdrawal = matched.post(
        "DCE", "funds-requests/", member="0002", kind="withdrawal", amount="900000", bank_reference="W"
    )
    clock.move_to(beijing("2025-05-12 15:01"))
    route = f"funds-requests/{withdrawal['number']}/approve/"
    assert "still collecting" in matched.refusal("DCE2", route)
    steps.run_due()
    assert "71,500.00" in matched.refusal("DCE2", route)
