"""Inspections, and the disputes that an owner can raise about a load-out."""

from datetime import date
from decimal import Decimal
from typing import Any

from django.db import models
from django.utils.translation import gettext_lazy as _

from portal.files.attachments import WithAttachment
from portal.formatting import money
from portal.models import Party
from portal.models.base import MoneyField, PriceField, QuantityField, WorkingField
from rulebook.calendar import days_from
from rulebook.working import ZERO
from warehouses.models.goods import OfGoods, PartOfCase
from warehouses.models.load_outs import LoadOut, Pickup


class Inspection(PartOfCase):
    """A job and then its report. The inspector is an agency, or the warehouse where it goes by a certificate."""

    class Purpose(models.TextChoices):
        LOAD_IN = "load_in", _("Load-in inspection")
        CERTIFICATE = "certificate", _("Quality certificate")
        REINSPECTION = "reinspection", _("Re-inspection")
        MOISTURE = "moisture", _("Moisture test")
        WEIGHT = "weight", _("Re-weighing")
        HANDOVER = "handover", _("Handover inspection")

    class State(models.TextChoices):
        ORDERED = "pending", _("Awaiting the report")
        REPORTED = "done", _("Reported")
        CANCELLED = "withdrawn", _("Cancelled")

    prefix = "QR"
    section = "inspections"
    party_paths = (*OfGoods.party_paths, "inspector", "other_side")

    # Where goods pass between two members, the one that is not the owner's.
    other_side = models.ForeignKey(Party, models.PROTECT, "+", null=True)
    inspector = models.ForeignKey(Party, models.PROTECT, "+", verbose_name=_("Inspector"))
    purpose = models.CharField(_("Purpose"), max_length=12, choices=Purpose)
    quantity = QuantityField(_("Quantity"))
    # The indicators to measure, or none for the whole standard.
    indicators = models.JSONField(default=list)
    seals = models.JSONField(default=list)
    due_day = models.DateField(_("Due"))
    state = models.CharField(_("Status"), max_length=10, choices=State, default=State.ORDERED)
    reported_on = models.DateField(null=True)
    values = models.JSONField(default=dict)
    deliverable = models.BooleanField(null=True)
    premium = PriceField(null=True)
    deduction_percent = PriceField(null=True)
    working = WorkingField(null=True)
    fee = MoneyField(default=ZERO)

    def get_absolute_url(self) -> str:
        return self.address("page")

    @property
    def measured(self) -> dict[str, Decimal]:
        return {code: Decimal(value) for code, value in self.values.items()}

    def facts(self) -> list[tuple[Any, Any]]:
        known = [
            (_("Seal number"), ", ".join(self.seals)),
            (_("Fee (yuan)"), self.fee and money(self.fee)),
            (_("Result"), self.working and self.working[-1].text),
        ]
        return [
            (_("Purpose"), f"{self.get_purpose_display()} · {self.subject}"),
            *super().facts(),
            (_("Quantity"), self.with_unit(self.quantity)),
            (_("Inspector"), self.inspector),
            *(fact for fact in known if fact[1]),
        ]


class Dispute(PartOfCase, WithAttachment):
    """About a load-out, an FOT handover or a bill of lading. `owner` is the client that raised it."""

    class Kind(models.TextChoices):
        QUALITY = "quality", _("Re-inspection")
        MOISTURE = "moisture", _("Moisture objection")
        BRAND = "brand", _("Brand dispute")
        DELAY = "delay", _("Late consignment")
        WEIGHT = "weight", _("Weight objection")

    class State(models.TextChoices):
        FILED = "pending", _("Awaiting acceptance")
        ACCEPTED = "open", _("Being examined")
        REMEDY = "waiting", _("Awaiting the remedy")
        CLOSED = "done", _("Closed")
        REJECTED = "rejected", _("Rejected")
        WITHDRAWN = "withdrawn", _("Withdrawn")

    FOR_AGENCIES = (Kind.QUALITY, Kind.MOISTURE, Kind.WEIGHT)
    UNDECIDED = (State.FILED, State.ACCEPTED)
    prefix = "DS"
    section = "disputes"
    party_paths = (*OfGoods.party_paths, "other_side")

    load_out = models.ForeignKey(LoadOut, models.PROTECT, "disputes", null=True)
    # The member across the delivery, where the outcome decides a payment.
    other_side = models.ForeignKey(Party, models.PROTECT, "+", null=True)
    hygiene_failed = models.BooleanField(default=False)
    # The new values stand even within the error margin (old Delivery 20).
    final = models.BooleanField(default=False)
    kind = models.CharField(_("Kind"), max_length=8, choices=Kind)
    day = models.DateField(_("Filed on"))
    grounds = models.CharField(max_length=1000)
    contact = models.CharField(max_length=120, blank=True)
    quantity = QuantityField(_("Quantity"))
    indicators = models.JSONField(default=list)
    # The day of the sealed samples, or the days on which a factory failed to consign.
    first_day = models.DateField(null=True)
    last_day = models.DateField(null=True)
    pickup = models.ForeignKey(Pickup, models.PROTECT, "disputes", null=True)
    first_report = models.ForeignKey(Inspection, models.PROTECT, "+", null=True, db_index=False)
    agency = models.ForeignKey(Party, models.PROTECT, "+", null=True, db_index=False)
    inspection = models.ForeignKey(Inspection, models.PROTECT, "+", null=True)
    advance = MoneyField(default=ZERO)
    warehouse_at_fault = models.BooleanField(null=True)
    working = WorkingField(null=True)
    # What a ruling on late consignment compensated, so that no later one pays for it again.
    behind = QuantityField(default=0)
    undelivered = QuantityField(default=0)
    # Where a rule fixes the day of the result (DCE 2013 54).
    result_by = models.DateField(null=True)
    remedy_by = models.DateField(null=True)
    state = models.CharField(_("Status"), max_length=10, choices=State, default=State.FILED)
    reason = models.CharField(max_length=300, blank=True)

    def get_absolute_url(self) -> str:
        return self.address("page")

    @property
    def answerable(self) -> str:
        """Who bears the costs if the objection is right. A seller answers for the hygiene of eggs (DCE 2013 134)."""
        theirs = self.hygiene_failed if self.load_out_id else self.kind != self.Kind.WEIGHT
        return self.other_side_id if theirs and self.other_side_id else self.operator

    @property
    def claimed_days(self) -> set[date]:
        return set(days_from(self.first_day, self.last_day)) if self.first_day and self.last_day else set()

    def facts(self) -> list[tuple[Any, Any]]:
        days = f"{self.first_day} – {self.last_day}" if self.last_day else self.first_day
        known = [
            (_("Days") if self.last_day else _("Sealed on"), days),
            (_("Grounds"), self.grounds),
            (_("Contact"), self.contact),
            (_("Inspection agency"), self.agency),
            (_("Costs advanced (yuan)"), self.advance and money(self.advance)),
        ]
        return [
            (_("Kind"), self.get_kind_display()),
            *super().facts(),
            (_("Quantity"), self.with_unit(self.quantity)),
            *(fact for fact in known if fact[1]),
        ]
