"""Exchanges of futures for physicals (Trading chapter V)."""

from typing import Any

from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from delivery.models.offers import OfClient
from portal.files.attachments import WithAttachment
from portal.formatting import figure, money
from portal.models import Account, Agreed, Case, Contract, Party, member_of
from portal.models.base import MoneyField, PriceField, QuantityField, WorkingField
from rulebook.contracts import rules_for_stored
from rulebook.matching import Stock
from rulebook.text import Text, trimmed
from warehouses.models import Place


class Efp(Agreed, Case, WithAttachment):
    """An exchange of futures for physicals. Its file is the agreement on goods other than receipts.

    `seller` and `buyer` are those of the goods. In futures each does the opposite: the seller buys them.
    """

    class Goods(models.TextChoices):
        RECEIPTS = "receipts", _("Receipts")
        OTHER = "other", _("Other goods")

    class State(models.TextChoices):
        PROPOSED = "proposed", _("Awaiting the other side")
        APPLIED = "pending", _("Awaiting review")
        ACCEPTED = "approved", _("Approved, for the close")
        PAYING = "matched", _("Awaiting handover")
        ENDED = "ended", _("Ended in default")
        INVOICING = "handed_over", _("Awaiting invoice")
        PROVING = "open", _("Awaiting proof")
        COMPLETE = "complete", _("Complete")
        REJECTED = "rejected", _("Rejected")
        WITHDRAWN = "withdrawn", _("Withdrawn")
        LAPSED = "lapsed", _("Lapsed")

    STANDING = (State.PROPOSED, State.APPLIED)
    HOLDING = (*STANDING, State.ACCEPTED, State.PAYING)
    LIVE = (*HOLDING, State.INVOICING)
    APPROVED = (State.PAYING, State.ENDED, State.INVOICING, State.PROVING, State.COMPLETE)
    prefix = "EF"
    section = "efps"
    party_paths = ("seller__member", "buyer__member")

    contract = models.ForeignKey(Contract, models.PROTECT, "+", verbose_name=_("Contract"))
    day = models.DateField(_("Day"))
    seller = models.ForeignKey(Account, models.PROTECT, "+", verbose_name=_("Seller"))
    buyer = models.ForeignKey(Account, models.PROTECT, "+", verbose_name=_("Buyer"))
    lots = models.PositiveIntegerField(_("Lots"))
    price = PriceField(_("Futures price"))
    seller_opens = models.BooleanField(default=False)
    buyer_opens = models.BooleanField(default=False)
    seller_agreed = models.BooleanField(default=False)
    buyer_agreed = models.BooleanField(default=False)
    goods = models.CharField(_("Goods"), max_length=8, choices=Goods)
    place = models.ForeignKey(Place, models.PROTECT, "+", null=True, db_index=False)
    bonded = models.BooleanField(default=False)
    quantity = QuantityField()
    goods_price = PriceField()
    # Of receipts only. That of bonded ones is known once the seller's are frozen.
    payment = MoneyField(_("Payment (yuan)"), null=True)
    # Of bonded receipts only: the place's premium when the EFP was proposed.
    place_premium = PriceField(null=True)
    # The outcome for receipts: what the buyer really paid for them, which is 0 where they never passed.
    settled_payment = MoneyField(_("Settled (yuan)"), null=True)
    seller_paid_on = models.DateField(_("Seller paid on"), null=True)
    # Where the receipts pass after the day of the approval.
    handover_day = models.DateField(null=True)
    working = WorkingField()
    state = models.CharField(_("Status"), max_length=12, choices=State, default=State.PROPOSED)
    reason = models.CharField(max_length=300, blank=True)

    class Meta:
        constraints = [
            models.CheckConstraint(name="two_sides", condition=~models.Q(seller=models.F("buyer")))
        ]

    @property
    def seller_member(self) -> str:
        return member_of(self.seller_id)

    @property
    def buyer_member(self) -> str:
        return member_of(self.buyer_id)

    @property
    def members(self) -> tuple[str, str]:
        return self.seller_member, self.buyer_member

    @property
    def answerer(self) -> str:
        return self.buyer_member if self.seller_agreed else self.seller_member

    @property
    def stock(self) -> Stock | None:
        return Stock(self.place_id, self.bonded) if self.place_id else None

    def facts(self) -> list[tuple[Any, Any]]:
        # Typing a code must not reveal whose it is.
        seller = self.seller if self.seller_agreed else self.seller_id
        buyer = self.buyer if self.buyer_agreed else self.buyer_id
        sellers_way = _("opens long") if self.seller_opens else _("closes short")
        buyers_way = _("opens short") if self.buyer_opens else _("closes long")
        goods = self.get_goods_display()
        unit = rules_for_stored(self.contract_id).unit
        return [
            (_("Contract"), self.contract_id),
            (_("Day"), self.day),
            (_("Seller"), f"{seller} · {sellers_way}"),
            (_("Buyer"), f"{buyer} · {buyers_way}"),
            (_("Lots"), figure(self.lots)),
            (_("Futures price"), figure(self.price)),
            (_("Goods"), f"{goods} · {self.stock.label}" if self.stock else goods),
            (_("Quantity"), Text("{quantity} {unit}", quantity=trimmed(self.quantity), unit=unit)),
            (_("Price of the goods"), figure(self.goods_price)),
            *([(_("Agreed payment (yuan)"), money(self.payment))] if self.payment else []),
            *([] if self.settled_payment is None else [(_("Settled (yuan)"), money(self.settled_payment))]),
            *([(_("Seller paid on"), self.seller_paid_on)] if self.seller_paid_on else []),
        ]


class EfpIntention(OfClient, Case):
    """A client's public wish for an EFP. It binds nobody (ZCE 99)."""

    class State(models.TextChoices):
        PUBLISHED = "published", _("Published")
        WITHDRAWN = "withdrawn", _("Withdrawn")

    prefix = "EI"
    section = "efp-intentions"

    contract = models.ForeignKey(Contract, models.PROTECT, "+", verbose_name=_("Contract"))
    account = models.ForeignKey(Account, models.PROTECT, "+", verbose_name=_("Client"))
    side = models.CharField(_("Side"), max_length=6, choices=[("seller", _("Seller")), ("buyer", _("Buyer"))])
    lots = models.PositiveIntegerField(_("Lots"))
    terms = models.CharField(_("Goods, place and price"), max_length=300)
    contact = models.CharField(_("Contact"), max_length=120)
    last_day = models.DateField(_("Last day"))
    state = models.CharField(_("Status"), max_length=10, choices=State, default=State.PUBLISHED)

    def get_absolute_url(self) -> str:
        return reverse("efp-intentions")

    def facts(self) -> list[tuple[Any, Any]]:
        return [
            (_("Contract"), self.contract_id),
            (_("Client"), self.account),
            (_("Side"), self.get_side_display()),
            (_("Lots"), figure(self.lots)),
            (_("Goods, place and price"), self.terms),
        ]


class Proof(Case, WithAttachment):
    class Kind(models.TextChoices):
        HANDOVER = "handover", _("Proof of handover")
        PAYMENT = "payment", _("Proof of payment")

    prefix = "PF"
    section = "efp-proofs"
    party_paths = ("efp__seller__member", "efp__buyer__member")

    efp = models.ForeignKey(Efp, models.PROTECT, "proofs")
    kind = models.CharField(_("Kind"), max_length=8, choices=Kind)
    sender = models.ForeignKey(Party, models.PROTECT, "+", db_index=False)
    day = models.DateField(_("Day"))

    def get_absolute_url(self) -> str:
        return self.efp.get_absolute_url()
