"""Celery's queue without Redis: a kombu transport over one table, so that a message is whole or not there at all."""

from hashlib import sha256
from queue import Empty
from typing import Any

import psycopg
from django import db
from kombu.transport import virtual
from kombu.utils import json

# A call that is already waiting keeps its place, and takes the later expiry. So ticks do not pile up while
# the workers are busy or down.
_PUT = """
    INSERT INTO portal_queuedtask (queue, call, message) VALUES (%s, %s, %s)
    ON CONFLICT (queue, call) DO UPDATE SET message = excluded.message
"""
_TAKE = """
    DELETE FROM portal_queuedtask WHERE id = (
        SELECT id FROM portal_queuedtask WHERE queue = ANY(%s) ORDER BY id LIMIT 1 FOR UPDATE SKIP LOCKED
    ) RETURNING queue, message
"""


class Channel(virtual.Channel):
    """Keeps messages in the table. The methods with an underscore are those that kombu asks for."""

    # Not Django's connection, which Celery closes around each task.
    _link: psycopg.Connection[Any] | None = None

    def _execute(self, statement: str, *values: object) -> psycopg.Cursor[Any]:
        if not self._link or self._link.closed:
            self._link = psycopg.connect(**db.connection.get_connection_params(), autocommit=True)
        return self._link.execute(statement, values)

    def _put(self, queue: str, message: dict[str, Any], **_: Any) -> None:
        call = sha256(f"{message['headers'].get('task')} {message['body']}".encode()).hexdigest()
        self._execute(_PUT, queue, call, json.dumps(message))

    def _get_many(self, queues: list[str], timeout: float | None = None) -> None:
        if not (row := self._execute(_TAKE, list(queues)).fetchone()):
            raise Empty
        queue, message = row
        self.connection._deliver(json.loads(message), queue)

    def _size(self, queue: str) -> int:
        [(count,)] = self._execute("SELECT count(*) FROM portal_queuedtask WHERE queue = %s", queue)
        return int(count)

    def _purge(self, queue: str) -> int:
        return self._execute("DELETE FROM portal_queuedtask WHERE queue = %s", queue).rowcount

    def close(self) -> None:
        try:
            super().close()
        finally:
            if self._link:
                self._link.close()


class Transport(virtual.Transport):
    Channel = Channel
    driver_type = "sql"
    driver_name = "psycopg"
    polling_interval = 0.25
    # After any of these Celery waits and connects again, so a restart or a full disk does not end a worker.
    connection_errors: Any = (
        *virtual.Transport.connection_errors,
        psycopg.Error,
        db.OperationalError,
        OSError,
    )
