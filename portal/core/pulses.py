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
    """Note that a tick has reached a worker, or that a fault was met, by the database's clock."""
    Pulse.objects.bulk_create(
        [Pulse(name=name, at=Now())], update_conflicts=True, unique_fields=["name"], update_fields=["at"]
    )


def seconds_since() -> dict[str, float]:
    age = ExpressionWrapper(Now() - F("at"), DurationField())
    ticks = Pulse.objects.filter(name__in=TICKS)
    return {name: since.total_seconds() for name, since in ticks.values_list("name", age)}


def faults() -> set[str]:
    """Name what has stopped a PDF since the last one was issued."""
    return set(Pulse.objects.filter(name__in=FAULTS).values_list("name", flat=True))


def forget_faults() -> None:
    Pulse.objects.filter(name__in=FAULTS).delete()


def touch_alive_file(**_: Any) -> None:
    """Show a container's health check that this process is alive."""
    if settings.ALIVE_FILE:
        Path(settings.ALIVE_FILE).touch()
