"""Figures that were accepted although they are unlikely."""

from django.db import models

from portal.models.base import SentenceField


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
