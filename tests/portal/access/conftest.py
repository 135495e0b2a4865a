from datetime import UTC, datetime, timedelta

import pytest
from django.utils import timezone

from tests.support.world import World, built_once


def _firms():
    world = World("2025-05-08 09:00")
    world.user("boss", "0001", "member_admin")
    world.user("rival", "0002", "member_admin")
    world.user("ZCE", "ZCE", "exchange")
    return world


_shared = built_once(_firms)


@pytest.fixture
def firms(_shared, db):
    """`boss` administers member 0001, whose staff is the user 0001. `rival` administers 0002."""
    return _shared


@pytest.fixture
def wait(monkeypatch):
    """Stops the machine's time, as Django reads it, and moves it on when called."""
    time = [datetime.now(UTC)]
    monkeypatch.setattr(timezone, "now", lambda: time[0])

    def move(**by):
        time[0] += timedelta(**by)

    return move
