"""What can happen to a receipt while it is held, and the certificates that some holders need."""

from typing import Any

from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from portal.files.attachments import WithAttachment
from portal.formatting import figure, money
from portal.models import Account, Case, Contract, member_of
from portal.models.base import MoneyField, PriceField, WorkingField
from portal.models.market import product_choices
from warehouses.models.goods import OfLots


class Hold(OfLots):
    """Receipts that their owner cannot use until the exchange releases them."""

    class Kind(models.TextChoices):
        PLEDGE = "pledge", _("Pledge")
        MARGIN = "margin", _("Use as margin")
        FREEZE = "freeze", _("Freezing order")

    class State(models.TextChoices):
        PENDING = "pending", _("Awaiting review")
        ACTIVE = "open", _("In force")
        RELEASING = "waiting", _("Release requested")
        RELEASED = "done", _("Released")
        REJECTED = "rejected", _("Rejected")

    STANDING = (State.PENDING, State.ACTIVE, State.RELEASING)
    IN_FORCE = (State.ACTIVE, State.RELEASING)
    prefix = "HD"
    section = "holds"

    kind = models.CharField(_("Kind"), max_length=8, choices=Kind)
    # The lender of a pledge, or the authority and order behind a freezing.
    beneficiary = models.CharField(_("In favour of"), max_length=200, blank=True)
    state = models.CharField(_("Status"), max_length=8, choices=State, default=State.PENDING)
    reason = models.CharField(max_length=300, blank=True)
    withdrawn = models.BooleanField(default=False)

    def get_state_display(self) -> str:  # type: ignore[no-redef,unused-ignore]
        return str(_("Withdrawn") if self.withdrawn else self.State(self.state).label)

    def facts(self) -> list[tuple[Any, Any]]:
        beneficiary = [(_("In favour of"), self.beneficiary)] if self.beneficiary else []
        return [(_("Kind"), self.get_kind_display()), *super().facts(), *beneficiary]


class Transfer(OfLots, WithAttachment):
    """Receipts that pass from `owner` to `buyer` outside a delivery. The exchange handles the money of bonded ones."""

    class State(models.TextChoices):
        PROPOSED = "proposed", _("Awaiting the buyer")
        APPLIED = "pending", _("Awaiting review")
        DONE = "done", _("Transferred")
        DECLINED = "rejected", _("Declined")
        LAPSED = "lapsed", _("Lapsed")

    STANDING = (State.PROPOSED, State.APPLIED)
    prefix = "TR"
    section = "transfers"
    party_paths = ("owner__member", "buyer__member")

    buyer = models.ForeignKey(Account, models.PROTECT, "+", verbose_name=_("Buyer"))
    last_day = models.DateField(_("Answer by"))
    price = PriceField(null=True)
    payment = MoneyField(null=True)
    working = WorkingField(null=True)
    # The seller's invoice to the exchange, and the nearest delivery month, whose limits the price kept.
    serial = models.CharField(max_length=30, blank=True)
    contract = models.ForeignKey(Contract, models.PROTECT, "+", null=True, db_index=False)
    applied_on = models.DateField(null=True)
    state = models.CharField(_("Status"), max_length=8, choices=State, default=State.PROPOSED)
    reason = models.CharField(max_length=300, blank=True)
    withdrawn = models.BooleanField(default=False)

    def get_state_display(self) -> str:  # type: ignore[no-redef,unused-ignore]
        if self.state == self.State.DECLINED and self.applied_on:
            return str(_("Rejected"))
        return str(_("Withdrawn") if self.withdrawn else self.State(self.state).label)

    @property
    def buyer_member(self) -> str:
        return member_of(self.buyer_id)

    def facts(self) -> list[tuple[Any, Any]]:
        # Typing a code must not reveal whose it is.
        facts = [
            *super().facts(),
            (_("Buyer"), self.buyer if self.state == self.State.DONE else self.buyer_id),
        ]
        if self.bonded:
            facts += [
                (_("Price"), figure(self.price)),
                (_("Payment (yuan)"), money(self.payment)),
                (_("Invoice number"), self.serial),
            ]
        return facts


class Certificate(Case, WithAttachment):
    """A client's licence to make, trade or use a product (LPG 17). It counts unless the exchange rejects it."""

    class State(models.TextChoices):
        FILED = "filed", _("Filed")
        REJECTED = "rejected", _("Rejected")

    prefix = "Q"
    section = "certificates"
    party_paths = ("account__member",)

    account = models.ForeignKey(Account, models.PROTECT, "+", verbose_name=_("Client"))
    product = models.CharField(_("Product"), max_length=4, choices=product_choices)
    serial = models.CharField(_("Certificate number"), max_length=60)
    valid_until = models.DateField(_("Valid until"))
    filed_at = models.DateTimeField(_("Filed at"))
    state = models.CharField(_("Status"), max_length=8, choices=State, default=State.FILED)
    reason = models.CharField(_("Reason"), max_length=300, blank=True)

    def get_absolute_url(self) -> str:
        return reverse("certificates")

    def facts(self) -> list[tuple[Any, Any]]:
        return [
            (_("Client"), self.account),
            (_("Certificate number"), self.serial),
            (_("Valid until"), self.valid_until),
        ]
