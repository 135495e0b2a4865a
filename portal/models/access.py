"""What guards the sign-in and the API: recent failures, known places, counts of requests, and email waiting to go.

All times here are real, whatever a rehearsal's clock says.
"""

from django.db import models

from portal.models.base import SentenceField
from portal.models.users import User


class Attempt(models.Model):
    """A wrong password or code, or a request for a link."""

    class Kind(models.TextChoices):
        PASSWORD = "password"
        CODE = "code"
        RESET = "reset"
        LINK = "link"

    kind = models.CharField(max_length=8, choices=Kind)
    # A keyed hash, because what is typed as a username is sometimes a password.
    name = models.CharField(max_length=64)
    user = models.ForeignKey(User, models.CASCADE, "attempts", null=True)
    source = models.CharField(max_length=80)
    from_stranger = models.BooleanField(default=True)
    at = models.DateTimeField(db_index=True)
    # Set on the failure that began a lock.
    locked_until = models.DateTimeField(null=True)

    class Meta:
        indexes = [
            models.Index(name="attempts_at_a_name", fields=["name", "at"]),
            models.Index(name="attempts_from_a_source", fields=["source", "at"]),
        ]

    def __str__(self) -> str:
        return f"{self.kind} {self.source}"


class KnownSource(models.Model):
    """A browser or an address from which the user has signed in."""

    user = models.ForeignKey(User, models.CASCADE, "known_sources", db_index=False)
    source = models.CharField(max_length=80)
    seen_at = models.DateTimeField(db_index=True)

    class Meta:
        constraints = [models.UniqueConstraint(name="known_once", fields=["user", "source"])]

    def __str__(self) -> str:
        return self.source


class Letter(models.Model):
    """An email about a user's sign-in. Its link is made when it is sent, so the table holds no secret."""

    user = models.ForeignKey(User, models.CASCADE, "+")
    address = models.EmailField()
    subject = SentenceField()
    text = SentenceField()
    link_lasts = models.DurationField(null=True)
    queued_at = models.DateTimeField()
    send_at = models.DateTimeField()

    def __str__(self) -> str:
        return self.address


class RequestCount(models.Model):
    """A caller's requests in one minute through one database connection. The table is unlogged.

    No two connections write the same row, so counting never makes a request wait for another.
    """

    pk = models.CompositePrimaryKey("caller", "minute", "backend")
    caller = models.CharField(max_length=80)
    minute = models.BigIntegerField()
    backend = models.IntegerField()
    requests = models.IntegerField()

    def __str__(self) -> str:
        return self.caller
