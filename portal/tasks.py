"""What beat asks for at each tick. Each task sweeps the database for whatever is left to do."""

from portal.api import limits
from portal.celery import app
from portal.feed import publishing
from portal.services import documents, import_queue, reminders, steps


@app.task
def run_due_steps() -> None:
    steps.tick()


@app.task
def issue_documents() -> None:
    # A small batch, so that a peak day's PDFs never keep the next step of the close from a worker.
    documents.issue_pending(limit=20)


@app.task
def run_imports() -> None:
    import_queue.run_due()


@app.task
def send_reminders() -> None:
    reminders.send_emails()


@app.task
def publish_events() -> None:
    # A few batches, for the same reason as with documents.
    publishing.publish(batches=5)
    limits.forget_past_minutes()
