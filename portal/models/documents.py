"""Documents that the portal issues."""

import secrets

import pgtrigger
from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from portal.models.base import SentenceField
from portal.models.events import feeds_when_inserted
from portal.models.market import OfExchange
from portal.models.parties import Party


def new_token() -> str:
    return secrets.token_urlsafe(16)


class Document(OfExchange):
    """An issued PDF. `facts` is a copy of all that it says, and `sha256` is empty until it has been rendered."""

    prefix = "N"
    party_paths = ("party",)

    party = models.ForeignKey(Party, models.PROTECT, "+", verbose_name=_("For"))
    kind = models.CharField(max_length=30)
    title = SentenceField(_("Document"))
    subject = models.CharField(_("Subject"), max_length=80, db_index=True)
    issued_at = models.DateTimeField(_("Issued"))
    facts = models.JSONField()
    token = models.CharField(max_length=24, unique=True, default=new_token)
    sha256 = models.CharField(max_length=64, blank=True)

    class Meta:
        indexes = [models.Index(name="documents_to_render", fields=["id"], condition=models.Q(sha256=""))]
        triggers = [
            pgtrigger.Protect(name="never_deleted", operation=pgtrigger.Delete),
            pgtrigger.Protect(
                name="never_changed", operation=pgtrigger.Update, condition=~pgtrigger.Q(old__sha256="")
            ),
            feeds_when_inserted("document", at="issued_at"),
        ]

    def get_absolute_url(self) -> str:
        return reverse("document", args=[self.number])

    @property
    def file_name(self) -> str:
        return f"{self.kind}-{self.number}.pdf"
