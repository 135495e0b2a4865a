"""API keys, and the counts of requests that the rate limits keep."""

from datetime import date
from typing import Any

from django.contrib.postgres.fields import ArrayField
from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from portal.models.base import Restricted
from portal.models.parties import Party, User


class ApiKey(Restricted):
    """It acts as its user, within its scopes. Only the SHA-256 of its secret is kept."""

    class State(models.TextChoices):
        VALID = "valid", _("Valid")
        EXPIRED = "expired", _("Expired")
        REVOKED = "revoked", _("Revoked")

    prefix = "K"
    party_paths = ("party",)
    exchange_path = "party"

    party = models.ForeignKey(Party, models.PROTECT, "+")
    user = models.ForeignKey(User, models.PROTECT, "api_keys", verbose_name=_("Acts as"))
    name = models.CharField(_("Name"), max_length=60)
    scopes = ArrayField(models.CharField(max_length=40), verbose_name=_("Scopes"))
    read_only = models.BooleanField(_("Read only"), default=False)
    sha256 = models.CharField(max_length=64, unique=True)
    # The secret's last characters, by which its holder can tell which key it is.
    ending = models.CharField(_("Ends with"), max_length=4)
    created_by = models.ForeignKey(User, models.PROTECT, "+", verbose_name=_("Made by"))
    created_at = models.DateTimeField(_("Created"))
    valid_until = models.DateField(_("Valid until"), null=True)
    last_used_at = models.DateTimeField(_("Last used"), null=True)
    revoked_at = models.DateTimeField(null=True)

    def get_absolute_url(self) -> str:
        return reverse("api-keys")

    def state_on(self, day: date) -> State:
        if self.revoked_at:
            return self.State.REVOKED
        return self.State.EXPIRED if self.valid_until and self.valid_until < day else self.State.VALID

    def facts(self) -> list[tuple[Any, Any]]:
        return [
            (_("API key"), f"{self.number} · {self.name} · …{self.ending}"),
            (_("Acts as"), self.user),
            (_("Made by"), self.created_by),
            (_("Last used"), self.last_used_at or _("Never")),
        ]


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
