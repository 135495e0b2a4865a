"""What pieces of business share, such as a load-in or a dispute: states, agreed terms and queried figures."""

from typing import Any, ClassVar

from django.db import models
from django.urls import reverse

from portal.models.base import SentenceField
from portal.models.market import Contract, OfExchange


class Case(OfExchange):
    """A piece of business with states. `section` is the first part of its addresses, on the site and in the API."""

    section: ClassVar[str]

    class Meta:
        abstract = True

    def get_absolute_url(self) -> str:
        return self.address("page")

    def address(self, action: str) -> str:
        return reverse(f"{self.section}-{action}", args=[self.number])

    @property
    def timeline(self) -> str:
        """The subject under which its events are recorded. A part of a larger case gives that one's number."""
        return self.number

    def facts(self) -> list[tuple[Any, Any]]:
        raise NotImplementedError


class Agreed(models.Model):
    """A row that keeps the figures which exchange staff had set. `Rulebook.agreed` gives its rules."""

    contract: Contract
    # A copy of `ContractRules.settings`. A row of release 0.1.0 has none, and follows the settings of the day.
    agreed_settings = models.JSONField(null=True, editable=False)

    class Meta:
        abstract = True


class QueriedFigure(models.Model):
    """A doubt that is shown to whoever may see its subject, until the figure is amended."""

    subject = models.CharField(max_length=20, db_index=True)
    # The number of the case that the subject is a part of, or its own.
    case = models.CharField(max_length=20, db_index=True)
    # Tells apart the forms that enter figures on one subject.
    topic = models.CharField(max_length=20, blank=True)
    field = models.CharField(max_length=60, blank=True)
    text = SentenceField()

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return str(self.text)
