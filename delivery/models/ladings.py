"""Bill-of-lading delivery: the two sides' applications, and the handover at the port (old Delivery 8-23)."""

from typing import Any

from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from delivery.models.after_handover import AfterHandover
from delivery.models.offers import OfClient
from portal.files.attachments import WithAttachment
from portal.formatting import figure, money
from portal.models import Account, Case, Contract, Side
from portal.models.base import PriceField, QuantityField, SentenceField
from portal.models.events import feeds_its_states
from rulebook.positions import LONG
from rulebook.text import Text
from warehouses.models import Brand, Place


class Application(OfClient, Case):
    """A buyer's intent for one port, or a seller's answer. `day` is the matching day of both."""

    class State(models.TextChoices):
        FILED = "filed", _("Filed")
        PUBLISHED = "published", _("Published")
        MATCHED = "matched", _("Matched")
        UNMATCHED = "unmatched", _("Not matched")
        WITHDRAWN = "withdrawn", _("Withdrawn")

    STANDING = (State.FILED, State.PUBLISHED)
    prefix = "LA"
    section = "lading-intents"

    contract = models.ForeignKey(Contract, models.PROTECT, "+", verbose_name=_("Contract"))
    account = models.ForeignKey(Account, models.PROTECT, "+", verbose_name=_("Client"))
    side = models.CharField(_("Side"), max_length=5, choices=Side)
    day = models.DateField(_("Matching day"))
    place = models.ForeignKey(Place, models.PROTECT, "+", verbose_name=_("Port"), db_index=False)
    second_place = models.ForeignKey(Place, models.PROTECT, "+", null=True, db_index=False)
    # Trading codes as the seller typed them. One that filed no intent simply counts for nothing.
    preferred_buyers = models.JSONField(default=list)
    lots = models.PositiveIntegerField(_("Lots"))
    contact = models.CharField(_("Contact"), max_length=120)
    outcome = SentenceField(_("Outcome"), null=True)
    state = models.CharField(_("Status"), max_length=10, choices=State, default=State.FILED)

    class Meta:
        triggers = feeds_its_states("LA")

    def get_absolute_url(self) -> str:
        return reverse(self.section)

    @property
    def places(self) -> tuple[str, ...]:
        return (self.place_id, self.second_place_id) if self.second_place_id else (self.place_id,)

    @property
    def described(self) -> Text:
        terms = {
            "account": self.account_id,
            "lots": self.lots,
            "contract": self.contract_id,
            "places": ", ".join(self.places),
        }
        if self.side == LONG:
            return Text("{account} would take {lots} lots of {contract} at {places}", **terms)
        return Text("{account} would deliver {lots} lots of {contract} at {places}", **terms)

    def facts(self) -> list[tuple[Any, Any]]:
        preferred = (
            [(_("Preferred buyers"), ", ".join(self.preferred_buyers))] if self.preferred_buyers else []
        )
        return [
            (_("Contract"), self.contract_id),
            (_("Client"), self.account),
            (_("Port"), ", ".join(self.places)),
            *preferred,
            (_("Lots"), figure(self.lots)),
            (_("Contact"), self.contact),
            (_("Matching day"), self.day),
        ]


class Lading(AfterHandover):
    class State(models.TextChoices):
        MATCHED = "matched", _("Awaiting the arrival notice")
        ARRIVING = "open", _("Awaiting the goods")
        CHECKING = "pending", _("Being checked")
        SIGNED = "confirmed", _("Bill of Lading issued")
        NOTIFIED = "proposed", _("Awaiting the buyer's confirmation")
        CONFIRMED = "accepted", _("Handover confirmed")
        PAYING = "held", _("Awaiting the buyer's payment")
        SETTLED = "complete", _("Settled")
        ENDED = "ended", _("Ended in default")

    class Way(models.TextChoices):
        VESSEL = "vessel", _("Unloaded from a vessel")
        IN_PORT = "in_port", _("Imported, and already in port")
        PROCESSED = "processed", _("Processed at a port")

    class Check(models.TextChoices):
        """How far the brand, the weight or the quality has been accepted."""

        ACCEPTED = "accepted", _("Accepted")
        DISPUTED = "disputed", _("Under objection")
        FAKE = "fake", _("Fake brand")

    class Fault(models.TextChoices):
        SELLER = "seller", _("The seller")
        BUYER = "buyer", _("The buyer")
        BOTH = "both", _("Both sides")

    UNCONFIRMED = (State.MATCHED, State.ARRIVING, State.CHECKING, State.SIGNED)
    # Until a close fixes the payment.
    UNPRICED = (*UNCONFIRMED, State.NOTIFIED, State.CONFIRMED)
    prefix = "BL"
    section = "ladings"

    seller_contact = models.CharField(max_length=300)
    buyer_contact = models.CharField(max_length=300)
    top_up_day = models.DateField()
    topped_up = models.BooleanField(default=False)
    state = models.CharField(_("Status"), max_length=10, choices=State, default=State.MATCHED)
    reason = models.CharField(max_length=300, blank=True)

    # The arrival notice. `cargo` counts the goods that have been notified, as others can replace those that fail.
    cargo = models.PositiveSmallIntegerField(default=1)
    arrival_day = models.DateField(_("Arrival"), null=True)
    way = models.CharField(max_length=10, choices=Way, blank=True)
    vessel = models.CharField(_("Vessel"), max_length=80, blank=True)
    bill_number = models.CharField(max_length=40, blank=True)
    brand = models.ForeignKey(Brand, models.PROTECT, "+", null=True, db_index=False)
    # As it stood when the brand was notified.
    brand_premium = PriceField(default=0)
    bonded = models.BooleanField(default=False)
    loading_moisture = PriceField(null=True)

    # The checks at the port. `changed_on` is the day of the last change to what is signed for.
    unloading_at = models.DateTimeField(null=True)
    changed_on = models.DateField(null=True)
    brand_check = models.CharField(max_length=8, choices=Check, blank=True)
    sampled_on = models.DateField(null=True)
    wet_tonnes = QuantityField(null=True)
    weighed_on = models.DateField(null=True)
    weight_check = models.CharField(max_length=8, choices=Check, blank=True)
    # The grade that stands: the report's, or a re-inspection's.
    deliverable = models.BooleanField(null=True)
    moisture = PriceField(null=True)
    # The day on which the report was last filed or amended. Rows of release 0.1.0 go by the report's own.
    graded_on = models.DateField(null=True)
    quality_premium = PriceField(default=0)
    deduction_percent = PriceField(default=0)
    quality_check = models.CharField(max_length=8, choices=Check, blank=True)
    customs_declaration = models.CharField(max_length=40, blank=True)
    stored_at = models.CharField(max_length=120, blank=True)
    # For "seller", "buyer" and "port": the user who signed, and when.
    signatures = models.JSONField(default=dict)

    # The Handover Confirmation Notification. The short way has its figures from the sides' letter.
    notified_on = models.DateField(null=True)
    letter_tonnes = QuantityField(null=True)
    letter_premium = PriceField(null=True)
    letter_received = models.BooleanField(default=False)
    buyer_objected = models.BooleanField(default=False)
    # What is paid for: first as notified, and then after any default.
    quantity = QuantityField(null=True)
    customs_statement_on = models.DateField(null=True)

    # If no notification comes. `postponement` is the seller's cause, while the exchange has yet to answer it.
    postponement = models.CharField(max_length=300, blank=True)
    postponed_to = models.DateField(null=True)
    # The buyer missed a deadline or objected to the weight, so a delay is not plainly the seller's.
    buyer_held_up = models.BooleanField(default=False)
    finding = models.CharField(max_length=6, choices=Fault, blank=True)
    # Who was in default, on all of it or on a part, and what that cost.
    default_summary = SentenceField(null=True)

    @property
    def tone(self) -> str:
        """The state whose colour it is shown in. Goods that failed look like a default."""
        failing = self.state == self.State.CHECKING and self.failed
        return self.State.ENDED if self.default_summary or failing else self.state

    def get_state_display(self) -> str:  # type: ignore[no-redef,unused-ignore]
        """Name the state, or the default, failure or dispute that the stored state would hide."""
        if self.state == self.State.SETTLED and self.default_summary:
            return str(_("Settled, with a default"))
        if self.state == self.State.CHECKING and (self.in_dispute or self.failed):
            return str(_("Under objection") if self.in_dispute else _("The goods failed"))
        return str(self.State(self.state).label)

    @property
    def firms(self) -> dict[str, str]:
        return {"seller": self.member, "buyer": self.buyer_member, "port": self.operator}

    @property
    def by_letter(self) -> bool:
        return self.letter_tonnes is not None

    @property
    def in_dispute(self) -> bool:
        return self.Check.DISPUTED in (self.brand_check, self.quality_check)

    @property
    def failed(self) -> bool:
        return self.deliverable is False or self.brand_check == self.Check.FAKE

    @property
    def failure(self) -> Text:
        """The reason why the goods `failed`."""
        if self.brand_check == self.Check.FAKE:
            return Text("The brand is fake.")
        return Text("The goods failed the quality standard.")

    @property
    def stage(self) -> str:
        """The state that its checks have reached, before any notification."""
        if all(side in self.signatures for side in self.firms):
            return self.State.SIGNED
        if self.unloading_at:
            return self.State.CHECKING
        return self.State.ARRIVING if self.arrival_day else self.State.MATCHED

    def facts(self) -> list[tuple[Any, Any]]:
        status = _("Bonded") if self.bonded else _("Duty-paid")
        paid = self.delivery.settled_payment
        known = [
            (_("Goods"), self.arrival_day and f"{status} · {self.get_way_display()}"),
            (_("Brand"), self.brand and f"{self.brand} · {self.brand.manufacturer}"),
            (_("Vessel"), self.vessel and f"{self.vessel} · {self.bill_number}"),
            (_("Arrival"), self.unloading_at or self.arrival_day),
            (_("Wet weight"), self.wet_tonnes and self.with_unit(self.wet_tonnes)),
            (_("Moisture (%)"), self.moisture is not None and figure(self.moisture)),
            (_("Dry weight, by the letter"), self.letter_tonnes and self.with_unit(self.letter_tonnes)),
            (_("Quality premium, by the letter"), self.by_letter and figure(self.letter_premium)),
            (_("The goods failed"), self.failed and self.failure),
            (_("Customs declaration number"), self.customs_declaration),
            (_("Postponement asked for"), self.postponement),
            (_("Postponed to"), self.postponed_to),
            (_("Weight paid for"), paid and self.quantity and self.with_unit(self.quantity)),
            (_("Paid by the buyer (yuan)"), paid and money(paid)),
            (_("Default"), self.default_summary),
        ]
        return [*super().facts(), *(fact for fact in known if fact[1])]


class LadingPaper(Case, WithAttachment):
    class Kind(models.TextChoices):
        ANALYSIS = "analysis", _("Certificate of analysis")
        TITLE = "title", _("Title certificate")
        DELIVERY_ORDER = "delivery_order", _("Delivery order")
        STACK = "stack", _("Stack position statement")
        WEIGHT_NOTE = "weight_note", _("The port's weight note")
        LETTER = "letter", _("Confirmation letter")
        OTHER = "other", _("Other document")

    prefix = "LP"
    section = "lading-papers"
    party_paths = tuple(f"lading__{path}" for path in Lading.party_paths)

    lading = models.ForeignKey(Lading, models.PROTECT, "papers")
    cargo = models.PositiveSmallIntegerField()
    kind = models.CharField(_("Kind"), max_length=14, choices=Kind)
    day = models.DateField(_("Day"))

    def get_absolute_url(self) -> str:
        return self.lading.get_absolute_url()
