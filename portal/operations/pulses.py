"""Signs of life. They go by real time, even in a rehearsal."""

from pathlib import Path
from typing import Any

from django.conf import settings
from django.db.models import DurationField, ExpressionWrapper, F
from django.db.models.functions import Now

from portal.models import Pulse

STEPS, PDFS = "steps", "pdfs"


def record(name: str) -> None:
    """A tick from beat has reached a worker. By the database's clock, so that servers need not agree."""
    Pulse.objects.bulk_create(
        [Pulse(name=name, at=Now())], update_conflicts=True, unique_fields=["name"], update_fields=["at"]
    )


def seconds_since() -> dict[str, float]:
    age = ExpressionWrapper(Now() - F("at"), DurationField())
    return {name: since.total_seconds() for name, since in Pulse.objects.values_list("name", age)}


def touch_alive_file(**_: Any) -> None:
    """For a container's health check, which must be quick and know only its own process."""
    if settings.ALIVE_FILE:
        Path(settings.ALIVE_FILE).touch()
