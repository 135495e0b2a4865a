"""What a member wants two of its users for, and the requests that wait for the second."""

from typing import Any

from django.db import models
from django.utils.translation import get_language
from django.utils.translation import gettext_lazy as _

from portal.files.attachments import WithAttachment
from portal.models.base import SentenceField
from portal.models.cases import Case
from portal.models.parties import Party
from portal.models.users import ApiKey, User


class ApprovalPolicy(models.Model):
    """What a firm wants a second user for, if anything. The fields are named after `Approval.Matter`."""

    party = models.OneToOneField(Party, models.PROTECT, related_name="+", primary_key=True)
    declarations = models.BooleanField(default=False)
    transfers = models.BooleanField(default=False)

    def __str__(self) -> str:
        return self.party_id


class Approval(Case, WithAttachment):
    """A call of a service that passed its checks and was undone. It is made again when it is approved."""

    class Matter(models.TextChoices):
        DECLARATIONS = "declarations", _("Declarations")
        TRANSFERS = "transfers", _("Transfers")

    class State(models.TextChoices):
        WAITING = "waiting", _("Awaiting a second user")
        APPROVED = "approved", _("Approved")
        REJECTED = "rejected", _("Rejected")
        WITHDRAWN = "withdrawn", _("Withdrawn")
        LAPSED = "lapsed", _("Lapsed")

    prefix = "AR"
    section = "approvals"
    party_paths = ("party",)

    party = models.ForeignKey(Party, models.PROTECT, "+")
    matter = models.CharField(_("Kind"), max_length=12, choices=Matter)
    service = models.CharField(max_length=30)
    arguments = models.JSONField()
    title = SentenceField(_("Request"))
    # What the trial showed, as pairs of label and value for each language.
    shown = models.JSONField()
    # The row that it acts on, if it acts on one.
    subject = models.CharField(max_length=60, blank=True)
    asked_by = models.ForeignKey(User, models.PROTECT, "+", verbose_name=_("Requested by"), db_index=False)
    key = models.ForeignKey(ApiKey, models.PROTECT, "+", null=True, db_index=False)
    due_at = models.DateTimeField(_("Due"))
    consequence = SentenceField()
    state = models.CharField(_("Status"), max_length=10, choices=State, default=State.WAITING)
    decided_by = models.ForeignKey(
        User, models.PROTECT, "+", verbose_name=_("Decided by"), null=True, db_index=False
    )
    reason = models.CharField(max_length=300, blank=True)
    # The row that it made or changed, once approved.
    result = models.CharField(_("Result"), max_length=60, blank=True)
    result_url = models.CharField(max_length=200, blank=True)

    class Meta:
        indexes = [
            models.Index(name="approvals_waiting", fields=["due_at"], condition=models.Q(state="waiting"))
        ]
        constraints = [
            models.CheckConstraint(
                name="request_approved_by_another",
                condition=~models.Q(state="approved")
                | (models.Q(decided_by__isnull=False) & ~models.Q(decided_by=models.F("asked_by"))),
            )
        ]

    def terms(self) -> list[tuple[str, str]]:
        return [(label, value) for label, value in self.shown.get(get_language(), self.shown["en"])]

    def facts(self) -> list[tuple[Any, Any]]:
        asked_by = f"{self.asked_by} · {self.key}" if self.key else self.asked_by
        facts = [(_("Request"), self.title), *self.terms(), (_("Requested by"), asked_by)]
        if self.state == self.State.WAITING:
            return [*facts, (_("Approve before"), self.due_at), (_("If not approved"), self.consequence)]
        return [*facts, (_("Decided by"), self.decided_by)] if self.decided_by else facts
