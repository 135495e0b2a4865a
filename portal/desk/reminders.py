"""Reminders before and after each deadline, in the portal and by email, each sent once."""

import logging
from datetime import datetime, timedelta

from django.conf import settings
from django.core.mail import EmailMessage
from django.db.models import Exists, OuterRef, Q, QuerySet
from django.template.loader import render_to_string
from django.utils import translation

from portal.access.letters import in_both_languages
from portal.approvals import approvals
from portal.core import clock, steps
from portal.market import calendar_watch
from portal.models import Reminder, Todo, User

LEAD = timedelta(hours=24)
logger = logging.getLogger(__name__)


def _unraised(stage: str, which: Q) -> QuerySet[Todo, tuple[int, str, datetime | None]]:
    raised = Reminder.objects.filter(todo=OuterRef("pk"), stage=stage, due_at=OuterRef("due_at"))
    return Todo.objects.filter(which, ~Exists(raised), optional=False).values_list("pk", "exchange", "due_at")


def raise_due() -> None:
    calendar_watch.update_todos()
    now = clock.now()
    # First, so that the firm hears of a request that lapsed in this same round.
    approvals.lapse_due(now)
    soon = Q(state=Todo.State.OPEN, due_at__gt=now, due_at__lte=now + LEAD)
    missed = Q(state=Todo.State.MISSED, due_at__lte=now)
    # At the close a deadline stays open until its step has run, which may well find it met.
    overdue = Q(state=Todo.State.OPEN, due_at__lte=now - timedelta(minutes=15))
    stages = {Reminder.Stage.BEFORE: soon, Reminder.Stage.AFTER: missed | overdue}
    Reminder.objects.bulk_create(
        (
            Reminder(exchange_id=exchange, todo_id=pk, stage=stage, due_at=due_at, raised_at=now)
            for stage, which in stages.items()
            for pk, exchange, due_at in _unraised(stage, which)
            if due_at
        ),
        ignore_conflicts=True,
    )


steps.AFTER_ROUND.append(raise_due)


def send_emails() -> None:
    """Send each firm one email with all its new reminders. One that cannot be sent is tried again later.

    No transaction is open while the mail server is waited for, so nothing else waits with it.
    """
    unsent = Reminder.objects.filter(emailed=False)
    for party in sorted(set(unsent.values_list("todo__party", flat=True))):
        reminders = list(unsent.filter(todo__party=party).select_related("todo").order_by("due_at", "pk"))
        try:
            _email(party, reminders)
        except (OSError, ValueError):
            logger.exception("Reminders for %s could not be emailed", party)
        else:
            unsent.filter(pk__in=[reminder.pk for reminder in reminders]).update(emailed=True)


def _email(party: str, reminders: list[Reminder]) -> None:
    users = User.objects.filter(party=party, is_active=True).exclude(email="")
    addresses = sorted(set(users.values_list("email", flat=True)))
    if reminders and addresses:
        context = {"reminders": reminders, "site": settings.SITE_URL}
        subject = in_both_languages(" / ", lambda: translation.gettext("Delivery deadlines"))
        body = in_both_languages("\n", lambda: render_to_string("portal/reminders.txt", context))
        EmailMessage(f"{subject} ({len(reminders)})", body, to=addresses).send()
