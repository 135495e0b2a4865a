"""What the cases share whose seller is paid after the handover day, such as FOT and board delivery."""

from decimal import Decimal
from typing import Any

from django.db import models
from django.utils.translation import gettext_lazy as _

from delivery.models.deliveries import Delivery
from portal.core import clock
from portal.core.rules import Rulebook
from portal.formatting import money
from portal.models import Account, member_of
from rulebook.text import Text
from warehouses.models import Inspection, OfGoods

# The `actors` of an action that either member may take.
EITHER_SIDE = ("member", "buyer_member")


class AfterHandover(OfGoods):
    """A case that follows one delivery. `owner` is the seller, whose goods they are until it is paid."""

    party_paths = (*OfGoods.party_paths, "buyer__member")

    delivery = models.OneToOneField(Delivery, models.PROTECT, related_name="+")
    buyer = models.ForeignKey(Account, models.PROTECT, "+", verbose_name=_("Buyer"))
    lots = models.PositiveIntegerField(_("Lots"))
    report = models.ForeignKey(Inspection, models.PROTECT, "+", null=True)

    class Meta:
        abstract = True

    @property
    def buyer_member(self) -> str:
        return member_of(self.buyer_id)

    @property
    def other_side_id(self) -> str:
        """Who reads the quality reports, beside the owner."""
        return self.buyer_member

    @property
    def sides(self) -> list[str]:
        return [self.member, self.buyer_member]

    @property
    def firms(self) -> dict[str, str]:
        return {"seller": self.member, "buyer": self.buyer_member}

    @staticmethod
    def of(delivery: Delivery) -> dict[str, Any]:
        return {
            "exchange_id": delivery.contract.exchange_id,
            "delivery": delivery,
            "owner_id": delivery.seller_id,
            "buyer_id": delivery.buyer_id,
            "place_id": delivery.place_id,
            "product": delivery.contract.product,
            "lots": delivery.delivered_lots or delivery.lots,
        }

    def facts(self) -> list[tuple[Any, Any]]:
        return [
            (_("Delivery"), f"{self.delivery.number} · {self.delivery.contract_id} {self.product_name}"),
            (_("Seller"), self.owner),
            (_("Buyer"), self.buyer),
            (_("FOT site") if self.delivery.fot else _("Place"), self.place),
            (_("Lots"), self.lots),
        ]


def seller_payment_facts(row: AfterHandover, *, held: bool, nothing: bool) -> list[tuple[Any, Any]]:
    """Say what the seller was paid and when, or else when it will be, or why not."""
    delivery = row.delivery
    label = _("Seller's payment")
    if delivery.seller_paid_on:
        return [
            (_("Quantity paid for"), row.with_unit(delivery.settled_quantity or Decimal(0))),
            (_("Payment (yuan)"), money(delivery.settled_payment)),
            (_("Seller paid on"), delivery.seller_paid_on),
        ]
    if delivery.state not in (Delivery.State.MATCHED, Delivery.State.HELD) or not delivery.pay_day:
        return [(label, _("Nothing is paid."))]
    if held:
        return [(label, _("Held until the objection or the test is decided."))]
    if nothing:
        return [(label, _("As things stand, nothing will be paid."))]
    if delivery.pay_day < Rulebook(clock.today()).business_day(row.exchange_id, clock.now()):
        return [(label, _("Held until the first close after the handover is concluded."))]
    return [(label, Text("Due at the close of {day}.", day=delivery.pay_day))]


def status_after_default(*, in_part: bool) -> str:
    return str(_("Settled, with a default") if in_part else _("Ended in default"))
