import socket

import psycopg
import pytest
from django.core import mail
from django.db import OperationalError, connection

from portal import db
from portal.core import clock, steps
from portal.desk import reminders
from portal.models import CalendarDay, Rehearsal, Reminder, Step
from rulebook.errors import Refusal
from tests.support.world import B1, CORN, S1, World, at_once, beijing
from warehouses.models import Designation


def states(kind, day="2025-05-08"):
    return dict(Step.objects.filter(kind=kind, day=day).values_list("contract", "state"))


def add_meal(world):
    world.receipts(S1, "m", "W3", 5)
    world.positions("2025-05-07", "m2505", (S1, -5, "2025-03-03"), (B1, 5, "2025-03-03"))
    world.declare(S1, "m2505", "W3", 5)
    world.declare(S1, "c2505", "W1", 30)


@pytest.mark.slow
def test_a_step_waits_for_its_input_and_holds_up_only_its_own_contract(corn):
    add_meal(corn)
    corn.at("2025-05-09 15:00")
    assert states("rolling_match") == {"c2505": "done", "m2505": "waiting"}
    assert states("rolling_match", "2025-05-09") == {"c2505": "done", "m2505": "planned"}
    assert "quote of m2505 for 2025-05-08" in str(corn.todos("DCE", "step")[0].title)
    corn.quotes("m2505", 2900, "2025-05-08")
    steps.run_due()
    assert states("rolling_match", "2025-05-09")["m2505"] == "done"
    assert (corn.todos("DCE", "step"), corn.get("DCE", "deliveries/?contract=m2505")[0]["matching_day"]) == (
        [],
        "2025-05-08",
    )


def test_without_carried_positions_the_match_waits_for_the_days_own(db):
    world = World("2025-05-08 09:00", carry_positions=False).with_corn()
    world.declare(S1, "c2505", "W1", 30)
    assert "positions of c2505" in str(world.at("2025-05-08 15:00").todos("DCE", "step")[0].title)
    world.positions("2025-05-08", "c2505", *CORN)
    assert world.at("2025-05-08 15:01").pairs() == [(B1, S1, "W1", 30)]


def test_a_failed_step_changes_nothing_and_runs_again_only_when_retried(corn):
    add_meal(corn)
    corn.quotes("m2505", 2900, "2025-05-08")
    # A premium that makes the payment negative breaks a constraint halfway through the step.
    Designation.objects.filter(place="W1").update(premium=-9999)
    clock.move_to(beijing("2025-05-08 15:00"))
    steps.run_due()
    assert states("rolling_match") == {"c2505": "failed", "m2505": "done"}
    assert (corn.get("DCE", "match-runs/?contract=c2505"), corn.audit()) == ([], [])
    Designation.objects.update(premium=0)
    steps.run_due()
    (failed,) = corn.get("DCE", "steps/?state=failed")
    assert corn.post("DCE", f"steps/{failed['number']}/retry/")["state"] == "done"
    assert "Only a step" in corn.refusal("DCE", f"steps/{failed['number']}/retry/")
    assert len(corn.pairs()) == 2


def raising(condition):
    """PostgreSQL itself raises this when a match is written."""
    with connection.cursor() as cursor:
        cursor.execute(
            f"""CREATE FUNCTION trouble() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN RAISE {condition}; END $$;
            CREATE TRIGGER trouble BEFORE INSERT ON delivery_matchrun EXECUTE FUNCTION trouble()"""
        )


@pytest.mark.parametrize(
    "condition", ["query_canceled", "out_of_memory", "disk_full", "program_limit_exceeded"]
)
def test_a_timeout_or_a_limit_fails_the_step_and_holds_up_no_other(corn, condition):
    corn.declare(S1, "c2505", "W1", 30)
    db.check_constraints()
    raising(condition)
    clock.move_to(beijing("2025-05-08 15:00"))
    steps.run_due()
    assert states("rolling_match") == {"c2505": "failed"}
    assert condition in str(corn.todos("DCE", "step")[0].title)
    assert not Step.objects.filter(state="planned", due_at__lte=clock.now())


@pytest.mark.parametrize("condition", ["deadlock_detected", "connection_failure", "admin_shutdown"])
def test_a_deadlock_or_a_lost_connection_leaves_the_step_to_the_next_tick(corn, condition):
    corn.declare(S1, "c2505", "W1", 30)
    db.check_constraints()
    raising(condition)
    clock.move_to(beijing("2025-05-08 15:00"))
    with pytest.raises(OperationalError):
        steps.run_due()
    assert (states("rolling_match"), corn.todos("DCE", "step")) == ({"c2505": "planned"}, [])


def test_a_timeout_while_waiting_for_one_exchange_is_told_and_leaves_the_other_running(world):
    world.user("ZCE", "ZCE", "exchange")
    with psycopg.connect(**connection.get_connection_params()) as other, connection.cursor() as cursor:
        other.execute("SELECT pg_advisory_xact_lock(hashtextextended('DCE', 0))")
        cursor.execute("SET LOCAL lock_timeout = 1")
        steps.run_due()
    assert dict(Step.objects.filter(kind="open").values_list("exchange", "state")) == {
        "DCE": "failed",
        "ZCE": "done",
    }
    assert "lock timeout" in str(world.todos("DCE", "step")[0].title)


def test_after_an_outage_each_step_catches_up_for_its_own_day(corn):
    corn.declare(S1, "c2505", "W1", 30)
    steps.run_due()
    clock.move_to(beijing("2025-05-14 09:00"))
    steps.run_due()
    assert (corn.moved("commission", day="2025-05-08"), corn.moved("proceeds", day="2025-05-12")) == (
        600,
        559_200,
    )


@pytest.mark.slow
@pytest.mark.django_db(transaction=True)
def test_four_workers_run_each_step_once(corn):
    corn.declare(S1, "c2505", "W1", 30)
    steps.run_due()
    clock.move_to(beijing("2025-05-12 15:00"))
    at_once(*[steps.run_due] * 4)
    steps.run_due()
    assert (corn.moved("commission"), corn.moved("proceeds"), corn.audit()) == (600, 559_200, [])
    assert set(Step.objects.filter(due_at__lte=clock.now()).values_list("state", flat=True)) == {"done"}


def test_a_market_closure_has_no_steps_and_moves_the_handover(corn):
    CalendarDay.objects.create(day="2025-05-09", kind="market_closed")
    corn.declare(S1, "c2505", "W1", 30)
    assert corn.at("2025-05-12 09:00").get("DCE", "deliveries/")[0]["handover_day"] == "2025-05-13"
    assert not Step.objects.filter(day="2025-05-09").exists()


def test_the_clock_moves_only_forward_only_for_staff_and_only_in_a_rehearsal(corn):
    assert "forward only" in corn.refusal("DCE", "clock/advance/", to="2025-05-08 08:00")
    assert "role" in corn.refusal("0001", "clock/advance/", to="2025-05-08 10:00")
    assert corn.post("DCE", "clock/advance/", to="2025-05-08 10:00")["now"] == "2025-05-08T10:00:00+08:00"
    Rehearsal.objects.all().delete()
    assert "only be moved in a rehearsal" in corn.refusal("DCE", "clock/advance/", to="2099-01-01 10:00")
    with pytest.raises(Refusal, match="already in use"):
        clock.start_rehearsal(beijing("2025-05-08 09:00"))


def stages(world, kind):
    return sorted(
        Reminder.objects.filter(todo__kind=kind, todo__subject="D000001").values_list("stage", flat=True)
    )


@pytest.mark.slow
def test_a_deadline_is_announced_once_before_and_once_after(matched):
    assert stages(matched, "pass_invoice") == []
    assert stages(matched.at("2025-05-19 09:00"), "pass_invoice") == ["before"]
    assert stages(matched.at("2025-05-22 09:00"), "pass_invoice") == ["after", "before"]
    assert stages(matched, "pay") == ["before"]
    for _ in range(2):
        reminders.raise_due()
        reminders.send_emails()
    (to_seller,) = [message for message in mail.outbox if message.to == ["0001@firm.example"]]
    assert to_seller.body.count("Pass the invoice for D000001") == 2
    assert "发票" in to_seller.body and "/invoicing/D000001/pass/" in to_seller.body
    assert len(matched.get("0001", "reminders/")) == 4


@pytest.mark.slow
def test_an_email_that_cannot_be_sent_is_kept_for_later(matched, settings):
    working = settings.EMAIL_BACKEND
    settings.EMAIL_BACKEND = "django.core.mail.backends.smtp.EmailBackend"
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        settings.EMAIL_HOST, settings.EMAIL_PORT = deaf.getsockname()
        reminders.send_emails()
    settings.EMAIL_BACKEND = working
    reminders.send_emails()
    assert ["0002@firm.example"] in [message.to for message in mail.outbox]


def test_only_a_notice_can_be_dismissed(matched):
    notice, deadline = matched.todos("WH1", "matched_here")[0], matched.todos("0002", "pay")[0]
    assert matched.post("WH1", f"todos/{notice.number}/dismiss/")["state"] == "done"
    assert "deadline" in matched.refusal("0002", f"todos/{deadline.number}/dismiss/")
