"""Business whose terms stay as they were when it was agreed."""

from django.db import models

from portal.models.market import Contract


class Agreed(models.Model):
    """A row that keeps the figures which exchange staff had set. `Rulebook.agreed` gives its rules."""

    contract: Contract
    # A copy of `ContractRules.settings`. A row of release 0.1.0 has none, and follows the settings of the day.
    agreed_settings = models.JSONField(null=True, editable=False)

    class Meta:
        abstract = True
