"""Sending email beside the worker's pool, so that a mail server which hangs never delays a step."""

import logging
import threading
from collections.abc import Callable

from django.db import connection

from portal import db

logger = logging.getLogger(__name__)
_sending = threading.Lock()


def start(send: Callable[[], None]) -> None:
    """Run `send` on a thread of its own and return at once. In all workers together, one runs at a time."""
    if _sending.acquire(blocking=False):
        threading.Thread(target=_run, args=[send], name="mail", daemon=True).start()


def _run(send: Callable[[], None]) -> None:
    try:
        with db.alone("mail") as mine:
            if mine:
                send()
    except Exception:
        logger.exception("Emails could not be sent")
    finally:
        _sending.release()
        connection.close()
