"""What goes into a match: sellers' declarations, buyers' intents, and the obligations left at expiry."""

from functools import lru_cache
from typing import Any, ClassVar

from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from portal.models import Account, Client, Contract, Side, member_of
from portal.models.base import MoneyField, PriceField, Restricted, WorkingField
from portal.models.events import feeds_its_states
from portal.models.market import product_choices
from rulebook import contracts
from rulebook.contracts import rules_for_stored
from rulebook.matching import Stock
from rulebook.text import Text
from warehouses.models import Place


class ProcessName(models.TextChoices):
    ROLLING = contracts.ROLLING, _("Rolling")
    ONE_OFF = contracts.ONE_OFF, _("One-off")
    LADING = contracts.LADING, _("Bill of lading")


@lru_cache(maxsize=1024)
def process_title(process: str, contract: str, edition: str) -> Text:
    return rules_for_stored(contract, edition).title_of(process)


class OfContract(Restricted):
    exchange_path = "contract__exchange"

    contract = models.ForeignKey(Contract, models.PROTECT, "+", verbose_name=_("Contract"))

    class Meta:
        abstract = True


class OfClient:
    """A row that has an `account`, and that this client's member sees."""

    party_paths: ClassVar[tuple[str, ...] | None] = ("account__member",)
    account_id: str

    @property
    def member(self) -> str:
        return member_of(self.account_id)


class OfAccount(OfClient, OfContract):
    account = models.ForeignKey(Account, models.PROTECT, "+", verbose_name=_("Client"))

    class Meta:
        abstract = True


class Declaration(OfAccount):
    """A seller's receipts at one place, frozen for one match, or its offer to load at an FOT site.

    In one-off delivery it needs no review.
    """

    class State(models.TextChoices):
        UNCONFIRMED = "unconfirmed", _("Awaiting the site")
        PENDING = "pending", _("Awaiting review")
        APPROVED = "approved", _("Approved")
        PUBLISHED = "published", _("Published")
        MATCHED = "matched", _("Matched")
        UNMATCHED = "unmatched", _("Not matched")
        REJECTED = "rejected", _("Rejected")
        WITHDRAWN = "withdrawn", _("Withdrawn")
        LAPSED = "lapsed", _("Lapsed")

    UNACCEPTED = (State.UNCONFIRMED, State.PENDING)
    STANDING = (*UNACCEPTED, State.APPROVED, State.PUBLISHED)
    prefix = "C"
    party_paths = ("account__member", "place__operator")

    process = models.CharField(_("Process"), max_length=8, choices=ProcessName)
    day = models.DateField(_("Matching day"))
    place = models.ForeignKey(Place, models.PROTECT, "+", verbose_name=_("Place"), db_index=False)
    bonded = models.BooleanField()
    fot = models.BooleanField(default=False)
    lots = models.PositiveIntegerField(_("Lots"))
    state = models.CharField(_("Status"), max_length=12, choices=State, default=State.PENDING)
    reason = models.CharField(_("Reason"), max_length=300, blank=True)
    # What the seller says of goods that have no receipts, for buyers to read (ZCE 72).
    goods = WorkingField(null=True)
    # The exchange put these receipts up, because the seller had not (ZCE 73).
    automatic = models.BooleanField(default=False)

    class Meta:
        triggers = feeds_its_states("C")
        constraints = [models.CheckConstraint(name="declares_lots", condition=models.Q(lots__gt=0))]

    def get_absolute_url(self) -> str:
        return reverse("declarations")

    @property
    def stock(self) -> Stock:
        return Stock(self.place_id, self.bonded)

    @property
    def takes_responses(self) -> bool:
        return rules_for_stored(self.contract_id, self.contract.edition).takes_responses

    @property
    def described(self) -> Text:
        return Text(
            "{lots} lots of {contract} at {place} for {account}",
            lots=self.lots,
            contract=self.contract_id,
            place=self.stock.label,
            account=self.account_id,
        )

    def facts(self) -> list[tuple[Any, Any]]:
        return [
            (_("Contract"), self.contract_id),
            (_("Client"), self.account),
            (_("Place"), self.place),
            (_("Goods"), _("Free on truck") if self.fot else _("Bonded") if self.bonded else _("Duty-paid")),
            (_("Lots"), self.lots),
            (_("Matching day"), self.day),
        ]


class Intent(OfAccount):
    """A buyer's first and second choice for one match. With no `lots`, it covers the whole net long position.

    Under some editions it names no place.
    """

    class State(models.TextChoices):
        FILED = "filed", _("Filed")
        WITHDRAWN = "withdrawn", _("Withdrawn")
        ENDED = "ended", _("Ended with its day")

    prefix = "Y"

    day = models.DateField(_("Matching day"))
    first_place = models.ForeignKey(Place, models.PROTECT, "+", null=True, db_index=False)
    first_bonded = models.BooleanField()
    second_place = models.ForeignKey(Place, models.PROTECT, "+", null=True, db_index=False)
    second_bonded = models.BooleanField(default=False)
    lots = models.PositiveIntegerField(_("Lots"), null=True)
    state = models.CharField(_("Status"), max_length=10, choices=State, default=State.FILED)
    outcome = WorkingField(null=True)
    filed_at = models.DateTimeField(null=True)

    class Meta:
        triggers = feeds_its_states("Y")
        constraints = [
            models.UniqueConstraint(name="one_intent_a_day", fields=["contract", "day", "account"])
        ]

    def get_absolute_url(self) -> str:
        return reverse("intents")

    @property
    def first(self) -> Stock | None:
        return Stock(self.first_place_id, self.first_bonded) if self.first_place_id else None

    @property
    def second(self) -> Stock | None:
        return Stock(self.second_place_id, self.second_bonded) if self.second_place_id else None

    def facts(self) -> list[tuple[Any, Any]]:
        return [
            (_("Contract"), self.contract_id),
            (_("Client"), self.account),
            (_("First intent"), self.first.label if self.first else _("Any place")),
            (_("Second intent"), self.second.label if self.second else "—"),
        ]


class Ban(models.Model):
    """A client may not declare a product for rolling delivery, at any member, before `ends` (Delivery 11)."""

    client = models.ForeignKey(Client, models.PROTECT, "+", verbose_name=_("Client"))
    product = models.CharField(_("Product"), max_length=4, choices=product_choices)
    begins = models.DateField(_("In force from"))
    ends = models.DateField(_("May declare again on"))

    class Meta:
        verbose_name = _("ban")
        verbose_name_plural = _("bans")

    def __str__(self) -> str:
        return f"{self.client_id} {self.product} {self.begins} – {self.ends}"


class Expiry(models.Model):
    """A contract's last close, and the price of its one-off delivery."""

    contract = models.OneToOneField(Contract, models.PROTECT, primary_key=True, related_name="+")
    day = models.DateField()
    price = PriceField()
    working = WorkingField()

    def __str__(self) -> str:
        return str(self.pk)


class Obligation(OfAccount):
    """A net position that must be delivered after the last trading day."""

    class State(models.TextChoices):
        OPEN = "open", _("Awaiting the match")
        MATCHED = "matched", _("Matched")

    prefix = "O"

    side = models.CharField(_("Side"), max_length=5, choices=Side)
    lots = models.PositiveIntegerField(_("Lots"))
    # [[day opened, lots], ...], oldest first.
    openings = models.JSONField()
    margin = MoneyField(_("Advance or margin (yuan)"))
    state = models.CharField(_("Status"), max_length=8, choices=State, default=State.OPEN)

    class Meta:
        triggers = feeds_its_states("O")
        constraints = [models.UniqueConstraint(name="one_obligation", fields=["contract", "account", "side"])]
