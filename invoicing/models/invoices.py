"""The VAT invoices that a seller owes a buyer (Delivery 15 and 25-26, Clearing 63-64)."""

from decimal import Decimal
from typing import Any

from django.db import models
from django.db.models.functions import Upper
from django.utils.translation import gettext_lazy as _

from invoicing.models.ledger import Entry
from invoicing.models.ledger import Kind as EntryKind
from portal.files.attachments import WithAttachment
from portal.formatting import money
from portal.models import Account, Agreed, Contract, OfExchange, Party, member_of
from portal.models.base import MoneyField, Restricted, leading_to
from rulebook.text import percent
from rulebook.working import ZERO, to_fen

DETAILS = {
    "name": _("Name on the invoice"),
    "tax_number": _("Taxpayer number"),
    "address": _("Address"),
    "phone": _("Telephone"),
    "bank": _("Bank name"),
    "bank_account": _("Bank account"),
}


class BuyerDetails(models.Model):
    """The invoice details that a client last gave, to fill in the next form."""

    account = models.OneToOneField(Account, models.CASCADE, primary_key=True)
    details = models.JSONField()

    def __str__(self) -> str:
        return str(self.pk)


class Billing(OfExchange, Agreed):
    """All the invoicing of one delivery. It bears the delivery's number.

    Bonded goods have two: the seller's to the exchange, and the exchange's to the buyer (Iron Ore 24).
    """

    class Leg(models.TextChoices):
        DIRECT = "direct", _("Seller to buyer")
        TO_EXCHANGE = "to_exchange", _("Seller to exchange")
        FROM_EXCHANGE = "from_exchange", _("Exchange to buyer")

    class Kind(models.TextChoices):
        SPECIAL = "special", _("Special VAT invoice")
        COMMON = "common", _("Common VAT invoice")
        FARM = "farm", _("Special VAT invoice, or sales invoice for farm goods")

    class State(models.TextChoices):
        OPEN = "open", _("Unsettled")
        SETTLED = "settled", _("Settled")
        FORFEITED = "forfeited", _("Invoice never given")
        CANCELLED = "cancelled", _("Cancelled")

    # What a sale's second billing adds to the number: the exchange's, or that of a defaulter in the middle.
    ONWARD = "-B"
    party_paths = ("seller__member", "buyer__member")

    id = models.CharField(_("Delivery"), max_length=20, primary_key=True)
    url = models.CharField(max_length=60)
    contract = models.ForeignKey(Contract, models.PROTECT, "+", verbose_name=_("Contract"), db_index=False)
    seller = models.ForeignKey(Account, models.PROTECT, "+", verbose_name=_("Seller"))
    buyer = models.ForeignKey(Account, models.PROTECT, "+", verbose_name=_("Buyer"))
    kind = models.CharField(_("Kind"), max_length=8, choices=Kind)
    amount = MoneyField(_("Amount (yuan)"))
    due_day = models.DateField(_("Due"))
    details = models.JSONField(null=True)
    state = models.CharField(_("Status"), max_length=10, choices=State, default=State.OPEN)
    # The goods have changed hands, so there is a retention to charge and to release.
    retained = models.BooleanField(default=False)
    # All that has been charged. A fee that staff reverse stays in it, so that no close charges it again.
    late_fee = MoneyField(_("Late fee (yuan)"), default=ZERO)
    leg = models.CharField(_("From and to"), max_length=14, choices=Leg, default=Leg.DIRECT)
    withheld = MoneyField(default=ZERO)
    # Terms that the two sides agreed, which prevail over the rulebook's.
    daily_rate = models.DecimalField(max_digits=7, decimal_places=6, null=True)
    vat_waived = models.BooleanField(default=False)
    # Days added to a bonded invoice's grace, because the exchange answered late. Another's due day itself moves.
    excused_days = models.PositiveIntegerField(default=0)

    class Meta:
        indexes = [models.Index(name="open_billings", fields=["exchange"], condition=models.Q(state="open"))]

    def get_absolute_url(self) -> str:
        return self.url

    @property
    def seller_member(self) -> str:
        return member_of(self.seller_id)

    @property
    def buyer_member(self) -> str:
        return member_of(self.buyer_id)

    @classmethod
    def within_sight(cls, party: str, path: str = "") -> models.Q:
        """Show each side of a bonded sale only its own leg, since each deals with the exchange."""
        own = {"seller": cls.Leg.TO_EXCHANGE, "buyer": cls.Leg.FROM_EXCHANGE}
        sight = models.Q(**{f"{path}leg": cls.Leg.DIRECT})
        for side, leg in own.items():
            sight |= models.Q(**{f"{path}leg": leg}) & leading_to(cls, f"{side}__member", party, path)
        return sight

    @property
    def subject(self) -> str:
        return self.id.removesuffix(self.ONWARD)

    @property
    def issuer(self) -> str:
        return self.exchange_id if self.leg == self.Leg.FROM_EXCHANGE else self.seller_member

    @property
    def recipient(self) -> str:
        return self.exchange_id if self.leg == self.Leg.TO_EXCHANGE else self.buyer_member

    @property
    def late_fee_paid(self) -> Decimal:
        """The late fee in the ledger, less what was returned or reversed."""
        if not self.late_fee:
            return ZERO
        signs: dict[str, int] = {EntryKind.LATE_FEE: 1, EntryKind.LATE_FEE_REFUND: -1}
        entries = Entry.objects.filter(subject=self.pk, kind__in=signs, reversal=None)
        return sum((signs[kind] * amount for kind, amount in entries.values_list("kind", "amount")), ZERO)

    @property
    def standing_invoices(self) -> list["Invoice"]:
        return [invoice for invoice in self.invoices.all() if invoice.state != Invoice.State.REJECTED]

    @property
    def uninvoiced(self) -> Decimal:
        return self.amount - sum(invoice.amount for invoice in self.standing_invoices)

    def detail_facts(self) -> list[tuple[Any, Any]]:
        return [
            (label, self.details[name])
            for name, label in DETAILS.items()
            if self.details and self.details[name]
        ]

    def facts(self) -> list[tuple[Any, Any]]:
        return [
            (_("Delivery"), f"{self.pk} · {self.contract_id}"),
            (_("Seller"), self.seller),
            (_("Buyer"), self.buyer),
            (self.get_kind_display(), money(self.amount)),
            (_("From and to"), self.get_leg_display()),
            (_("Invoice due on"), self.due_day),
        ]


class OfBilling(Restricted):
    party_paths = ("billing__seller__member", "billing__buyer__member")
    exchange_path = "billing__exchange"

    class Meta:
        abstract = True

    @classmethod
    def within_sight(cls, party: str) -> models.Q:
        return Billing.within_sight(party, "billing__")


class Invoice(OfBilling, WithAttachment):
    class State(models.TextChoices):
        PASSED = "passed", _("Awaiting confirmation")
        CONFIRMED = "confirmed", _("Confirmed")
        REJECTED = "rejected", _("Rejected")

    class Status(models.TextChoices):
        """The state, with two endings that it does not tell apart."""

        PASSED = "passed", _("Awaiting confirmation")
        CONFIRMED = "confirmed", _("Confirmed")
        REJECTED = "rejected", _("Rejected")
        VOID = "void", _("Void")
        UNANSWERED = "unanswered", _("Never answered")

    prefix = "I"

    billing = models.ForeignKey(Billing, models.PROTECT, "invoices")
    serial = models.CharField(_("Invoice number"), max_length=30)
    amount = MoneyField(_("Amount (yuan)"))
    # The sum on the invoice's face, where it also covers other deliveries.
    total = MoneyField(null=True)
    state = models.CharField(max_length=10, choices=State, default=State.PASSED)
    passed_on = models.DateField()
    # The trading day whose close followed the confirmation.
    confirmed_for = models.DateField(null=True)
    reason = models.CharField(max_length=300, blank=True)

    class Meta:
        ordering = ["pk"]
        indexes = [models.Index(Upper("serial"), name="invoices_by_serial")]
        constraints = [
            models.CheckConstraint(name="invoice_has_an_amount", condition=models.Q(amount__gt=0)),
            models.UniqueConstraint(
                name="invoice_once", fields=["billing", "serial"], condition=~models.Q(state="rejected")
            ),
        ]

    def get_absolute_url(self) -> str:
        return self.billing.url

    @property
    def status(self) -> Status:
        # Whoever rejects an invoice must give a reason, so one with none was made void by the close.
        if self.state == self.State.REJECTED and not self.reason:
            return self.Status.VOID
        if self.state == self.State.PASSED and self.billing.state != Billing.State.OPEN:
            return self.Status.UNANSWERED
        return self.Status(self.state)

    def facts(self) -> list[tuple[Any, Any]]:
        return [
            *self.billing.facts(),
            (_("Invoice number"), self.serial),
            (_("This invoice (yuan)"), money(self.amount)),
            *([(_("Total on the invoice (yuan)"), money(self.total))] if self.total else []),
        ]


class Terms(OfBilling):
    """Invoice terms that one side proposes. They prevail once the other accepts (Clearing 64)."""

    class State(models.TextChoices):
        PROPOSED = "proposed", _("Proposed")
        ACCEPTED = "accepted", _("Agreed")
        DECLINED = "declined", _("Declined")

    class Ending(models.TextChoices):
        """How terms came to be declined, if the other side did not do it."""

        WITHDRAWN = "withdrawn", _("Withdrawn")
        LAPSED = "lapsed", _("Never answered")

    prefix = "A"

    billing = models.ForeignKey(Billing, models.PROTECT, "terms")
    proposer = models.ForeignKey(Party, models.PROTECT, "+")
    proposed_by = models.ForeignKey("portal.User", models.PROTECT, "+")
    due_day = models.DateField()
    daily_rate = models.DecimalField(max_digits=7, decimal_places=6)
    vat_waived = models.BooleanField()
    note = models.CharField(max_length=300)
    state = models.CharField(max_length=8, choices=State, default=State.PROPOSED)
    ending = models.CharField(max_length=9, choices=Ending, blank=True)

    class Meta:
        ordering = ["pk"]
        constraints = [
            models.UniqueConstraint(
                name="one_proposal_at_a_time", fields=["billing"], condition=models.Q(state="proposed")
            )
        ]

    def get_absolute_url(self) -> str:
        return self.billing.url

    @property
    def other_side(self) -> str:
        billing = self.billing
        return billing.buyer_member if self.proposer_id == billing.seller_member else billing.seller_member

    def facts(self) -> list[tuple[Any, Any]]:
        return [
            (_("Delivery"), self.billing_id),
            (_("Proposed by"), self.proposer),
            (_("Invoice due on"), self.due_day),
            (_("Daily fee for a late invoice"), percent(self.daily_rate)),
            (_("Fee for each late day (yuan)"), money(to_fen(self.billing.amount * self.daily_rate))),
            (_("VAT if the invoice never comes"), _("Waived") if self.vat_waived else _("Paid to the buyer")),
            (_("Note"), self.note),
        ]
