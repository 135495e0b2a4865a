"""What takes real commits: several connections at once, a restored dump, and the manual's script."""

import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from threading import Event as Flag

import pytest
from django.conf import settings
from django.db import connection, transaction
from pypdf import PdfReader

from portal.core import todos
from portal.db.postgres.server import PORT, server
from portal.feed import publishing
from rehearsal.throwaway import throwaway_server
from rulebook.text import Text
from tests.support.calling import Program, corn_with_an_administrator, secret_of
from tests.support.world import EXAMPLES, S1, World, at_once

pytestmark = pytest.mark.django_db(transaction=True)


def tell(subject):
    todos.open_all([todos.notice("DCE", "WH1", "news", subject, Text("News"), "/")])


@contextmanager
def uncommitted(work):
    """Another connection does the work, and commits only when the block ends."""
    done, leave = Flag(), Flag()

    def hold():
        try:
            with transaction.atomic():
                work()
                done.set()
                assert leave.wait(30)
        finally:
            done.set()
            connection.close()

    with ThreadPoolExecutor(1) as pool:
        held = pool.submit(hold)
        done.wait()
        try:
            yield
        finally:
            leave.set()
        held.result()


class Poller(Program):
    cursor = "start"

    def poll(self):
        feed = self.get(f"events/?cursor={self.cursor}&limit=1000").json()
        self.cursor = feed["cursor"]
        return [event["subject"] for event in feed["results"]]


def restore_here(dump):
    programs = server(settings.DATA_DIR).programs
    options = [
        "--host",
        server(settings.DATA_DIR).socket_folder(),
        "--port",
        str(PORT),
        "--username=postgres",
    ]
    psql = [programs / "psql", *options, "--single-transaction", "--set=ON_ERROR_STOP=1", "postgres"]
    subprocess.run(psql, input=dump, check=True, capture_output=True)


def transaction_id():
    with connection.cursor() as cursor:
        cursor.execute("SELECT txid_current()")
        return cursor.fetchone()[0]


@pytest.mark.slow
def test_the_feed_skips_nothing_when_commits_are_out_of_order_or_a_dump_is_restored():
    World("2025-05-08 09:00")
    secret = secret_of("WH1", "signed_in")
    poller = Poller(secret)
    with uncommitted(lambda: tell("first")):
        tell("second")
        assert poller.poll() == ["second"]
    assert poller.poll() == ["first"]

    tell("third")
    with uncommitted(publishing.publish_batch):
        tell("fourth")
        assert poller.poll() == []
    assert poller.poll() == ["third", "fourth"]

    def write(writer):
        for n in range(15):
            with transaction.atomic():
                tell(f"{writer} {n}")
                connection.cursor().execute("SELECT pg_sleep(random() / 100)")

    readers = [poller, Poller(secret)]
    readers[1].cursor = poller.cursor
    heard = at_once(
        *(lambda reader=reader: [one for _ in range(10) for one in reader.poll()] for reader in readers),
        *(lambda writer=writer: write(writer) for writer in "abc"),
    )
    one, other = (early + reader.poll() for early, reader in zip(heard, readers, strict=False))
    assert one == other and sorted(one) == sorted(f"{writer} {n}" for writer in "abc" for n in range(15))

    tell("unpublished at the dump")
    source, name = server(settings.DATA_DIR), connection.settings_dict["NAME"]
    options = ["--host", source.socket_folder(), "--port", str(PORT), "--username=postgres", name]
    dump = subprocess.run([source.programs / "pg_dump", *options], check=True, capture_output=True).stdout
    tell("lost with the old cluster")
    ahead, old_id = Poller(secret), transaction_id()
    ahead.poll()
    with throwaway_server():
        restore_here(dump)
        assert transaction_id() < old_id
        tell("after the restore")
        assert poller.poll() == ["unpublished at the dump", "after the restore"]
        # Its cursor has the same position as the new event, which it must not be allowed to miss.
        assert ahead.get(f"events/?cursor={ahead.cursor}").status_code == 400


def test_limits_add_up_across_connections_and_make_no_request_wait(settings, within_one_minute):
    World("2025-05-08 09:00")
    settings.API_RATES = {"reads": 4}
    secret = secret_of("WH1")

    def call():
        return Program(secret).get("me/").status_code

    # The first request keeps every lock that it took, on its count and on its key's last use.
    with uncommitted(call):
        assert at_once(call, call) == [200, 200]
    assert [call(), call()] == [200, 429]


@pytest.mark.slow
def test_the_manuals_script_declares_and_fetches_its_notice(live_server, tmp_path):
    world = corn_with_an_administrator()
    environment = {
        "PATH": os.environ["PATH"],
        "JIAOGE_URL": live_server.url,
        "JIAOGE_KEY": secret_of("0001", "declare", "see_deliveries", "signed_in"),
    }
    # With -S, it has only the standard library.
    command = [sys.executable, "-S", EXAMPLES / "declare_and_fetch_notice.py", S1, "c2505", "W1", "30"]
    with subprocess.Popen(
        command, cwd=tmp_path, env=environment, stdout=subprocess.PIPE, text=True
    ) as script:
        try:
            assert script.stdout.readline() == "Declared C000001\n"
            world.post("DCE", "declarations/C000001/approve/")
            world.at("2025-05-08 16:00")
            assert script.wait(60) == 0
        finally:
            script.kill()
    assert "699,000.00" in PdfReader(tmp_path / "D000001.pdf").pages[1].extract_text()
