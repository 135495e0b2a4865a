"""Celery. Beat only ticks: the database knows what is due, so a lost or repeated message does no harm."""

import os
from typing import Any

import django
from celery import Celery, signals
from django.conf import settings
from kombu import Queue

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "portal.settings")


def _broker() -> dict[str, Any]:
    if settings.REDIS_URL:
        return {"broker_url": settings.REDIS_URL}
    return {
        "broker_transport": "portal.db.postgres.queue:Transport",
        # The transport uses Django's connection, but kombu warns of a broker that has no host.
        "broker_url": "database",
        "worker_enable_remote_control": False,
        # With a broker that is polled, forked children share a lock. One that is killed with it stalls the pool.
        "worker_pool": "threads",
    }


app = Celery("jiaoge", include=["portal.tasks"])
app.conf.update(
    **_broker(),
    timezone=settings.TIME_ZONE,
    task_ignore_result=True,
    worker_hijack_root_logger=False,
    worker_redirect_stdouts=False,
    broker_connection_retry_on_startup=True,
    # Ticks need no memory, and two beats could not share a file.
    beat_scheduler="celery.beat:Scheduler",
    # A worker that is given no --queues takes both.
    task_queues=[Queue("celery", routing_key="celery"), Queue("pdfs", routing_key="pdfs")],
    task_routes={"portal.tasks.issue_documents": {"queue": "pdfs"}},
    worker_prefetch_multiplier=1,
    # By default a worker gives up after 100 tries, which a long outage of the broker would use up.
    broker_connection_max_retries=None,
    beat_schedule={
        name: {"task": f"portal.tasks.{name}", "schedule": settings.TICK_SECONDS, "options": {"expires": 60}}
        for name in ("run_due_steps", "run_imports", "issue_documents", "start_emails", "publish_events")
    },
)


@signals.worker_init.connect
@signals.beat_init.connect
def _at_start(**_: Any) -> None:
    django.setup()
    from portal.core import pulses
    from portal.operations import production

    production.require_fit()
    for sign_of_life in (signals.task_prerun, signals.after_task_publish):
        sign_of_life.connect(pulses.touch_alive_file)
