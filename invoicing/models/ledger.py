"""The double-entry ledger. PostgreSQL refuses an unbalanced entry, and any change to one that is posted."""

from typing import Any

from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from portal.formatting import money
from portal.models import Account, Contract, OfExchange, Party, Side, User
from portal.models.base import MoneyField, PriceField, WorkingField, append_only


class Pot(models.TextChoices):
    """The kinds of ledger account."""

    FUNDS = "funds", _("Funds")
    ADVANCE = "advance", _("Advance and payment held")
    DELIVERY_MARGIN = "delivery_margin", _("Delivery margin")
    RETENTION = "retention", _("Retention")
    SECURITY = "security", _("Deposits and fees advanced")
    STORAGE = "storage", _("Storage fees held for warehouses")
    COMMISSIONS = "commissions", _("Commission income")
    FINES = "fines", _("Fine income")
    TRADING_MARGIN = "trading_margin", _("Trading margin, at the clearing system")
    BANK = "bank", _("Bank")


# What the exchange holds for a delivery or another case. All of it is paid out by the time that the case ends.
HOLDING = (Pot.ADVANCE, Pot.DELIVERY_MARGIN, Pot.RETENTION, Pot.SECURITY)


class Kind(models.TextChoices):
    DEPOSIT = "deposit", _("Deposit")
    WITHDRAWAL = "withdrawal", _("Withdrawal")
    COMMISSION = "commission", _("Commission")
    ADVANCE = "advance", _("Margin turned into advance")
    DELIVERY_MARGIN = "delivery_margin", _("Margin turned into delivery margin")
    MARGIN_REFUND = "margin_refund", _("Margin returned")
    ALLOCATION = "allocation", _("Allocated to a delivery")
    EARMARK = "earmark", _("Earmarked")
    BALANCE_PAYMENT = "balance_payment", _("Balance of the payment")
    PROCEEDS = "proceeds", _("Proceeds")
    RETENTION = "retention", _("Retained until the invoice")
    RETENTION_RELEASE = "retention_release", _("Retention released")
    REFUND = "refund", _("Refund")
    TOP_UP = "top_up", _("Taken from funds to cover a charge")
    LATE_FEE = "late_fee", _("Late fee")
    LATE_FEE_REFUND = "late_fee_refund", _("Late fee returned")
    VAT_COMPENSATION = "vat_compensation", _("VAT compensation")
    DAMAGES = "damages", _("Damages")
    FINE = "fine", _("Fine")
    FORECAST_DEPOSIT = "forecast_deposit", _("Forecast deposit")
    FORFEIT = "forfeit", _("Forfeited")
    STORAGE = "storage", _("Storage fee")
    STORAGE_PAYOUT = "storage_payout", _("Storage fees passed on")
    DISPUTE_ADVANCE = "dispute_advance", _("Costs of a dispute advanced")
    DISPUTE_COSTS = "dispute_costs", _("Costs of a dispute")
    COMPENSATION = "compensation", _("Compensation")
    WITHHOLDING = "withholding", _("Withheld for a late invoice")
    WITHHOLDING_REFUND = "withholding_refund", _("Withholding returned")
    PREPAYMENT = "prepayment", _("Paid in for receipts")
    WEIGHT_LOSS = "weight_loss", _("Weight lost in store")
    MARGIN_CALL = "margin_call", _("Advance or margin topped up")
    BID_DEPOSIT = "bid_deposit", _("Deposit for an auction")
    PRICE_DIFFERENCE = "price_difference", _("Price difference")
    AUCTION_FEE = "auction_fee", _("Procurement or auction fee")
    INSPECTION_FEE = "inspection_fee", _("Inspection fee")
    REVERSAL = "reversal", _("Reversal")


class Entry(OfExchange):
    """One transfer between two purses. A trigger from `0002_balanced_entries` holds its legs to its amount."""

    prefix = "E"

    day = models.DateField(_("Day"))
    kind = models.CharField(_("Kind"), max_length=20, choices=Kind)
    subject = models.CharField(_("Subject"), max_length=20, db_index=True)
    amount = MoneyField(_("Amount (yuan)"))
    working = WorkingField()
    reverses = models.OneToOneField("self", models.PROTECT, related_name="reversal", null=True)

    class Meta:
        verbose_name = _("ledger entry")
        verbose_name_plural = _("ledger entries")
        constraints = [models.CheckConstraint(name="entry_moves_money", condition=models.Q(amount__gt=0))]
        triggers = [append_only()]

    def facts(self) -> list[tuple[Any, Any]]:
        source, target = sorted(self.legs.all(), key=lambda leg: leg.amount)
        return [
            (_("Kind"), self.get_kind_display()),
            (_("Day"), self.day),
            (_("Subject"), self.subject),
            (_("From"), source.purse),
            (_("To"), target.purse),
            (_("Amount (yuan)"), money(self.amount)),
        ]


class Leg(OfExchange):
    """Money into a purse, or out of it when negative. `held_for` tells a member's holding purses apart."""

    party_paths = ("party",)

    entry = models.ForeignKey(Entry, models.PROTECT, "legs")
    day = models.DateField(_("Day"))
    pot = models.CharField(_("Account"), max_length=16, choices=Pot)
    party = models.ForeignKey(Party, models.PROTECT, "+", verbose_name=_("Firm"), db_index=False)
    account = models.ForeignKey(
        Account, models.PROTECT, "+", verbose_name=_("Client"), null=True, db_index=False
    )
    held_for = models.CharField(max_length=20, blank=True)
    amount = MoneyField(_("Amount (yuan)"))

    class Meta:
        indexes = [
            models.Index(name="legs_of_a_firm", fields=["party", "pot", "day"]),
            models.Index(name="legs_held", fields=["held_for"], condition=~models.Q(held_for="")),
        ]
        triggers = [append_only()]

    @property
    def purse(self) -> str:
        return f"{self.party_id} {self.get_pot_display()}"


class FundsRequest(OfExchange):
    """A deposit or withdrawal. One of the exchange's staff enters it, and another decides on it."""

    class State(models.TextChoices):
        PENDING = "pending", _("Awaiting approval")
        APPROVED = "approved", _("Approved")
        REJECTED = "rejected", _("Rejected")
        REVERSED = "reversed", _("Reversed")

    prefix = "F"
    party_paths = ("member",)

    member = models.ForeignKey(Party, models.PROTECT, "+", verbose_name=_("Firm"))
    kind = models.CharField(
        _("Kind"), max_length=10, choices=[(k.value, k.label) for k in (Kind.DEPOSIT, Kind.WITHDRAWAL)]
    )
    amount = MoneyField(_("Amount (yuan)"))
    bank_reference = models.CharField(_("Bank reference"), max_length=60)
    state = models.CharField(_("Status"), max_length=8, choices=State, default=State.PENDING)
    entered_by = models.ForeignKey(User, models.PROTECT, "+", verbose_name=_("Entered by"))
    decided_by = models.ForeignKey(User, models.PROTECT, "+", verbose_name=_("Decided by"), null=True)
    reason = models.CharField(_("Reason"), max_length=300, blank=True)

    class Meta:
        constraints = [
            models.CheckConstraint(name="request_moves_money", condition=models.Q(amount__gt=0)),
            models.CheckConstraint(
                name="approved_by_another",
                condition=~models.Q(state="approved", decided_by=models.F("entered_by")),
            ),
            models.UniqueConstraint(
                name="bank_reference_once",
                fields=["exchange", "member", "bank_reference"],
                condition=models.Q(state__in=["pending", "approved"]),
            ),
        ]

    def get_absolute_url(self) -> str:
        return reverse("funds-requests")

    def facts(self) -> list[tuple[Any, Any]]:
        return [
            (_("Kind"), self.get_kind_display()),
            (_("Firm"), self.member),
            (_("Amount (yuan)"), money(self.amount)),
            (_("Bank reference"), self.bank_reference),
            (_("Entered by"), self.entered_by),
        ]


class CloseOut(OfExchange):
    """Lots that delivery closed, for the clearing system, which books the profit (Clearing 65-66).

    `profit` is against the previous settlement price. It is None for lots opened that day, whose trade
    prices the portal never sees, and when that settlement price was not loaded.
    """

    party_paths = ("account__member",)

    day = models.DateField(_("Day"), db_index=True)
    account = models.ForeignKey(Account, models.PROTECT, "+", verbose_name=_("Client"))
    contract = models.ForeignKey(Contract, models.PROTECT, "+", verbose_name=_("Contract"), db_index=False)
    side = models.CharField(_("Side"), max_length=5, choices=Side)
    lots = models.PositiveIntegerField(_("Lots"))
    price = PriceField(_("Price"))
    previous_price = PriceField(null=True)
    profit = MoneyField(null=True)

    class Meta:
        triggers = [append_only()]
