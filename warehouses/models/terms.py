"""The reference data that a case rests on, as it stood when the case was agreed."""

from django.db import models

from portal.models.base import PriceField


class AgreedTerms(models.Model):
    """`subject` is the case's number. A figure that the case does not rest on is left empty."""

    subject = models.CharField(max_length=20, primary_key=True)
    # A copy of `ContractRules.settings`. A case of release 0.1.0 has none, and follows the settings of the day.
    settings = models.JSONField(null=True)
    # The indicators that staff had entered, each as `Indicator.copy` gives it.
    standard = models.JSONField(default=list)
    place_premium = PriceField(null=True)
    brand_premium = PriceField(null=True)
    # By the kind of fee. One that is missing had no cap.
    fee_caps = models.JSONField(null=True)

    def __str__(self) -> str:
        return self.subject
