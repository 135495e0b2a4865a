"""Matching runs, and the deliveries that they make."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from typing import Any

from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from delivery.models.offers import OfContract, ProcessName
from portal.formatting import money
from portal.models import Account, Agreed, member_of
from portal.models.base import MoneyField, PriceField, WorkingField, append_only
from portal.models.events import feeds_its_states
from rulebook import charges
from rulebook.contracts import ContractRules
from rulebook.matching import Stock
from rulebook.text import Text
from rulebook.working import to_fen
from warehouses.models import Place


class MatchRun(OfContract):
    """A sealed snapshot and what the matcher made of it. It names every client, so only the exchange sees it."""

    prefix = "M"

    process = models.CharField(_("Process"), max_length=8, choices=ProcessName)
    day = models.DateField(_("Matching day"))
    snapshot = models.TextField()
    sha256 = models.CharField(max_length=64)
    matcher_version = models.PositiveSmallIntegerField()
    price = PriceField(_("Delivery price"))
    pairs = models.PositiveIntegerField(_("Pairs"))
    lower_bound = models.PositiveIntegerField(_("Lower bound"))
    place_pairs = models.PositiveIntegerField()
    place_lower_bound = models.PositiveIntegerField()

    class Meta:
        verbose_name = _("matching run")
        verbose_name_plural = _("matching runs")
        constraints = [models.UniqueConstraint(name="one_run_a_day", fields=["contract", "day", "process"])]
        triggers = [append_only()]

    def get_absolute_url(self) -> str:
        return reverse("run", args=[self.number])

    @property
    def seeks_fewest_pairs(self) -> bool:
        return self.process != ProcessName.LADING

    @property
    def verdict(self) -> Text:
        if not self.seeks_fewest_pairs:
            return Text("The greatest quantity")
        if (self.pairs, self.place_pairs) == (self.lower_bound, self.place_lower_bound):
            return Text("Proved minimal")
        return Text(
            "At most {places} pairs of buyer and place, and {sellers} of buyer and seller, above the minimum",
            places=self.place_pairs - self.place_lower_bound,
            sellers=self.pairs - self.lower_bound,
        )


class Delivery(Agreed, OfContract):
    """One buyer, one seller and one place. It has no place where the seller handed in no receipts for it.

    For bonded goods, `price` and `premium` are the bonded ones, and a pair whose receipts differ in their
    premiums has one delivery for each. While one by bill of lading awaits its goods, the payment is an estimate
    and the handover day is the latest possible.
    """

    class State(models.TextChoices):
        AWAITING_GOODS = "open", _("Awaiting the goods")
        MATCHED = "matched", _("Awaiting handover")
        COLLECTED = "collected", _("Being handed over")
        HELD = "held", _("Payment held")
        HANDED_OVER = "handed_over", _("Awaiting invoice")
        COMPLETE = "complete", _("Complete")
        ENDED = "ended", _("Ended in default")
        TERMINATED = "terminated", _("Ended by an epidemic")
        CALLED_OFF = "withdrawn", _("Ended with no default")

    UNPAID = (State.AWAITING_GOODS, State.MATCHED)
    UNSETTLED = (*UNPAID, State.COLLECTED, State.HELD)

    prefix = "D"
    unshared_actions = ("earmarked",)
    party_paths = ("seller__member", "buyer__member")

    run = models.ForeignKey(MatchRun, models.PROTECT, "deliveries")
    process = models.CharField(_("Process"), max_length=8, choices=ProcessName)
    seller = models.ForeignKey(Account, models.PROTECT, "+", verbose_name=_("Seller"))
    buyer = models.ForeignKey(Account, models.PROTECT, "+", verbose_name=_("Buyer"))
    place = models.ForeignKey(Place, models.PROTECT, "+", verbose_name=_("Place"), null=True, db_index=False)
    bonded = models.BooleanField()
    fot = models.BooleanField(default=False)
    lots = models.PositiveIntegerField(_("Lots"))
    price = PriceField(_("Delivery price"))
    premium = PriceField(_("Premium"))
    # Those of the bonded receipts, before tax is taken off.
    quality_premium = PriceField(default=0)
    brand_premium = PriceField(default=0)
    payment = MoneyField(_("Payment (yuan)"))
    working = WorkingField()
    reasons = WorkingField()
    matching_day = models.DateField(_("Matching day"))
    handover_day = models.DateField(_("Handover day"))
    # Set where the seller is paid later than the handover: FOT, and eggs in a storage warehouse.
    pay_day = models.DateField(null=True)
    state = models.CharField(_("Status"), max_length=12, choices=State, default=State.MATCHED)
    delivered_lots = models.PositiveIntegerField(null=True)
    # The outcome, once it is known. `settlement.conclude` writes it, and `audit` holds it against the ledger.
    defaulted_lots = models.PositiveIntegerField(default=0)
    settled_quantity = models.DecimalField(max_digits=16, decimal_places=4, null=True)
    settled_payment = MoneyField(null=True)
    # When the seller got its first payment. None while it has had none.
    seller_paid_on = models.DateField(null=True)

    # Only while it is being matched, where receipts differ: the declarations and registrations that it draws on.
    sources: Sequence[tuple[str, int, int]] = ()

    class Meta:
        triggers = feeds_its_states("D")
        verbose_name = _("delivery")
        verbose_name_plural = _("deliveries")
        indexes = [
            models.Index(
                name="awaiting_handover", fields=["handover_day"], condition=models.Q(state="matched")
            )
        ]
        constraints = [
            models.CheckConstraint(name="delivers_lots", condition=models.Q(lots__gt=0, payment__gt=0)),
            models.CheckConstraint(
                name="delivers_at_most_its_lots", condition=models.Q(delivered_lots__lte=models.F("lots"))
            ),
        ]

    def get_absolute_url(self) -> str:
        return reverse("delivery", args=[self.number])

    def invoice_counts_from(self, rules: ContractRules) -> date | None:
        """Give the day from which the invoice's time runs, or None where it runs from the match."""
        return self.pay_day or (self.handover_day if rules.has_rule("invoice_counts_from_handover") else None)

    @property
    def current_payment(self) -> Decimal:
        """What was paid for the goods. Until that is known, what is due for the lots that are left."""
        if self.settled_payment is not None:
            return self.settled_payment
        return to_fen(self.payment * (self.lots - self.defaulted_lots) / self.lots)

    @property
    def is_settled_by_the_sides(self) -> bool:
        return self.state == self.State.COMPLETE and not self.settled_payment and not self.defaulted_lots

    @property
    def is_partly_in_default(self) -> bool:
        return bool(self.defaulted_lots) and self.state != self.State.ENDED

    @property
    def tone(self) -> str:
        return self.State.ENDED if self.is_partly_in_default else self.state

    def get_state_display(self) -> str:  # type: ignore[no-redef,unused-ignore]
        state = self.State(self.state).label
        if self.is_partly_in_default:
            return str(Text("{state}, partly in default", state=state))
        return str(_("Settled between the sides") if self.is_settled_by_the_sides else state)

    @property
    def stock(self) -> Stock | None:
        return Stock(self.place_id, self.bonded) if self.place_id else None

    @property
    def seller_member(self) -> str:
        return member_of(self.seller_id)

    @property
    def buyer_member(self) -> str:
        return member_of(self.buyer_id)

    def facts(self) -> list[tuple[Any, Any]]:
        return [
            (_("Delivery"), f"{self.number} · {self.contract_id}"),
            (_("Buyer"), self.buyer),
            (_("Payment (yuan)"), money(self.current_payment)),
            (_("Handover day"), self.handover_day),
        ]


class Default(OfContract):
    """Lots that ended undelivered, and what that cost. A forced close-out at expiry has no delivery."""

    class Cause(models.TextChoices):
        SHORT = charges.SHORT, _("Short of money or receipts")
        NO_CERTIFICATE = charges.NO_CERTIFICATE, _("No qualification certificate")
        NOT_LOADED = "not_loaded", _("Goods not loaded or not collected")
        QUALITY = "quality", _("Goods below the standard")
        UNCONFIRMED = "unconfirmed", _("Handover not confirmed in time")
        BRAND = "brand", _("Fake brand")
        OVERSEAS = "overseas", _("Duty-paid receipts for an overseas buyer")
        BARRED = "barred", _("Position that may not be delivered")

    prefix = "X"
    party_paths = ("seller__member", "buyer__member")

    delivery = models.ForeignKey(Delivery, models.PROTECT, "defaults", null=True)
    day = models.DateField(_("Day"))
    seller = models.ForeignKey(Account, models.PROTECT, "+", verbose_name=_("Seller"))
    buyer = models.ForeignKey(Account, models.PROTECT, "+", verbose_name=_("Buyer"))
    cause = models.CharField(_("Cause"), max_length=16, choices=Cause)
    buyer_at_fault = models.BooleanField()
    seller_at_fault = models.BooleanField()
    lots = models.PositiveIntegerField(_("Lots"))
    amount = MoneyField(_("Amount (yuan)"))
    working = WorkingField()

    class Meta:
        triggers = [append_only()]

    @property
    def subject(self) -> str:
        return Delivery.number_of(self.delivery_id) if self.delivery_id else self.number

    @property
    def summary(self) -> Text:
        if self.cause == self.Cause.OVERSEAS:
            return Text(
                "The buyer is overseas, so these {lots} lots are auctioned at its cost.", lots=self.lots
            )
        values: dict[str, int | Decimal] = {"lots": self.lots, "amount": self.amount}
        if self.buyer_at_fault and self.seller_at_fault:
            return Text("Both sides failed on {lots} lots. Each pays the exchange {amount} yuan.", **values)
        if self.buyer_at_fault:
            return Text("The buyer failed on {lots} lots and pays the seller {amount} yuan.", **values)
        return Text("The seller failed on {lots} lots and pays the buyer {amount} yuan.", **values)


class BondedPrice(OfContract):
    """A bonded delivery price as it was published, with the rates that its premiums are worked out by."""

    party_paths = None

    process = models.CharField(_("Process"), max_length=8, choices=ProcessName)
    day = models.DateField(_("Day"))
    settlement_price = PriceField(_("Delivery price"))
    price = PriceField(_("Bonded price"))
    vat_rate = models.DecimalField(max_digits=11, decimal_places=10)
    duty_rate = models.DecimalField(max_digits=11, decimal_places=10)
    working = WorkingField()
    # The bonded premium of each place and brand.
    premiums = WorkingField()

    class Meta:
        constraints = [
            models.UniqueConstraint(name="one_bonded_price", fields=["contract", "day", "process"])
        ]
        triggers = [append_only()]
