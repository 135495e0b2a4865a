"""Faults in the middle of a close, with real processes. docs/operators/operations.md describes the drills."""

import shutil
import signal
import sys
from itertools import pairwise
from types import SimpleNamespace

import pytest
from django.db import transaction

from delivery.models import Default, Delivery
from invoicing.models import Entry
from portal.core import clock, documents, integrity
from portal.models import Document, QueuedTask, Step, Todo
from rehearsal.migrating import migrate_throwaway
from rehearsal.throwaway import throwaway_server
from tests.support import rig
from tests.support.outcome import differences, outcome
from tests.support.world import B1, B2, B3, S1, S2, S3, World, beijing

pytestmark = [
    pytest.mark.slow,
    pytest.mark.skipif(sys.platform != "linux", reason="a worker's children are found in /proc"),
    pytest.mark.skipif(not shutil.which("redis-server"), reason="redis-server is not installed"),
]
CLOSE, THREE_CLOSES_LATER = "2025-05-12 15:00", "2025-05-15 09:00"


def an_hour_before_the_close():
    """Two deliveries are to be paid for, with too little money for both, and a third is to be matched."""
    world = World("2025-05-08 09:00").with_corn()
    world.receipts(S3, "c", "W1", 10)
    world.declare(S1, "c2505", "W1", 30)
    world.declare(S2, "c2505", "W2", 20)
    world.at("2025-05-08 14:00").post("0002", "intents/", account=B3, contract="c2505", first="W2")
    world.at("2025-05-12 09:00").set_funds("0002", 750_000)
    world.quotes("c2505", 2340, "2025-05-09", "2025-05-12")
    world.declare(S3, "c2505", "W1", 10)
    world.at("2025-05-12 14:00")
    documents.issue_pending()
    return world


@pytest.fixture(scope="module")
def undisturbed(django_db_blocker):
    """The outcomes of running each step at its own time. The database `postgres` keeps the starting point."""
    with django_db_blocker.unblock(), throwaway_server():
        migrate_throwaway()
        world = an_hour_before_the_close()
        rig.sql(rig.GATES)
        # What was committed must outlast a crash of PostgreSQL. The machine stays up, so fsync can stay off.
        for setting in ("synchronous_commit", "full_page_writes"):
            rig.sql(f"ALTER SYSTEM RESET {setting}")
        rig.sql("SELECT pg_reload_conf()")
        rig.use_copy("undisturbed", of="postgres")
        before = outcome()
        world.at(CLOSE)
        assert world.pairs() == [(B1, S1, "W1", 30), (B2, S3, "W1", 10), (B3, S2, "W2", 20)]
        assert (world.moved("proceeds", subject="D000001"), Default.objects.count()) == (559_200, 1)
        assert Document.objects.filter(sha256="").exists()
        kinds = list(Step.objects.filter(due_at=beijing(CLOSE)).values_list("kind", flat=True))
        outcomes = {CLOSE: outcome()}
        world.at(THREE_CLOSES_LATER)
        yield SimpleNamespace(before=before, kinds=kinds, at={**outcomes, THREE_CLOSES_LATER: outcome()})


@pytest.fixture(scope="module")
def shared_fleet(undisturbed):
    redis = rig.RedisServer()
    redis.start()
    fleet = rig.Fleet(redis)
    yield fleet
    fleet.stop()
    redis.kill()


@pytest.fixture
def fleet(shared_fleet):
    rig.use_copy("drill", of="postgres")
    return shared_fleet


def begin_the_close(fleet, *gates):
    fleet.ensure()
    rig.shut_gates(*gates)
    clock.move_to(beijing(CLOSE))


def assert_ends_as(undisturbed, fleet, time=CLOSE):
    """With no help: nobody retries a step, or starts a process that the drill did not kill."""
    due = Step.objects.filter(due_at__lte=beijing(time))
    rig.wait_until(
        lambda: (
            due.filter(day=beijing(time).date()).exists()
            and not due.filter(state="planned").exists()
            and not Document.objects.filter(sha256="").exists()
        ),
        "the steps and their PDFs",
    )
    assert [(step.kind, str(step.report)) for step in due.exclude(state="done")] == []
    assert differences(undisturbed.at[time], outcome()) == {}
    assert (integrity.problems(), fleet.all_alive()) == ([], True)


def test_the_comparison_sees_a_close_that_did_not_run_and_a_single_changed_row(undisturbed):
    expected = undisturbed.at[CLOSE]
    missed = differences(expected, undisturbed.before)
    assert missed.keys() >= {"MatchRun", "Delivery", "Default", "Entry", "Leg", "Receipt", "Document", "Todo"}
    rig.use_copy("altered", of="undisturbed")
    assert differences(undisturbed.at[THREE_CLOSES_LATER], outcome()) == {}
    with transaction.atomic():
        Todo.objects.filter(kind="pay", subject="D000001").update(subject="D000009")
        Delivery.objects.filter(pk=1).update(handover_day="2025-05-13")
        assert differences(undisturbed.at[THREE_CLOSES_LATER], outcome()).keys() == {"Delivery", "Todo"}


def test_down_for_three_trading_days(undisturbed, fleet):
    fleet.stop()
    clock.move_to(beijing(THREE_CLOSES_LATER))
    assert outcome() == undisturbed.before
    fleet.ensure()
    assert_ends_as(undisturbed, fleet, THREE_CLOSES_LATER)
    late = Step.objects.filter(kind="collect", finished_at=beijing(THREE_CLOSES_LATER))
    assert [step.day.day for step in late] == [12, 13, 14]
    # Nothing is backdated that says when the portal acted.
    assert Document.objects.latest("pk").issued_at == beijing(THREE_CLOSES_LATER)


def test_the_workers_processes_are_killed_at_every_step_and_in_a_pdf(undisturbed, fleet):
    assert {"collect", "handover", "rolling_match", "invoices", "storage", "debts"} < set(undisturbed.kinds)
    begin_the_close(fleet, *undisturbed.kinds, "pdf")
    for previous, kind in pairwise([None, *undisturbed.kinds]):
        # The handover issues the close's first documents, which the other process meanwhile renders. Any later,
        # and both processes could be standing at the PDFs' gate.
        gates = [kind, "pdf"] if previous == "handover" else [kind]
        caught = [rig.catch(gate) for gate in gates]
        assert sum(map(rig.kill_children, fleet.workers))
        assert {one.release() for one in caught} == {"aborted"}
    assert_ends_as(undisturbed, fleet)
    # The gaps that the comparison closes up are really there.
    assert Entry.objects.latest("pk").pk > Entry.objects.count()


def test_the_whole_worker_is_killed_in_the_handover(undisturbed, fleet):
    begin_the_close(fleet, "handover")
    caught = rig.catch("handover")
    fleet.kill_workers()
    assert caught.release() == "aborted"
    fleet.ensure()
    assert_ends_as(undisturbed, fleet)


def test_postgresql_crashes_in_the_handover_and_in_the_match(undisturbed, fleet):
    begin_the_close(fleet, "handover", "rolling_match")
    for kind in ("handover", "rolling_match"):
        caught = rig.catch(kind)
        log = rig.crash_postgres()
        assert "automatic recovery in progress" in log and "redo done" in log
        assert caught.release() == "aborted"
    assert_ends_as(undisturbed, fleet)


def test_redis_is_killed_in_the_handover_and_comes_back_empty(undisturbed, fleet):
    begin_the_close(fleet, "handover", "rolling_match")
    caught = rig.catch("handover")
    fleet.redis.kill()
    # A close that has begun needs no broker.
    assert caught.release() == "committed"
    caught = rig.catch("rolling_match")
    fleet.redis.start()
    assert caught.release() == "committed"
    # The match's PDFs are rendered only if beat and the worker have both found Redis again.
    assert_ends_as(undisturbed, fleet)


def test_the_queue_is_lost_with_the_rest_of_the_close_still_to_do(undisturbed, fleet):
    begin_the_close(fleet, "handover")
    caught, redis = rig.catch("handover"), fleet.redis.client
    for worker in fleet.workers:
        worker.send_signal(signal.SIGSTOP)
    rig.wait_until(lambda: redis.llen("celery") >= 5, "messages to queue up")
    assert redis.pipeline().llen("celery").flushall().dbsize().execute()[1:] == [True, 0]
    for worker in fleet.workers:
        rig.kill_children(worker)
        worker.send_signal(signal.SIGCONT)
    assert caught.release() == "aborted"
    assert_ends_as(undisturbed, fleet)


def test_two_beats_and_four_workers(undisturbed, fleet):
    fleet.ensure(workers=4, beats=2)
    rig.wait_until(lambda: len(fleet.redis.ticks_taken(4)) == 4, "four workers")
    begin_the_close(fleet, "handover")
    caught = rig.catch("handover")
    fleet.redis.wait_for_ticks_from(fleet.beats)
    before = fleet.redis.ticks_taken(4)
    rig.wait_until(
        lambda: (
            sum(count > before.get(name, count) for name, count in fleet.redis.ticks_taken(4).items()) == 4
        ),
        "each worker to take a tick in the middle of the handover",
    )
    # None of them is left waiting behind the close.
    assert rig.sql("SELECT pid FROM pg_locks WHERE locktype = 'advisory' AND NOT granted") == []
    assert caught.release() == "committed"
    assert_ends_as(undisturbed, fleet)


def test_without_redis_a_killed_worker_leaves_nothing_behind_and_needs_no_queue(undisturbed, fleet):
    fleet.stop()
    local = rig.Fleet()
    try:
        begin_the_close(local, "rolling_match")
        caught = rig.catch("rolling_match")
        # With this broker, a pool's children share a lock that one of them would take to its grave.
        assert rig.children(local.workers[0]) == []
        local.kill_workers()
        assert caught.release() == "aborted"
        rig.wait_until(lambda: QueuedTask.objects.all().delete()[0], "messages")
        rig.shut_gates("storage")
        local.ensure()
        # The queue goes down with the database, and the worker and beat find both again.
        caught = rig.catch("storage")
        rig.crash_postgres()
        assert caught.release() == "aborted"
        assert_ends_as(undisturbed, local)
    finally:
        local.stop()
