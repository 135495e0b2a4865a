"""Defaults that the other side may go on with, and the procurements and auctions that follow."""

from typing import Any

from django.db import models
from django.utils.translation import gettext_lazy as _

from delivery.models.deliveries import Default
from delivery.models.offers import OfClient
from portal.core.rules import Rulebook
from portal.formatting import figure, money
from portal.models import Account, Agreed, Case, Contract, member_of
from portal.models.base import MoneyField, PriceField, WorkingField, append_only, phrase
from rulebook.contracts import ContractRules
from rulebook.text import Text
from warehouses.models import Place


def _has_lots_left(row: "Auction | Remedy") -> bool:
    return row.traded_lots is not None and row.traded_lots < row.lots


def _shown_state(row: "Auction | Remedy") -> str:
    """Name the state, or say that lots found no taker, which “Settled” would hide."""
    if _has_lots_left(row):
        return str(_("Partly traded") if row.traded_lots else _("Ended with no trade"))
    return str(row.State(row.state).label)


class Auction(Agreed, Case):
    """A contract's auction or procurement of defaulted lots. Every firm sees it, so its events name no client."""

    class Kind(models.TextChoices):
        AUCTION = "auction", _("Auction")
        PROCUREMENT = "procurement", _("Procurement")

    class State(models.TextChoices):
        ANNOUNCED = "published", _("Announced")
        ENDED = "collected", _("Bidding has ended")
        SETTLED = "complete", _("Settled")

    prefix = "AU"
    section = "auctions"
    party_paths = None

    contract = models.ForeignKey(Contract, models.PROTECT, "+", verbose_name=_("Contract"))
    kind = models.CharField(_("Kind"), max_length=12, choices=Kind)
    day = models.DateField(_("Day"))
    lots = models.PositiveIntegerField(_("Lots"))
    delivery_price = PriceField(_("Delivery price"))
    opening_price = PriceField(_("Opening price"))
    # The price at which orders are taken now, and the lots ordered at it.
    price = PriceField(_("Current price"))
    ordered_lots = models.PositiveIntegerField(default=0)
    traded_lots = models.PositiveIntegerField(_("Lots traded"), null=True)
    # What was announced, and then what came of it.
    working = WorkingField()
    state = models.CharField(_("Status"), max_length=10, choices=State, default=State.ANNOUNCED)

    def get_state_display(self) -> str:  # type: ignore[no-redef,unused-ignore]
        return _shown_state(self)

    @property
    def tone(self) -> str:
        return "ended" if _has_lots_left(self) else self.state

    @property
    def selling(self) -> bool:
        return self.kind == self.Kind.AUCTION

    @property
    def described(self) -> Text:
        kind = phrase(self.Kind(self.kind).label)
        return Text(
            "{kind} of {lots} lots of {contract} on {day}",
            kind=kind,
            lots=self.lots,
            contract=self.contract_id,
            day=self.day,
        )

    def facts(self) -> list[tuple[Any, Any]]:
        return [
            (self.get_kind_display(), f"{self.number} · {self.contract_id}"),
            (_("Day"), self.day),
            (_("Lots"), figure(self.lots)),
            (_("Delivery price"), figure(self.delivery_price)),
            (_("Opening price"), figure(self.opening_price)),
            *([] if self.traded_lots is None else [(_("Lots traded"), figure(self.traded_lots))]),
        ]


class Remedy(Case):
    """A default that may go on. It holds the defaulter's reserve, and the other side's receipts or payment."""

    class State(models.TextChoices):
        CHOOSING = "pending", _("Awaiting the choice")
        GOING_ON = "open", _("Awaiting the auction")
        TERMINATED = "withdrawn", _("Delivery ended")
        SETTLED = "complete", _("Settled")

    STANDING = (State.CHOOSING, State.GOING_ON)
    prefix = "RM"
    section = "remedies"
    party_paths = ("default__seller__member", "default__buyer__member")

    default = models.OneToOneField(Default, models.PROTECT, related_name="+")
    lots = models.PositiveIntegerField(_("Lots"))
    price = PriceField(_("Delivery price"))
    choose_by = models.DateTimeField(_("Choose by"))
    auction = models.ForeignKey(Auction, models.PROTECT, "remedies", null=True)
    traded_lots = models.PositiveIntegerField(_("Lots traded"), null=True)
    # What the auction cost the defaulter. A row that was settled by release 0.1.0 has it only in its document.
    working = WorkingField(null=True)
    state = models.CharField(_("Status"), max_length=10, choices=State, default=State.CHOOSING)

    def get_state_display(self) -> str:  # type: ignore[no-redef,unused-ignore]
        return _shown_state(self)

    @property
    def tone(self) -> str:
        return "ended" if _has_lots_left(self) else self.state

    def rules(self, rulebook: Rulebook) -> ContractRules:
        """Give the rules with the figures that stood when its delivery was matched."""
        assert self.default.delivery
        return rulebook.agreed(self.default.delivery)

    @property
    def selling(self) -> bool:
        return self.default.buyer_at_fault

    @property
    def for_overseas_buyer(self) -> bool:
        """Whether the sale is for an overseas buyer, which gets any gain and handles no invoice (ZCE 78)."""
        return self.default.cause == Default.Cause.OVERSEAS

    @property
    def defaulter(self) -> str:
        return self.default.buyer_id if self.selling else self.default.seller_id

    @property
    def other_side(self) -> str:
        return self.default.seller_id if self.selling else self.default.buyer_id

    @property
    def chooser(self) -> str:
        return member_of(self.other_side)

    @property
    def sides(self) -> list[str]:
        return [self.chooser, member_of(self.defaulter)]

    def facts(self) -> list[tuple[Any, Any]]:
        return [
            (_("Delivery"), f"{self.default.subject} · {self.default.contract_id}"),
            (_("Seller"), self.default.seller),
            (_("Buyer"), self.default.buyer),
            (_("Default"), self.default.summary),
            (_("Delivery price"), figure(self.price)),
            *([(_("Choose by"), self.choose_by)] if self.state == self.State.CHOOSING else []),
            *([] if self.traded_lots is None else [(_("Lots traded"), figure(self.traded_lots))]),
        ]


class Bidder(OfClient, Case):
    """A client that may order up to `lots`, for which it has paid a deposit or frozen receipts at `place`."""

    class State(models.TextChoices):
        JOINED = "open", _("Entered")
        RELEASED = "complete", _("Settled")

    prefix = "BD"
    section = "bidders"

    auction = models.ForeignKey(Auction, models.PROTECT, "bidders")
    account = models.ForeignKey(Account, models.PROTECT, "+", verbose_name=_("Client"))
    place = models.ForeignKey(Place, models.PROTECT, "+", null=True, db_index=False)
    # The place's premium as it stood when the client joined.
    premium = PriceField(_("Premium"), default=0)
    lots = models.PositiveIntegerField(_("Lots"))
    deposit = MoneyField(_("Deposit (yuan)"), null=True)
    state = models.CharField(_("Status"), max_length=8, choices=State, default=State.JOINED)

    def get_absolute_url(self) -> str:
        return self.auction.get_absolute_url()

    def facts(self) -> list[tuple[Any, Any]]:
        security = (
            (_("Receipts frozen at"), self.place)
            if self.place
            else (_("Deposit (yuan)"), money(self.deposit))
        )
        return [
            *self.auction.facts(),
            (_("Current price"), figure(self.auction.price)),
            (_("Client"), self.account),
            (_("May order up to (lots)"), self.lots),
            security,
            *([(_("Premium"), figure(self.premium))] if self.place else []),
        ]


class Bid(Case):
    """An order. It stands at every price up to its own, and its key is its place in time."""

    prefix = "BI"
    section = "bids"
    party_paths = ("bidder__account__member",)

    bidder = models.ForeignKey(Bidder, models.PROTECT, "bids")
    price = PriceField(_("Price"))
    lots = models.PositiveIntegerField(_("Lots"))
    at = models.DateTimeField(_("Time"))

    class Meta:
        triggers = [append_only()]

    def get_absolute_url(self) -> str:
        return self.bidder.get_absolute_url()

    def facts(self) -> list[tuple[Any, Any]]:
        return [(_("Client"), self.bidder.account), (_("Price"), figure(self.price)), (_("Lots"), self.lots)]


class Allotment(Case):
    """Receipts that passed between a bidder and the side that did not default.

    The seller is due `proceeds` and the buyer pays `payment`. The defaulter makes up the difference.
    """

    class State(models.TextChoices):
        INVOICING = "handed_over", _("Awaiting invoice")
        COMPLETE = "complete", _("Complete")

    prefix = "AL"
    section = "allotments"
    party_paths = ("bidder__account__member", *(f"remedy__{path}" for path in Remedy.party_paths))

    remedy = models.ForeignKey(Remedy, models.PROTECT, "allotments")
    bidder = models.ForeignKey(Bidder, models.PROTECT, "allotments")
    seller = models.ForeignKey(Account, models.PROTECT, "+", verbose_name=_("Seller"), db_index=False)
    buyer = models.ForeignKey(Account, models.PROTECT, "+", verbose_name=_("Buyer"), db_index=False)
    place = models.ForeignKey(Place, models.PROTECT, "+", verbose_name=_("Place"), db_index=False)
    lots = models.PositiveIntegerField(_("Lots"))
    price = PriceField(_("Price"))
    payment = MoneyField(_("Payment (yuan)"))
    proceeds = MoneyField(_("Due to the seller (yuan)"))
    working = WorkingField()
    state = models.CharField(_("Status"), max_length=12, choices=State, default=State.INVOICING)

    def facts(self) -> list[tuple[Any, Any]]:
        return [
            (_("Seller"), self.seller),
            (_("Buyer"), self.buyer),
            (_("Place"), self.place),
            (_("Lots"), figure(self.lots)),
            (_("Price"), figure(self.price)),
            (_("Payment (yuan)"), money(self.payment)),
            (_("Due to the seller (yuan)"), money(self.proceeds)),
        ]
