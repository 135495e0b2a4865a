"""Goods on their way to becoming receipts."""

from typing import Any

from django.db import models
from django.utils.translation import gettext_lazy as _

from portal.formatting import figure, money
from portal.models.base import MoneyField, PriceField, QuantityField, WorkingField
from rulebook.working import ZERO
from warehouses.models.goods import OfLots
from warehouses.models.standards import Brand


class LoadIn(OfLots):
    """Goods from their forecast to their receipts. A factory's load-in has no forecast, trucks or inspection."""

    class State(models.TextChoices):
        FORECAST = "pending", _("Awaiting the warehouse")
        ACCEPTED = "open", _("Awaiting the goods")
        WEIGHED = "waiting", _("Being prepared")
        APPLIED = "proposed", _("Awaiting review")
        REGISTERED = "complete", _("Registered")
        DECLINED = "rejected", _("Declined")
        WITHDRAWN = "withdrawn", _("Withdrawn")
        LAPSED = "lapsed", _("Lapsed")

    class Origin(models.TextChoices):
        IMPORTED = "imported", _("Imported directly")
        PROCESSED_AT_PORT = "processed_at_port", _("Processed at a port")
        DOMESTIC = "domestic", _("Produced in China")

    TAKES_ROOM = (State.ACCEPTED, State.WEIGHED, State.APPLIED)
    prefix = "LI"
    section = "load-ins"

    brand = models.ForeignKey(Brand, models.PROTECT, "+", null=True, db_index=False)
    origin = models.CharField(max_length=20, choices=Origin, blank=True)
    in_sacks = models.BooleanField(default=False)
    produced_on = models.DateField(null=True)
    transport = models.CharField(max_length=200, blank=True)
    arrival_day = models.DateField(_("Arrival day"), null=True)
    last_day = models.DateField(null=True)
    deposit = MoneyField(default=ZERO)
    weighed = QuantityField(default=0)
    report = models.ForeignKey("Inspection", models.PROTECT, "+", null=True)
    quality_premium = PriceField(default=0)
    # What the application is for, with how the weight came to that.
    registered_lots = models.PositiveIntegerField(null=True)
    overage = QuantityField(default=0)
    working = WorkingField(null=True)
    storage_paid_through = models.DateField(null=True)
    state = models.CharField(_("Status"), max_length=10, choices=State, default=State.FORECAST)
    reason = models.CharField(max_length=300, blank=True)

    @property
    def failed(self) -> bool:
        return bool(self.report and self.report.deliverable is False)

    def facts(self) -> list[tuple[Any, Any]]:
        known = [
            (_("Brand"), self.brand),
            (_("Origin"), self.get_origin_display()),
            (_("Packaging"), self.in_sacks and _("In sacks")),
            (_("Produced on"), self.produced_on),
            (_("Arrival day"), self.arrival_day),
            (_("Vehicles or vessel"), self.transport),
            (_("Last day to arrive"), self.last_day),
            (_("Deposit (yuan)"), self.deposit and money(self.deposit)),
            (_("Weighed"), self.weighed and self.with_unit(self.weighed)),
            (_("Quality"), self.failed and _("Failed the inspection")),
            (_("Quality premium"), self.quality_premium and figure(self.quality_premium)),
            (_("Lots to register"), self.registered_lots),
            (_("Overage or shortage"), self.overage and self.with_unit(self.overage)),
            (_("Storage paid up to"), self.storage_paid_through),
        ]
        return [*super().facts(), *(fact for fact in known if fact[1])]
