"""A PostgreSQL, a Redis and Celery processes of the drills' own, and the means to make each of them fail."""

import os
import re
import signal
import socket
import subprocess
import time
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import NamedTuple

from celery import Celery
from django.conf import settings
from django.db import connection
from redis import Redis
from redis.exceptions import ConnectionError as NoRedis

from portal.db.postgres.server import PORT, server
from rehearsal import processes

# A transaction that makes its last write stops here, with all its work done and none committed, until the test
# opens the gate. The gates are rows and not locks, so that they stay shut while PostgreSQL restarts.
GATES = """
    CREATE TABLE drill_gate (name text PRIMARY KEY, reached boolean);
    CREATE FUNCTION drill_wait() RETURNS trigger LANGUAGE plpgsql AS $$
    DECLARE
        written jsonb := to_jsonb(NEW);
        gate text := coalesce(TG_ARGV[0], written->>'kind');
    BEGIN
        PERFORM set_config('application_name', format('gate %s %s', gate, pg_current_xact_id()), true);
        WHILE EXISTS (SELECT FROM drill_gate WHERE name = gate) LOOP
            PERFORM pg_sleep(0.02);
        END LOOP;
        RETURN NULL;
    END $$;
    CREATE TRIGGER drill AFTER UPDATE ON portal_step FOR EACH ROW EXECUTE FUNCTION drill_wait();
    CREATE TRIGGER drill AFTER UPDATE ON portal_document FOR EACH ROW EXECUTE FUNCTION drill_wait('pdf');
"""


def sql(statement, *values):
    with connection.cursor() as cursor:
        cursor.execute(statement, values or None)
        return cursor.fetchall() if cursor.description else None


def wait_until(condition, what):
    """The limit only keeps a stalled run from hanging."""
    deadline = time.monotonic() + 120
    while not (result := condition()):
        assert time.monotonic() < deadline, f"gave up waiting for {what}"
        time.sleep(0.05)
    return result


def use_copy(name, *, of):
    """Workers find the new database at their next task."""

    def switch(database):
        connection.close()
        connection.settings_dict["NAME"] = database

    switch("template1")
    sql(f"DROP DATABASE IF EXISTS {name} WITH (FORCE)")
    sql(f"CREATE DATABASE {name} TEMPLATE {of}")
    # Otherwise a crash can set the copy's sequences back: their next values are taken to be in the log already.
    sql("CHECKPOINT")
    switch(name)


def shut_gates(*names):
    """A gate is named after a kind of step, or is `pdf`."""
    sql("INSERT INTO drill_gate SELECT unnest(%s::text[])", list(names))


class Caught(NamedTuple):
    """A worker's transaction that stands at a gate."""

    gate: str
    transaction: str

    def release(self):
        """Open the gate, and say whether PostgreSQL has the transaction as `committed` or `aborted`."""
        sql("DELETE FROM drill_gate WHERE name = %s", self.gate)
        wait_until(lambda: self.status() != "in progress", f"the end of {self.gate}")
        return self.status()

    def status(self):
        return sql("SELECT pg_xact_status(%s::xid8)", self.transaction)[0][0]


def catch(gate):
    query = "SELECT application_name FROM pg_stat_activity WHERE application_name LIKE %s AND wait_event = 'PgSleep'"
    (name,), *_ = wait_until(lambda: sql(query, f"gate {gate} %"), f"a worker to reach {gate}")
    # This commit flushes the log, so that a recovery has the worker's unfinished writes to deal with.
    sql("UPDATE drill_gate SET reached = true WHERE name = %s", gate)
    return Caught(gate, name.split()[-1])


def crash_postgres():
    """Stop it with no checkpoint, and start it again. Gives what it logged meanwhile."""
    postgres = server(settings.DATA_DIR)
    log = postgres.folder / "log"
    options, known = f"-c listen_addresses= -p {PORT} -k {postgres.socket_folder()}", log.stat().st_size
    connection.close()
    # With the turn, since a worker would start the server by itself.
    with postgres._turn():
        postgres._run(postgres.folder, "pg_ctl", "stop", "--mode=immediate")
        postgres._run(postgres.folder, "pg_ctl", "start", "--log={}/log", "-o", options)
    return log.read_bytes()[known:].decode()


def children(process):
    found = []
    for stat in Path("/proc").glob("[0-9]*/stat"):
        with suppress(OSError):
            state, parent = stat.read_text().rpartition(")")[2].split()[:2]
            if int(parent) == process.pid and state != "Z":
                found.append(int(stat.parent.name))
    return found


def kill_children(process):
    """The busy ones and the idle ones alike. Gives their number."""
    pids = children(process)
    for pid in pids:
        os.kill(pid, signal.SIGKILL)
    return len(pids)


class RedisServer:
    """It saves nothing, so it comes back empty."""

    def __init__(self):
        with socket.create_server(("127.0.0.1", 0)) as probe:
            self.port = probe.getsockname()[1]
        self.url = f"redis://127.0.0.1:{self.port}/0"
        self.client = Redis.from_url(self.url, socket_timeout=120)

    def start(self):
        self.process = subprocess.Popen(
            ["redis-server", "--bind", "127.0.0.1", "--port", str(self.port), "--save", ""],
            cwd=settings.DATA_DIR,
            stdout=subprocess.DEVNULL,
        )
        assert wait_until(self._answering_process, "Redis") == self.process.pid

    def _answering_process(self):
        with suppress(NoRedis):
            return self.client.info("server")["process_id"]
        return None

    def kill(self):
        self.process.kill()
        self.process.wait()

    def wait_for_ticks_from(self, beats):
        silent = {beat.pid for beat in beats}
        with self.client.monitor() as monitor:

            def all_heard():
                silent.difference_update(
                    map(int, re.findall(r"gen(\d+)@", monitor.next_command()["command"]))
                )
                return not silent

            deadline = time.monotonic() + 120
            while not all_heard():
                assert time.monotonic() < deadline, "a beat is silent"

    def ticks_taken(self, workers):
        """How many `run_due_steps` each worker has taken, of those that answer."""
        with Celery(broker=self.url, set_as_current=False, fixups=[]) as app:
            stats = app.control.inspect(limit=workers).stats() or {}
        return {name: one["total"].get("portal.tasks.run_due_steps", 0) for name, one in stats.items()}


class Fleet:
    """Workers and beats. They outlive a drill, because to start one costs more than a drill does."""

    def __init__(self, redis=None):
        self.redis, self.workers, self.beats = redis, [], []
        self._running = ExitStack()

    def _start(self, command, **env):
        env |= {"JIAOGE_TICK_SECONDS": "0.5", "REDIS_URL": self.redis.url if self.redis else ""}
        return self._running.enter_context(processes.running(command, env=env))[0]

    def ensure(self, workers=1, beats=1):
        while len(self.workers) < workers:
            command = [*processes.WORKER, "--hostname", f"drill{len(self.workers)}"]
            # The checks import every page. The first worker's children are killed often, and so inherit that.
            self.workers.append(self._start(command, CELERY_SKIP_CHECKS="1" if self.workers else ""))
        while len(self.beats) < beats:
            self.beats.append(self._start(processes.BEAT))

    def kill_workers(self):
        while self.workers:
            worker = self.workers.pop()
            worker.kill()
            assert worker.wait() == -signal.SIGKILL

    def all_alive(self):
        return all(process.poll() is None for process in self.workers + self.beats)

    def stop(self):
        self.kill_workers()
        while self.beats:
            self.beats.pop().kill()
        self._running.close()
