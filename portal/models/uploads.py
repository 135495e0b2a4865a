"""Files that firms send."""

from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from portal.files import KINDS
from portal.models.base import Restricted
from portal.models.parties import Party
from portal.models.users import User


def kind_choices() -> list[tuple[str, str]]:
    return [(name, str(kind.title)) for name, kind in KINDS.items()]


class Upload(Restricted):
    """A file, or rows from the API. It has no effect until it is loaded.

    A short one that fails its checks is not kept. A long one waits for the worker in a `QUEUED` state.
    """

    class State(models.TextChoices):
        CHECKING = "checking", _("Checking the file")
        READY = "ready", _("Ready to load")
        LOADING = "loading", _("Loading the file")
        LOADED = "loaded", pgettext_lazy("a file", "Loaded")
        REFUSED = "refused", _("Not loaded")
        FAILED = "failed", _("Failed")

    QUEUED = (State.CHECKING, State.LOADING)
    prefix = "U"
    party_paths = ("party",)
    exchange_path = "party"

    party = models.ForeignKey(Party, models.PROTECT, "+", verbose_name=_("Firm"))
    kind = models.CharField(_("Kind"), max_length=20, choices=kind_choices)
    state = models.CharField(_("Status"), max_length=8, choices=State, default=State.READY)
    day = models.DateField(_("Day"), null=True)
    name = models.CharField(_("File"), max_length=255, blank=True)
    sha256 = models.CharField(max_length=64)
    empty_contracts = models.JSONField(default=list)
    preview = models.JSONField()
    problems = models.JSONField(default=list)
    user = models.ForeignKey(User, models.PROTECT, verbose_name=_("User"))
    # The sender's, for what the worker writes.
    language = models.CharField(max_length=10, default="en")
    # Equal for uploads that say the same.
    fingerprint = models.CharField(max_length=64, blank=True)
    # The user knows that the same rows were loaded before.
    again = models.BooleanField(default=False)
    is_long = models.BooleanField(default=False)
    # How often the worker has begun its present job.
    attempts = models.PositiveSmallIntegerField(default=0)
    loaded_by = models.ForeignKey(User, models.PROTECT, "+", null=True, db_index=False)
    loaded_at = models.DateTimeField(_("Loaded"), null=True)

    class Meta:
        indexes = [
            models.Index(
                name="uploads_to_run", fields=["id"], condition=models.Q(state__in=["checking", "loading"])
            )
        ]

    def get_absolute_url(self) -> str:
        return reverse("upload", args=[self.number])

    @property
    def is_queued(self) -> bool:
        return self.state in self.QUEUED

    def loaded_before(self) -> "Upload | None":
        """Find the firm's last other upload that said the same and was loaded."""
        if not self.fingerprint:
            return None
        same = Upload.objects.filter(party=self.party_id, kind=self.kind, fingerprint=self.fingerprint)
        return same.filter(state=self.State.LOADED).exclude(pk=self.pk).defer("preview").order_by("pk").last()
