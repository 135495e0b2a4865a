"""Board deliveries: the seller's description of its goods, the shipment, its batches, and the sides' claims."""

from decimal import Decimal
from typing import Any, ClassVar

from django.db import models
from django.utils.translation import gettext_lazy as _

from delivery.models.after_handover import AfterHandover
from delivery.models.offers import Declaration
from portal.files.attachments import WithAttachment
from portal.formatting import figure, money
from portal.models import Case, Party
from portal.models.base import MoneyField, PriceField, QuantityField, WorkingField
from rulebook.text import Text, trimmed
from rulebook.working import ZERO
from warehouses.models import Inspection

Facts = list[tuple[Any, Any]]


class Blame(models.TextChoices):
    SELLER = "seller", _("The seller")
    BUYER = "buyer", _("The buyer")
    BOTH = "both", _("Both sides")
    NEITHER = "neither", _("Neither side")


SELLER = Blame.SELLER.value
BUYER = Blame.BUYER.value
SIDES = [(one.value, one.label) for one in (Blame.SELLER, Blame.BUYER)]
OPPOSITE = {SELLER: BUYER, BUYER: SELLER}


def _figures(stored: dict[str, str]) -> dict[str, Decimal]:
    return {code: Decimal(value) for code, value in stored.items()}


def _known(*facts: tuple[Any, Any]) -> Facts:
    return [fact for fact in facts if fact[1]]


def _tonnes(tonnes: Decimal | None) -> Text | None:
    return None if tonnes is None else Text("{tonnes} t", tonnes=trimmed(Decimal(tonnes)))


class BoardIntention(Case, WithAttachment):
    """The figures behind the words of a declaration's `goods`. Its file is the goods' inspection report."""

    prefix = "BN"
    section = "board-intentions"
    party_paths = ("declaration__account__member",)

    declaration = models.OneToOneField(Declaration, models.PROTECT, related_name="+")
    values = models.JSONField(default=dict)
    description = models.JSONField(default=dict)
    premium = PriceField(_("Premium"), default=0)

    def get_absolute_url(self) -> str:
        return self.declaration.get_absolute_url()

    @property
    def timeline(self) -> str:
        return self.declaration.number

    def facts(self) -> Facts:
        row = self.declaration
        return [
            (_("Contract"), row.contract_id),
            (_("Client"), row.account),
            (_("Place"), row.place),
            (_("Lots"), figure(row.lots)),
            (_("Goods"), "; ".join(str(line.text) for line in row.goods or ())),
        ]


class Shipment(AfterHandover, WithAttachment):
    """A board delivery from its match on. `report` is the buyer's inspection before loading (ZCE 85).

    The file is the seller's inspection report, which the buyer can read from here.
    """

    class State(models.TextChoices):
        MATCHED = "matched", _("Awaiting the Confirmation Form")
        PROPOSED = "proposed", _("Awaiting the seller's confirmation")
        SENT_BACK = "waiting", _("Form sent back")
        LOADING = "open", _("Being delivered")
        CLEARING = "pending", _("Awaiting the buyer's confirmation")
        OBJECTED = "disputed", _("Under objection")
        CLOSING = "confirmed", _("To be settled at the close")
        SETTLED = "complete", _("Settled")
        RETURNED = "done", _("Left to the sides")
        ENDED = "ended", _("Ended early")

    class Conveyance(models.TextChoices):
        TRUCK = "truck", _("Truck")
        TRAIN = "train", _("Train")
        SHIP = "ship", _("Ship")

    BEFORE_TERMS = (State.MATCHED, State.PROPOSED, State.SENT_BACK)
    LIVE = (*BEFORE_TERMS, State.LOADING, State.CLEARING, State.OBJECTED, State.CLOSING)
    prefix = "SH"
    section = "shipments"
    # The place hosts the loading, and has no business with the money.
    party_paths = ("owner__member", "buyer__member")

    intention = models.ForeignKey(BoardIntention, models.PROTECT, "+", null=True)
    declared_values = models.JSONField(default=dict)
    quantity = QuantityField(_("Quantity"))
    notice_day = models.DateField()
    last_day = models.DateField(_("Last delivery day"))
    state = models.CharField(_("Status"), max_length=10, choices=State, default=State.MATCHED)
    reason = models.CharField(max_length=300, blank=True)
    # The Confirmation Form.
    conveyance = models.CharField(_("Conveyance"), max_length=5, choices=Conveyance, blank=True)
    ships = models.PositiveIntegerField(null=True)
    point = models.CharField(max_length=120, blank=True)
    start_day = models.DateField(_("Starts on"), null=True)
    daily_tonnes = QuantityField(null=True)
    exchange_clears = models.BooleanField(default=True)
    agency = models.ForeignKey(Party, models.PROTECT, "+", null=True, db_index=False)
    signatures = models.JSONField(default=dict)
    agreed_on = models.DateField(null=True)
    # The buyer's conveyance has come; the seller has applied to the port or signed the transit agreement.
    arrived_on = models.DateField(null=True)
    ready_on = models.DateField(null=True)
    report_waived = models.BooleanField(default=False)
    # The seller's clearing information.
    rendered_on = models.DateField(null=True)
    invoice_note = models.CharField(max_length=300, blank=True)
    payment = MoneyField(null=True)
    working = WorkingField(null=True)
    # An early end: who answers for what is missing, the cause of that default, and why.
    blame = models.CharField(max_length=7, choices=Blame, blank=True)
    cause = models.CharField(max_length=16, blank=True)
    ending = WorkingField(null=True)

    @property
    def default_lots(self) -> int:
        return self.delivery.defaulted_lots

    def get_state_display(self) -> str:  # type: ignore[no-redef,unused-ignore]
        if self.state == self.State.CLOSING and self.blame not in ("", Blame.NEITHER):
            return str(_("In default, to be settled at the close"))
        if self.default_lots and self.state == self.State.RETURNED:
            return str(_("Left to the sides, partly in default"))
        if self.default_lots and self.state not in self.LIVE:
            return str(_("Settled, partly in default") if self.payment else _("Ended in default"))
        return str(self.State(self.state).label)

    @property
    def tone(self) -> str:
        in_default = self.default_lots and self.state not in self.LIVE
        return "failed" if in_default or self.blame not in ("", Blame.NEITHER) else self.state

    @property
    def declared(self) -> dict[str, Decimal]:
        return _figures(self.declared_values)

    @property
    def is_paid(self) -> bool:
        return self.delivery.state == self.delivery.State.HELD

    def terms(self) -> Facts:
        if not self.conveyance:
            return []
        return _known(
            (_("Conveyance"), self.get_conveyance_display()),
            (_("Ships"), self.ships),
            (_("Delivery point"), self.point),
            (_("Starts on"), self.start_day),
            (_("Each day"), _tonnes(self.daily_tonnes)),
            (_("Inspection agency"), self.agency),
            (_("Cleared by"), _("The exchange") if self.exchange_clears else _("The sides themselves")),
        )

    def facts(self) -> Facts:
        return [
            (_("Delivery"), f"{self.delivery.number} · {self.delivery.contract_id} {self.product_name}"),
            (_("Seller"), self.owner),
            (_("Buyer"), self.buyer),
            (_("Place"), self.place),
            (_("Quantity"), Text("{lots} lots, {tonnes}", lots=self.lots, tonnes=_tonnes(self.quantity))),
            *self.terms(),
            *_known(
                (_("Paid for"), _tonnes(self.delivery.settled_quantity)),
                (_("Payment (yuan)"), self.payment is not None and money(self.payment)),
                (_("Lots in default"), self.default_lots),
                (_("Invoice"), self.invoice_note),
                (_("At fault"), self.get_blame_display()),
            ),
        ]


class PartOfShipment(Case):
    party_paths: ClassVar[tuple[str, ...]] = ("shipment__owner__member", "shipment__buyer__member")
    shipment: Any

    class Meta:
        abstract = True

    def get_absolute_url(self) -> str:
        return str(self.shipment.get_absolute_url())

    @property
    def timeline(self) -> str:
        return str(self.shipment.number)

    @property
    def member(self) -> str:
        return str(self.shipment.member)

    @property
    def buyer_member(self) -> str:
        return str(self.shipment.buyer_member)

    @property
    def firms(self) -> dict[str, str]:
        return dict(self.shipment.firms)


class Batch(PartOfShipment):
    """Goods that are weighed and inspected together, such as a ship's cargo or a day's trucks."""

    class State(models.TextChoices):
        MEASURING = "waiting", _("Awaiting the agency")
        PRESENTED = "pending", _("Awaiting confirmation")
        OBJECTED = "disputed", _("Awaiting a re-inspection agency")
        RETESTING = "open", _("Being re-inspected")
        NEGOTIATING = "proposed", _("Not as declared")
        CONFIRMED = "confirmed", _("Confirmed")
        FAILED = "rejected", _("Failed")
        VOID = "withdrawn", _("Struck")

    IN_RETEST = (State.OBJECTED, State.RETESTING)
    OPEN = (State.MEASURING, State.PRESENTED, *IN_RETEST, State.NEGOTIATING)
    prefix = "BT"
    section = "shipment-batches"
    party_paths = (*PartOfShipment.party_paths, "shipment__agency")

    shipment = models.ForeignKey(Shipment, models.PROTECT, "batches")
    carrier = models.CharField(_("Ship or vehicles"), max_length=120)
    day = models.DateField(_("Day"))
    prescribed_tonnes = QuantityField(null=True)
    tonnes = QuantityField(_("Weighed"), null=True)
    weighing = WorkingField(null=True)
    values = models.JSONField(default=dict)
    deliverable = models.BooleanField(null=True)
    premium = PriceField(default=0)
    addition_percent = PriceField(default=0)
    grading = WorkingField(null=True)
    report = models.ForeignKey(Inspection, models.PROTECT, "+", null=True)
    answer_by = models.DateTimeField(null=True)
    signatures = models.JSONField(default=dict)
    # The one re-inspection.
    objector = models.CharField(max_length=6, choices=SIDES, blank=True)
    indicators = models.JSONField(default=list)
    advance = MoneyField(default=ZERO)
    retest = models.ForeignKey(Inspection, models.PROTECT, "+", null=True)
    state = models.CharField(_("Status"), max_length=10, choices=State)
    weight_disputed = models.BooleanField(default=False)
    # The firm. A void batch that has none was still undecided when its delivery ended.
    struck_by = models.CharField(max_length=20, blank=True)
    # Why its weight is disputed, or why it was struck.
    reason = models.CharField(max_length=300, blank=True)

    def get_state_display(self) -> str:  # type: ignore[no-redef,unused-ignore]
        if self.state == self.State.PRESENTED and self.weight_disputed:
            return str(_("Weight disputed"))
        if self.state == self.State.PRESENTED and self.deliverable is False:
            return str(_("Failed, awaiting confirmation"))
        if self.state == self.State.VOID and not self.struck_by:
            return str(_("Undecided when the delivery ended"))
        return str(self.State(self.state).label)

    @property
    def tone(self) -> str:
        in_trouble = self.state == self.State.PRESENTED and (self.weight_disputed or not self.deliverable)
        return "failed" if in_trouble else self.state

    @property
    def is_retested(self) -> bool:
        return bool(self.retest and self.retest.state == Inspection.State.REPORTED)

    @property
    def report_that_counts(self) -> Inspection | None:
        return self.retest if self.is_retested else self.report

    @property
    def measured(self) -> dict[str, Decimal]:
        return _figures(self.values)

    @property
    def is_measured_by_agency(self) -> bool:
        return bool(self.retest_id or (self.report_id and (self.values or self.tonnes is not None)))

    @property
    def has_agencys_figures(self) -> bool:
        """Whether the agency has given both the quality and the weight."""
        return bool(self.report_id and self.values and self.tonnes is not None)

    @property
    def agency_id(self) -> str:
        return self.shipment.agency_id or ""

    def facts(self) -> Facts:
        return _known(
            (_("Batch"), f"{self.number} · {self.shipment.number} {self.shipment.product_name}"),
            (_("Ship or vehicles"), self.carrier),
            (_("Day"), self.day),
            (_("Prescribed"), _tonnes(self.prescribed_tonnes)),
            (_("Weighed"), _tonnes(self.tonnes)),
            (_("The buyer disputes the weight"), self.weight_disputed and self.reason),
            (_("Report that counts"), (report := self.report_that_counts) and report.number),
            *((_("Finding"), line.text) for line in self.grading or ()),
            (_("Costs advanced (yuan)"), self.advance and money(self.advance)),
        )


class Claim(PartOfShipment, WithAttachment):
    """What one side asks for, with its evidence. `side` is the one that asks."""

    class Kind(models.TextChoices):
        LATE_FINE = "late_fine", _("Late fine")
        DEFERRAL = "deferral", _("Deferral")
        TERMINATION = "termination", _("Termination")
        OBJECTION = "objection", _("Objection to the clearing")

    class State(models.TextChoices):
        FILED = "proposed", _("Awaiting the other side")
        REFERRED = "pending", _("Awaiting the exchange")
        UPHELD = "accepted", _("Upheld")
        REJECTED = "rejected", _("Rejected")
        WITHDRAWN = "withdrawn", _("Withdrawn")
        LAPSED = "lapsed", _("Lapsed")

    OPEN = (State.FILED, State.REFERRED)
    prefix = "CL"
    section = "shipment-claims"

    shipment = models.ForeignKey(Shipment, models.PROTECT, "claims")
    kind = models.CharField(_("Kind"), max_length=12, choices=Kind)
    side = models.CharField(_("Asked by"), max_length=6, choices=SIDES)
    day = models.DateField(_("Filed on"))
    grounds = models.CharField(_("Grounds"), max_length=300)
    # The days of delay. A deferral has only `last_day`, the new last delivery day.
    first_day = models.DateField(null=True)
    last_day = models.DateField(null=True)
    tonnes = QuantityField(null=True)
    amount = MoneyField(_("Amount (yuan)"), null=True)
    # A termination after which the sides deliver the rest in their own way, so that nobody pays damages.
    amicable = models.BooleanField(default=False)
    state = models.CharField(_("Status"), max_length=10, choices=State, default=State.REFERRED)
    reason = models.CharField(_("Decision"), max_length=300, blank=True)

    @property
    def claimant(self) -> str:
        return self.firms[self.side]

    @property
    def respondent(self) -> str:
        return self.firms[OPPOSITE[self.side]]

    @property
    def blamed(self) -> str:
        """Who is at fault if a termination stands."""
        return Blame.NEITHER if self.amicable else OPPOSITE[self.side]

    def facts(self) -> Facts:
        return _known(
            (_("Kind"), f"{self.get_kind_display()} · {self.shipment.number}"),
            (_("Asked by"), self.get_side_display()),
            (_("Grounds"), self.grounds),
            (_("First day"), self.first_day),
            (_("Last day"), self.last_day),
            (_("Quantity"), _tonnes(self.tonnes)),
            (_("Amount (yuan)"), self.amount and money(self.amount)),
            (_("Damages"), self.amicable and _("None, by agreement")),
            (_("Decision"), self.reason),
        )
