"""What is to be done and what was done: to-dos, the steps of each day, and the audit trail."""

from datetime import datetime

from django.db import models
from django.utils import translation
from django.utils.translation import gettext_lazy as _

from portal.models.base import MoneyField, Restricted, SentenceField, append_only
from portal.models.events import feeds_when_inserted, feeds_when_todo_changes
from portal.models.market import Contract, OfExchange
from portal.models.parties import Party
from portal.models.users import User
from rulebook.calendar import BEIJING


class Rehearsal(models.Model):
    """The one row that makes this a rehearsal database, and holds its time."""

    id = models.PositiveSmallIntegerField(primary_key=True, default=1)
    now = models.DateTimeField()
    # With no positions file for a day, use the last one as reduced by delivery.
    carry_positions = models.BooleanField(default=True)
    # Shown on the sign-in page, beside the users.
    shared_password = models.CharField(max_length=40, blank=True)

    class Meta:
        constraints = [models.CheckConstraint(name="one_clock", condition=models.Q(id=1))]

    def __str__(self) -> str:
        return str(self.now)


class Todo(OfExchange):
    """A deadline, with what happens if it is missed. One with no due time is a notice."""

    class State(models.TextChoices):
        OPEN = "open", _("Open")
        DONE = "done", _("Done")
        MISSED = "missed", _("Missed")
        LAPSED = "lapsed", _("No longer needed")

    prefix = "T"
    party_paths = ("party",)
    exchange_path = "party"

    party = models.ForeignKey(Party, models.PROTECT, "+", db_index=False)
    kind = models.CharField(max_length=30)
    subject = models.CharField(max_length=60)
    title = SentenceField()
    consequence = SentenceField(null=True)
    due_at = models.DateTimeField(null=True)
    amount = MoneyField(null=True)
    url = models.CharField(max_length=200)
    optional = models.BooleanField(default=False)
    state = models.CharField(max_length=8, choices=State, default=State.OPEN)

    class Meta:
        constraints = [models.UniqueConstraint(name="one_todo", fields=["subject", "kind", "party"])]
        indexes = [
            models.Index(name="open_todos", fields=["party", "due_at"], condition=models.Q(state="open")),
            models.Index(name="todos_of_a_firm", fields=["party"]),
        ]
        triggers = [feeds_when_inserted("todo", state="state"), feeds_when_todo_changes()]

    @property
    def due(self) -> datetime | None:
        return self.due_at and self.due_at.astimezone(BEIJING)

    @property
    def is_notice(self) -> bool:
        return self.due_at is None

    @property
    def has_bare_consequence(self) -> bool:
        """Whether the consequence needs an "If not" before it, because it does not open with its own condition."""
        with translation.override(None):
            return not str(self.consequence).startswith(("If ", "Unless ", "Until "))

    @property
    def if_not_done(self) -> str:
        """The consequence as a sentence that can stand alone."""
        if not self.consequence:
            return ""
        return f"{_('If not:')} {self.consequence}" if self.has_bare_consequence else str(self.consequence)

    @property
    def can_be_dismissed(self) -> bool:
        return self.is_notice or self.optional


class CalendarFeed(models.Model):
    """A user's private calendar feed. `sha256` is that of the secret in its address."""

    user = models.OneToOneField(User, models.CASCADE, primary_key=True)
    sha256 = models.CharField(max_length=64, unique=True)
    language = models.CharField(max_length=10)

    def __str__(self) -> str:
        return str(self.user)


class Reminder(OfExchange):
    class Stage(models.TextChoices):
        BEFORE = "before", _("Due soon")
        AFTER = "after", _("Deadline passed")

    party_paths = ("todo__party",)
    exchange_path = "todo__party"

    todo = models.ForeignKey(Todo, models.CASCADE, "reminders", db_index=False)
    stage = models.CharField(_("Reminder"), max_length=6, choices=Stage)
    due_at = models.DateTimeField(_("Due"))
    raised_at = models.DateTimeField(_("Time"))
    emailed = models.BooleanField(default=False)

    class Meta:
        constraints = [models.UniqueConstraint(name="remind_once", fields=["todo", "stage", "due_at"])]
        indexes = [models.Index(name="reminders_to_email", fields=["id"], condition=models.Q(emailed=False))]


class Step(OfExchange):
    """One job of one business day, for one contract or for the whole exchange."""

    class State(models.TextChoices):
        PLANNED = "planned", _("Not yet run")
        WAITING = "waiting", _("Waiting")
        DONE = "done", _("Done")
        FAILED = "failed", _("Failed")

    STUCK = (State.FAILED, State.WAITING)
    prefix = "S"

    day = models.DateField()
    kind = models.CharField(max_length=30)
    contract = models.ForeignKey(Contract, models.PROTECT, null=True)
    due_at = models.DateTimeField()
    order = models.PositiveSmallIntegerField()
    state = models.CharField(max_length=8, choices=State, default=State.PLANNED)
    report = SentenceField(null=True)
    finished_at = models.DateTimeField(null=True)

    class Meta:
        ordering = ["due_at", "order", "contract_id"]
        constraints = [
            models.UniqueConstraint(
                name="each_step_once", fields=["exchange", "day", "kind", "contract"], nulls_distinct=False
            )
        ]
        indexes = [models.Index(name="steps_to_run", fields=["due_at"], condition=~models.Q(state="done"))]


class AuditEvent(Restricted):
    """Who did what, and when. An event with no user is the portal's own."""

    party_paths = ("user__party",)
    exchange_path = ""

    at = models.DateTimeField(_("Time"))
    user = models.ForeignKey(User, models.PROTECT, null=True, verbose_name=_("User"))
    # The number of the API key that the user acted through, if any.
    key = models.CharField(_("API key"), max_length=16, blank=True, default="")
    action = models.CharField(max_length=40)
    subject = models.CharField(_("Subject"), max_length=60, db_index=True)
    text = SentenceField(_("What happened"))
    # Empty for what the exchanges share, such as users and clients.
    exchange = models.CharField(max_length=12, blank=True, default="")

    class Meta:
        triggers = [append_only(), feeds_when_inserted("audit", at="at")]

    @classmethod
    def of_exchange(cls, exchange: str) -> models.Q:
        return models.Q(exchange__in=["", exchange])


class Submission(models.Model):
    """A request that has taken effect, kept so that its repeat gets the same answer and does nothing."""

    user = models.ForeignKey(User, models.CASCADE, db_index=False)
    key = models.CharField(max_length=100)
    sha256 = models.CharField(max_length=64)
    answer = models.JSONField(null=True)

    class Meta:
        constraints = [models.UniqueConstraint(name="one_effect_for_a_key", fields=["user", "key"])]

    def __str__(self) -> str:
        return self.key


class Pulse(models.Model):
    """The real time at which a tick last reached a worker, or a PDF could not be issued."""

    name = models.CharField(max_length=20, primary_key=True)
    at = models.DateTimeField()

    def __str__(self) -> str:
        return self.name


class QueuedTask(models.Model):
    """A message that waits for a Celery worker, where there is no Redis. The table is unlogged."""

    queue = models.TextField()
    # A hash of the task's name and arguments.
    call = models.CharField(max_length=64)
    message = models.TextField()

    class Meta:
        constraints = [models.UniqueConstraint(name="a_call_waits_once", fields=["queue", "call"])]

    def __str__(self) -> str:
        return f"{self.queue} {self.pk}"
