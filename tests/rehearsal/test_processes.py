"""Real beat and a real worker, each as its own process."""

import shutil
import socket
import subprocess
import sys
from contextlib import contextmanager

import pytest
from kombu import Consumer

from portal import tasks
from portal.access import letters
from portal.celery import app
from portal.core import clock
from portal.models import Document, Letter, QueuedTask, Reminder, User
from rehearsal import processes
from rulebook.text import Text
from tests.support.waiting import free_port, wait_until
from tests.support.world import B1, S1, beijing


@contextmanager
def broker_settings(broker, folder):
    if broker == "postgresql":
        yield {}
        return
    if not shutil.which("redis-server"):
        pytest.skip("redis-server is not installed")
    port = free_port()
    with subprocess.Popen(
        ["redis-server", "--bind", "127.0.0.1", "--port", str(port), "--save", ""],
        cwd=folder,
        stdout=subprocess.DEVNULL,
    ) as redis:
        try:
            yield {"REDIS_URL": f"redis://127.0.0.1:{port}/0"}
        finally:
            redis.terminate()


@pytest.mark.slow
@pytest.mark.django_db(transaction=True)
@pytest.mark.parametrize("broker", ["postgresql", "redis"])
def test_beat_and_a_worker_run_the_close_and_load_a_long_file(corn, broker, tmp_path, settings):
    # What a full disk left of the queue of release 0.1.0.
    (settings.DATA_DIR / "queue").mkdir(exist_ok=True)
    (settings.DATA_DIR / "queue/1_empty.celery.msg").touch()
    corn.declare(S1, "c2505", "W1", 30)
    deposits = [{"member": "0001", "amount": 1, "bank_reference": f"B{n}"} for n in range(101)]
    assert corn.post("DCE", "uploads/", kind="deposits", rows=deposits, load=True)["state"] == "loading"
    clock.move_to(beijing("2025-05-08 15:00"))
    with (
        broker_settings(broker, tmp_path) as env,
        processes.running(processes.WORKER, processes.BEAT, env={**env, "JIAOGE_TICK_SECONDS": "0.5"}),
    ):
        wait_until(
            lambda: (
                Document.objects.exclude(sha256="").count() == 2
                and Reminder.objects.filter(emailed=True).exists()
                and corn.todos("DCE", "upload")
            )
        )
    assert (corn.pairs(), corn.moved("commission"), corn.audit()) == ([(B1, S1, "W1", 30)], 600, [])
    assert len(corn.todos("DCE", "approve_funds")) == 101


@pytest.mark.slow
@pytest.mark.django_db(transaction=True)
def test_a_mail_server_that_hangs_takes_no_slot_from_the_close(corn):
    corn.declare(S1, "c2505", "W1", 30)
    letters.notify(User.objects.get(username="0001"), Text("Notice"))
    with socket.create_server(("127.0.0.1", 0)) as deaf:
        deaf.settimeout(180)
        env = {"JIAOGE_TICK_SECONDS": "0.5", "EMAIL_URL": f"smtp://127.0.0.1:{deaf.getsockname()[1]}"}
        one_slot = [*processes.WORKER, "--concurrency", "1"]
        with processes.running(one_slot, processes.BEAT, env=env), deaf.accept()[0] as caller:
            clock.move_to(beijing("2025-05-08 15:00"))

            def matched():
                # A greeting that never ends, so that no timeout frees the sender.
                caller.sendall(b"220-wait\r\n")
                return corn.pairs()

            assert wait_until(matched) == [(B1, S1, "W1", 30)]
    assert Letter.objects.count() == 1


@pytest.mark.django_db(transaction=True)
def test_the_queue_keeps_each_call_once_and_in_order():
    with app.connection() as link, link.channel() as channel:
        for task in (tasks.run_imports, tasks.run_due_steps, tasks.run_imports, tasks.issue_documents):
            task.apply_async(connection=link)
        assert list(QueuedTask.objects.order_by("pk").values_list("queue", flat=True)) == ["celery"] * 2 + [
            "pdfs"
        ]
        taken = []
        with Consumer(channel, app.amqp.queues["celery"], on_message=taken.append, no_ack=True):
            link.drain_events(timeout=0)
            link.drain_events(timeout=0)
            with pytest.raises(TimeoutError):
                link.drain_events(timeout=0)
    assert [message.headers["task"] for message in taken] == [
        tasks.run_imports.name,
        tasks.run_due_steps.name,
    ]
    assert QueuedTask.objects.get().queue == "pdfs"


@pytest.mark.slow
def test_the_program_that_stops_a_killed_demos_database_runs(tmp_path):
    # It is kept as a string, so no linter sees whether its import still exists.
    subprocess.run([sys.executable, "-c", processes._STOP_DATABASE, tmp_path], check=True)
