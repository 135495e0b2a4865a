"""What beat asks for at each tick. Each task sweeps the database for whatever is left to do."""

from django.contrib.sessions.backends.db import SessionStore

from portal.access import letters, lockout
from portal.api import limits
from portal.celery import app
from portal.core import documents, mailing, pulses, steps
from portal.desk import reminders
from portal.feed import publishing
from portal.uploads import import_queue

PDF_BATCH = 20


@app.task
def run_due_steps() -> None:
    pulses.record(pulses.STEPS)
    steps.tick()


@app.task
def issue_documents() -> None:
    pulses.record(pulses.PDFS)
    # A small batch, so that a worker which takes both queues soon comes back to the close.
    if documents.issue_pending(limit=PDF_BATCH) == PDF_BATCH:
        issue_documents.apply_async(expires=60)


@app.task
def run_imports() -> None:
    import_queue.run_due()


@app.task
def send_reminders() -> None:
    letters.send_due()
    reminders.send_emails()


@app.task
def start_emails() -> None:
    mailing.start(send_reminders.run)


@app.task
def publish_events() -> None:
    # A few batches, for the same reason as with documents.
    publishing.publish(batches=5)
    limits.forget_past_minutes()
    lockout.forget_old()
    SessionStore.clear_expired()
