"""`/metrics`, for Prometheus. The gauges are read from the database, so any web process gives the same."""

import os
from collections.abc import Iterator
from typing import Any

from django.conf import settings
from django.contrib.auth.decorators import login_not_required
from django.db.models import Count, Min
from django.http import Http404, HttpRequest, HttpResponse
from django.utils.crypto import constant_time_compare
from django.views.decorators.http import require_safe

from portal.core import clock, market, pulses
from portal.models import Change, Document, Reminder, Step, Todo, Upload
from portal.operations import alerts, requests

Samples = dict[str, float]


def _gauges() -> Iterator[tuple[str, str, str, Samples]]:
    """Give each gauge as its name, its meaning, its label, and a value for each of the label's."""
    now = clock.now()
    firing = {alert.name for alert in alerts.firing()}
    none: Samples = dict.fromkeys(market.exchanges().values_list("pk", flat=True), 0)
    due = Step.objects.filter(due_at__lte=now).exclude(state=Step.State.DONE).order_by()
    oldest = {
        code: (now - at).total_seconds() for code, at in due.values_list("exchange").annotate(Min("due_at"))
    }
    states = dict.fromkeys(set(Step.State.values) - {"done"}, 0) | dict(
        due.values_list("state").annotate(Count("pk"))
    )
    overdue = Todo.objects.filter(state=Todo.State.OPEN, optional=False, due_at__lte=now)
    backlog = {
        "pdfs": Document.objects.filter(sha256="").count(),
        "imports": Upload.objects.filter(state__in=Upload.QUEUED).count(),
        "reminders": Reminder.objects.filter(emailed=False).count(),
        "events": Change.objects.count(),
    }
    yield "alert", "1 while the alert is firing", "name", {name: name in firing for name in alerts.NAMES}
    yield "tick_age_seconds", "Since a tick last reached a worker", "task", pulses.seconds_since()
    yield "close_delay_seconds", "Since the oldest unfinished step fell due", "exchange", none | oldest
    yield "steps_due", "Steps that are due and not done", "state", dict(states)
    yield "backlog", "Work that waits for a worker", "kind", dict(backlog)
    by_exchange = dict(overdue.values_list("exchange").annotate(Count("pk")))
    yield "overdue_todos", "Open to-dos past their deadline", "exchange", none | by_exchange


class _State:
    def collect(self) -> Iterator[Any]:
        from prometheus_client.core import GaugeMetricFamily

        for name, meaning, label, samples in _gauges():
            family = GaugeMetricFamily(f"jiaoge_{name}", meaning, labels=[label])
            for key, value in sorted(samples.items()):
                family.add_metric([key], value)
            yield family


@login_not_required
@require_safe
def page(request: HttpRequest) -> HttpResponse:
    from prometheus_client import CONTENT_TYPE_LATEST, CollectorRegistry, generate_latest, multiprocess

    if not settings.METRICS_TOKEN:
        raise Http404
    if not constant_time_compare(
        request.headers.get("Authorization", ""), f"Bearer {settings.METRICS_TOKEN}"
    ):
        return HttpResponse(status=401, headers={"WWW-Authenticate": "Bearer"})
    registry: Any = CollectorRegistry()
    registry.register(_State())
    if "PROMETHEUS_MULTIPROC_DIR" in os.environ:
        multiprocess.MultiProcessCollector(registry)
    else:
        registry.register(requests.durations())
    return HttpResponse(generate_latest(registry), content_type=CONTENT_TYPE_LATEST)
