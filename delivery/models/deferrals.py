"""Eggs in a storage warehouse, whose seller is paid only after the buyer's time to object."""

from typing import Any

from django.db import models
from django.utils.translation import gettext_lazy as _

from delivery.models.after_handover import AfterHandover, seller_payment_facts, status_after_default
from delivery.models.deliveries import Delivery
from warehouses.models import Inspection


class Deferral(AfterHandover):
    """Eggs that the buyer has, and can still object to (DCE 2013 54 and 134)."""

    class State(models.TextChoices):
        WAITING = "open", _("Open to objection")
        DISPUTED = "waiting", _("Under objection")
        REPLACING = "pending", _("Awaiting replacement")
        CLEARED = "confirmed", _("To be paid")
        SETTLED = "complete", _("Settled")

    prefix = "DF"
    section = "deferrals"

    # Those that failed on hygiene, and have not been replaced.
    failed_lots = models.PositiveIntegerField(default=0)
    # Those that await the exchange's test after an epidemic. It runs beside any objection.
    untested_lots = models.PositiveIntegerField(default=0)
    test = models.ForeignKey(Inspection, models.PROTECT, "+", null=True)
    state = models.CharField(_("Status"), max_length=10, choices=State, default=State.WAITING)

    def get_state_display(self) -> str:  # type: ignore[no-redef,unused-ignore]
        if self.failed_lots and self.state == self.State.SETTLED:
            return status_after_default(in_part=self.failed_lots < self.lots)
        if self.untested_lots and self.state in (self.State.WAITING, self.State.CLEARED):
            return str(_("Awaiting the hygiene test"))
        return str(self.State(self.state).label)

    @property
    def tone(self) -> str:
        return Delivery.State.ENDED if self.failed_lots and self.state == self.State.SETTLED else self.state

    def facts(self) -> list[tuple[Any, Any]]:
        failed = _("Lots in default") if self.state == self.State.SETTLED else _("Lots to replace")
        lots = [(_("Lots to test"), self.untested_lots), (failed, self.failed_lots)]
        held = self.state == self.State.DISPUTED or bool(self.untested_lots)
        return [
            *super().facts(),
            *seller_payment_facts(self, held=held, nothing=self.failed_lots == self.lots),
            *(one for one in lots if one[1]),
        ]
