"""An FOT handover, with its trucks and its evidence."""

from decimal import Decimal
from typing import Any

from django.db import models
from django.utils.translation import gettext_lazy as _

from delivery.models.after_handover import AfterHandover, seller_payment_facts, status_after_default
from delivery.models.deliveries import Delivery
from portal.files.attachments import WithAttachment
from portal.models import Case, Party
from portal.models.base import PriceField, QuantityField
from rulebook.text import Text, trimmed
from warehouses.models import Dispute


class Handover(AfterHandover):
    """The loading of one FOT delivery. It comes after the handover day, which every delivery has."""

    class State(models.TextChoices):
        PLANNED = "matched", _("Awaiting the buyer's payment")
        LOADING = "open", _("Loading")
        SIGNING = "pending", _("Awaiting signatures")
        DISPUTED = "waiting", _("Under objection")
        SIGNED = "confirmed", _("Confirmed")
        AGREED = "accepted", _("Handed over by agreement")
        SETTLED = "complete", _("Settled")
        CANCELLED = "withdrawn", _("Cancelled")

    class Agreement(models.TextChoices):
        ALL = "all", _("We settle the goods, the money and the invoice ourselves")
        GOODS = "goods", _("We hand the goods over ourselves, and pay through the exchange")

    class Fault(models.TextChoices):
        SELLER = "seller", _("The seller did not come, or did not load")
        BUYER = "buyer", _("The buyer did not come, or did not take the goods")
        BOTH = "both", _("Neither side came")
        NOBODY = "nobody", _("An epidemic stopped the loading")

    prefix = "HO"
    section = "handovers"

    day = models.DateField(_("Planned for"))
    last_day = models.DateField(_("Load by"))
    quantity = QuantityField(_("Quantity"))
    weighed = QuantityField(_("Weighed"), default=0)
    # The grade that stands: the report's, or a re-inspection's.
    deliverable = models.BooleanField(default=True)
    quality_premium = PriceField(default=0)
    deduction_percent = PriceField(default=0)
    at_fault = models.CharField(max_length=6, choices=Fault, blank=True)
    # The agency that the exchange had named for the site at the match.
    agency = models.ForeignKey(Party, models.PROTECT, "+", null=True, db_index=False)
    # Those that the buyer did not pay for, and those that the confirmation finds in default.
    default_lots = models.PositiveIntegerField(default=0)
    # For "site", "seller" and "buyer": the user who signed, when, and for which weight and report.
    signatures = models.JSONField(default=dict)
    sign_by = models.DateField(null=True)
    agreement = models.CharField(max_length=5, choices=Agreement, blank=True)
    agreement_proposer = models.ForeignKey(Party, models.PROTECT, "+", null=True, db_index=False)
    agreed = models.BooleanField(default=False)
    state = models.CharField(_("Status"), max_length=10, choices=State, default=State.PLANNED)
    reason = models.CharField(max_length=300, blank=True)

    def get_state_display(self) -> str:  # type: ignore[no-redef,unused-ignore]
        if self.default_lots and self.state in (self.State.SETTLED, self.State.CANCELLED):
            return status_after_default(in_part=bool(self.handed_over or (self.agreed and self.lots)))
        if self.default_lots and self.state == self.State.SIGNED:
            return str(_("Confirmed, with a default"))
        return str(self.State(self.state).label)

    @property
    def tone(self) -> str:
        """The state that gives the status its colour. A default looks like an ended delivery."""
        return (
            Delivery.State.ENDED if self.get_state_display() != self.State(self.state).label else self.state
        )

    def disputes(self) -> models.QuerySet[Dispute]:
        return Dispute.objects.filter(subject=self.number).order_by("pk")

    @property
    def answerer(self) -> str:
        """The member that has to answer a proposed agreement."""
        return self.buyer_member if self.agreement_proposer_id == self.member else self.member

    @property
    def handed_over(self) -> Decimal:
        return self.weighed if self.deliverable else Decimal(0)

    def facts(self) -> list[tuple[Any, Any]]:
        known = [
            (_("Quantity"), self.with_unit(self.quantity)),
            (_("Planned for"), not self.agreed and self.day),
            (_("Load by"), not self.agreed and self.last_day),
            (_("Weighed"), self.weighed and self.with_unit(self.weighed)),
            (_("Why the weight is short"), self.get_at_fault_display()),
            (_("Lots in default"), self.default_lots),
            (_("Agreed") if self.agreed else _("Proposed"), self.get_agreement_display()),
        ]
        return [*super().facts(), *(fact for fact in known if fact[1])]

    def payment_facts(self) -> list[tuple[Any, Any]]:
        if self.agreed and self.agreement == self.Agreement.ALL:
            return [(_("Seller's payment"), _("The sides settle it themselves."))]
        nothing = bool(self.signatures or not self.deliverable) and not self.handed_over
        return seller_payment_facts(self, held=self.state == self.State.DISPUTED, nothing=nothing)


class OfHandover(Case):
    party_paths = tuple(f"handover__{path}" for path in AfterHandover.party_paths)
    handover: Any

    class Meta:
        abstract = True

    def get_absolute_url(self) -> str:
        return str(self.handover.get_absolute_url())

    @property
    def timeline(self) -> str:
        return str(self.handover.number)


class Load(OfHandover):
    """One truck at the site."""

    class State(models.TextChoices):
        ARRIVED = "open", _("Arrived")
        WEIGHED = "done", _("Weighing done")
        VOID = "void", _("Struck out")

    prefix = "LD"
    section = "loads"

    handover = models.ForeignKey(Handover, models.PROTECT, "loads")
    vehicle = models.CharField(max_length=40)
    arrived_at = models.DateTimeField()
    tare = QuantityField(null=True)
    gross = QuantityField(null=True)
    state = models.CharField(max_length=4, choices=State, default=State.ARRIVED)
    reason = models.CharField(max_length=300, blank=True)

    class Meta:
        ordering = ["pk"]

    @property
    def net(self) -> Decimal | None:
        return None if self.gross is None or self.tare is None else self.gross - self.tare

    @property
    def weights(self) -> Text | None:
        if self.tare is None:
            return None
        if self.gross is None:
            return Text("{tare} empty", tare=self.handover.with_unit(self.tare))
        net = self.handover.with_unit(self.gross - self.tare)
        return Text("{gross} − {tare} = {net}", gross=trimmed(self.gross), tare=trimmed(self.tare), net=net)

    @property
    def operator(self) -> str:
        return self.handover.operator

    def facts(self) -> list[tuple[Any, Any]]:
        handover = self.handover
        return [
            (_("Vehicle"), self.vehicle),
            (_("Quantity"), handover.with_unit(handover.quantity)),
            (_("Quantity loaded"), handover.with_unit(handover.weighed)),
            *([(_("Recorded now"), self.weights)] if self.weights else []),
        ]


class Evidence(OfHandover, WithAttachment):
    class Kind(models.TextChoices):
        SLIP = "slip", _("Weight slip")
        PHOTO = "photo", _("Photo")
        AGREEMENT = "agreement", _("The agreement and the statement of conditions")

    prefix = "EV"
    section = "evidence"

    handover = models.ForeignKey(Handover, models.PROTECT, "evidence")
    kind = models.CharField(max_length=10, choices=Kind)
    note = models.CharField(max_length=120, blank=True)
    sender = models.ForeignKey(Party, models.PROTECT, "+", db_index=False)

    @classmethod
    def within_sight(cls, party: str) -> models.Q:
        """Keep an agreement from the site. Its terms are for the two sides and the exchange (Delivery 50)."""
        return ~models.Q(kind=cls.Kind.AGREEMENT, handover__place__operator=party)
