"""Signs of life, and of faults that only a worker may see. They go by real time, even in a rehearsal."""

from pathlib import Path
from typing import Any

from django.conf import settings
from django.db.models import DurationField, ExpressionWrapper, F
from django.db.models.functions import Now

from portal.models import Pulse

STEPS, PDFS = TICKS = ("steps", "pdfs")
CANNOT_PRINT, CANNOT_STORE = FAULTS = ("cannot_print", "cannot_store")


def record(name: str) -> None:
    """A tick has reached a worker, or a fault was met. By the database's clock, so that servers need not agree."""
    Pulse.objects.bulk_create(
        [Pulse(name=name, at=Now())], update_conflicts=True, unique_fields=["name"], update_fields=["at"]
    )


def seconds_since() -> dict[str, float]:
    age = ExpressionWrapper(Now() - F("at"), DurationField())
    ticks = Pulse.objects.filter(name__in=TICKS)
    return {name: since.total_seconds() for name, since in ticks.values_list("name", age)}


def faults() -> set[str]:
    """What has stopped a PDF since the last one was issued."""
    return set(Pulse.objects.filter(name__in=FAULTS).values_list("name", flat=True))


def forget_faults() -> None:
    Pulse.objects.filter(name__in=FAULTS).delete()


def touch_alive_file(**_: Any) -> None:
    """For a container's health check, which must be quick and know only its own process."""
    if settings.ALIVE_FILE:
        Path(settings.ALIVE_FILE).touch()
