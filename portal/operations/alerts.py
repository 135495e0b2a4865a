"""What someone must be told at once: a close is late, beat is silent, or files cannot be printed or stored."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import timedelta

from django.conf import settings
from django.db.models import Q
from django.template.loader import render_to_string

from portal.core import clock, printing, pulses, steps
from portal.core.permissions import Permission, may
from portal.files import storage
from portal.market import calendar_watch
from portal.models import Step, User
from rulebook.calendar import BEIJING
from rulebook.text import Text

CLOSE_LATE = "close_late"
BEAT_SILENT = "beat_silent"
PDFS_SILENT = "pdf_workers_silent"
CALENDAR_PROVISIONAL = "calendar_provisional"
NAMES = (CLOSE_LATE, BEAT_SILENT, PDFS_SILENT, CALENDAR_PROVISIONAL, *pulses.FAULTS)


@dataclass(frozen=True)
class Alert:
    name: str
    text: Text
    # Empty where it concerns both.
    exchange: str = ""


def _silences() -> Iterator[Alert]:
    since = pulses.seconds_since()

    def silent(name: str) -> bool:
        # Outside production, a portal may well be used with no beat at all.
        return since[name] > settings.SILENT_SECONDS if name in since else settings.PRODUCTION

    if silent(pulses.STEPS):
        yield Alert(
            BEAT_SILENT,
            Text("No tick is reaching the workers, so no close can run. Check beat, Redis and the workers."),
        )
    elif silent(pulses.PDFS):
        yield Alert(
            PDFS_SILENT, Text("No tick is reaching the PDF workers. Documents are printed only when opened.")
        )


def _faults() -> Iterator[Alert]:
    met = pulses.faults()
    if pulses.CANNOT_PRINT in met:
        yield Alert(pulses.CANNOT_PRINT, printing.CANNOT_PRINT)
    if pulses.CANNOT_STORE in met or not storage.can_store():
        yield Alert(
            pulses.CANNOT_STORE,
            Text(
                "The files folder is full or read-only. No file can be loaded or attached, and no PDF issued."
            ),
        )


def _late_closes() -> Iterator[Alert]:
    now = clock.now()
    late = Q(due_at__lte=now - timedelta(minutes=settings.LATE_MINUTES)) | Q(state=Step.State.FAILED)
    unfinished = Step.objects.filter(late, due_at__lte=now).exclude(state=Step.State.DONE)
    for step in unfinished.order_by("exchange_id", "due_at", "order").distinct("exchange_id"):
        text = Text(
            "{exchange} is late: “{step}” was due at {time}. {report}",
            exchange=step.exchange_id,
            step=steps.KINDS[step.kind].title,
            time=step.due_at.astimezone(BEIJING),
            report=step.report or Text("It has not run."),
        )
        yield Alert(CLOSE_LATE, text, step.exchange_id)


def firing(exchange: str = "") -> list[Alert]:
    alerts = [*_silences(), *_faults(), *_late_closes()]
    alerts += [Alert(CALENDAR_PROVISIONAL, text) for text in calendar_watch.warnings()]
    return [alert for alert in alerts if not exchange or alert.exchange in ("", exchange)]


def panel(user: User) -> str:
    if not may(user, Permission.RUN_CLOSE) or not (alerts := firing(user.party_id)):
        return ""
    return render_to_string("portal/parts/alerts.html", {"alerts": alerts})
