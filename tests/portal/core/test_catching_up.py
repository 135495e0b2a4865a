"""Steps that run late, in this process: what takes effect as if on time, and what does not."""

from datetime import date

import pytest
from django.db import transaction

from invoicing.models import Billing
from portal.core import clock, steps
from portal.models import Reminder, Step, Upload
from portal.uploads import import_queue
from rehearsal.player import play
from tests.support.outcome import differences, outcome
from tests.support.world import EXAMPLES, S1, beijing, move_clock
from warehouses.models import Movement, StorageCharge


def after_an_outage(until):
    steps.tick()
    clock.move_to(beijing(until))
    steps.tick()


def changed_by_an_outage(until):
    with transaction.atomic():
        move_clock(until)
        on_time = outcome()
        transaction.set_rollback(True)
    after_an_outage(until)
    return differences(on_time, outcome())


@pytest.mark.slow
def test_a_seller_pays_no_storage_for_the_days_by_which_its_handover_ran_late(matched):
    assert changed_by_an_outage("2025-06-04 09:00") == {}
    # 300 t at 0.50 a day and 0.10 more in summer. The buyer holds them from 13 to 31 May.
    assert StorageCharge.objects.get(place="W1", owner__member="0002").amount == 300 * 19 * 6 // 10


@pytest.mark.slow
def test_a_board_sellers_days_for_its_invoice_start_when_it_learns_the_amount(db):
    play(EXAMPLES / "coal-board.yaml", until=beijing("2025-07-11 14:00"))
    # The timeline gives the day that the invoice's date moved to.
    assert changed_by_an_outage("2025-07-17 09:00").keys() == {"Billing", "Todo", "AuditEvent"}
    assert Billing.objects.get().due_day == date(2025, 7, 28)


def test_a_step_that_waited_for_its_input_takes_effect_when_it_runs(corn):
    corn.at("2025-05-09 09:00").declare(S1, "c2505", "W1", 30)
    corn.at("2025-05-09 16:30").quotes("c2505", 2330, "2025-05-09")
    steps.tick()
    assert Movement.objects.get(subject="D000001").at == beijing("2025-05-09 16:30")


@pytest.mark.slow
def test_a_file_that_only_awaits_the_worker_moves_no_deadline(corn):
    corn.at("2025-05-09 09:00").declare(S1, "c2505", "W1", 30)
    clock.move_to(beijing("2025-05-14 09:00"))
    quote = {"date": "2025-05-09", "contract": "c2505", "settle": "2330", "volume": 1, "turnover": "23300"}
    number = corn.post("DCE", "uploads/", kind="quotes", rows=[quote])["number"]
    # This spares the test the 10,000 rows that make a file long.
    Upload.objects.numbered(number).update(is_long=True)
    assert corn.post("DCE", f"uploads/{number}/load/")["state"] == "loading"
    steps.tick()
    assert Step.objects.get(kind="rolling_match", day="2025-05-09").state == "waiting"
    import_queue.run_due()
    steps.tick()
    assert corn.moved("proceeds", day="2025-05-13") == 559_200


@pytest.mark.slow
def test_no_buyer_is_told_that_it_missed_a_payment_which_the_catch_up_collects(matched):
    after_an_outage("2025-05-15 09:00")
    missed = Reminder.objects.filter(stage="after").values_list("todo__kind", flat=True)
    assert set(missed) == {"invoice_details"}


def test_a_handover_keeps_its_turn_though_a_step_with_a_higher_key_was_committed_first(matched):
    Step.objects.filter(pk=Step.objects.latest("due_at", "pk").pk).update(id=1_000_000)
    after_an_outage("2025-05-12 15:00")
    assert matched.moved("proceeds") == 928_800
