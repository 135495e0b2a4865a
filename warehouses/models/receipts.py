"""The title to goods."""

from decimal import Decimal
from typing import Any

from django.contrib.postgres.constraints import ExclusionConstraint
from django.contrib.postgres.fields import BigIntegerRangeField, RangeOperators
from django.db import models
from django.db.models import F, Func, Q
from django.urls import reverse
from django.utils.timezone import localtime
from django.utils.translation import gettext_lazy as _

from portal.formatting import figure
from portal.models import Account
from portal.models.base import MoneyField, PriceField, QuantityField, Restricted, append_only, never_changed
from portal.models.market import product_choices
from rulebook.matching import Stock
from rulebook.prices import Premiums
from warehouses.models.places import Place

MAX_LOTS = 10**7


class Registration(models.Model):
    """Goods as they were registered: units numbered from 1 to `lots`, one for each lot."""

    place = models.ForeignKey(Place, models.PROTECT, "+", verbose_name=_("Place"))
    product = models.CharField(_("Product"), max_length=4, choices=product_choices)
    bonded = models.BooleanField()
    lots = models.PositiveIntegerField()
    day = models.DateField()
    # For goods whose price falls with their age.
    produced_on = models.DateField(null=True)
    in_sacks = models.BooleanField(default=False)
    brand = models.CharField(max_length=120, blank=True)
    brand_premium = PriceField(default=0)
    quality_premium = PriceField(default=0)
    # Where these are settled at registration and again at cancellation (ZCE 71). A shortage is a negative overage.
    place_premium = PriceField(default=0)
    overage = QuantityField(default=0)
    overage_price = PriceField(default=0)
    vat_deposit = MoneyField(default=0)
    report = models.ForeignKey("Inspection", models.PROTECT, "+", null=True, db_index=False)
    # The load-in that brought the goods. Exchange staff can also register receipts that have none.
    source = models.CharField(max_length=20, blank=True)
    expires_on = models.DateField(null=True, db_index=True)
    # It moves forward with each month's bill, and is emptied once nothing more can be charged.
    storage_paid_through = models.DateField(null=True, db_index=True)

    class Meta:
        constraints = [
            models.CheckConstraint(name="registered_lots", condition=Q(lots__range=(1, MAX_LOTS - 1)))
        ]
        triggers = never_changed(but=["storage_paid_through", "expires_on"])

    def __str__(self) -> str:
        return f"G{self.pk:06}"

    @property
    def stock(self) -> Stock:
        return Stock(self.place_id, self.bonded)

    @property
    def premiums(self) -> Premiums:
        return Premiums(Decimal(self.quality_premium), Decimal(self.brand_premium))


class Units(Restricted):
    """A run of a registration's units, with their owner. `held_for` names what they are frozen for."""

    party_paths = ("owner__member", "registration__place__operator")
    exchange_path = "registration__place__exchange"

    registration = models.ForeignKey(Registration, models.PROTECT)
    first_unit = models.PositiveIntegerField()
    lots = models.PositiveIntegerField(_("Lots"))
    owner = models.ForeignKey(Account, models.PROTECT, "+", verbose_name=_("Owner"))
    held_for = models.CharField(_("Held for"), max_length=20, blank=True)

    class Meta:
        abstract = True

    @property
    def end(self) -> int:
        return self.first_unit + self.lots

    @property
    def units(self) -> str:
        return f"G{self.registration_id:06}/{self.first_unit}–{self.end - 1}"


_START = F("registration_id") * MAX_LOTS + F("first_unit")


class Receipt(Units):
    """Who holds these units now. PostgreSQL refuses two receipts that share a unit."""

    prefix = "W"
    # It names the first owner, and the receipt may have changed hands by the time that the feed tells of it.
    unshared_actions = ("registered",)

    # Deregistered units stay on record, held for their load-out.
    deregistered = models.BooleanField(_("Deregistered"), default=False)

    class Meta:
        verbose_name = _("receipt")
        verbose_name_plural = _("receipts")
        indexes = [
            models.Index(name="frozen_receipts", fields=["held_for"], condition=~Q(held_for="")),
            models.Index(name="receipts_as_listed", fields=["deregistered", "-id"]),
        ]
        constraints = [
            models.CheckConstraint(name="receipt_has_units", condition=Q(lots__gt=0, first_unit__gt=0)),
            ExclusionConstraint(
                name="no_unit_in_two_hands",
                expressions=[
                    (
                        Func(
                            _START,
                            _START + F("lots"),
                            function="int8range",
                            output_field=BigIntegerRangeField(),
                        ),
                        RangeOperators.OVERLAPS,
                    )
                ],
            ),
        ]

    def get_absolute_url(self) -> str:
        return reverse("receipt", args=[self.number])

    @property
    def state(self) -> str:
        return "deregistered" if self.deregistered else "frozen" if self.held_for else "free"

    def get_state_display(self) -> str:
        return str({"deregistered": _("Deregistered"), "frozen": _("Frozen"), "free": _("Free")}[self.state])

    def facts(self) -> list[tuple[Any, Any]]:
        goods = self.registration
        known = [
            (_("Produced on"), goods.produced_on),
            (_("Premium of the place"), goods.place_premium and figure(goods.place_premium)),
            (_("Overage or shortage of the batch"), goods.overage and figure(goods.overage)),
        ]
        return [
            (_("Units"), self.units),
            (_("Product"), goods.get_product_display()),
            (_("Place"), f"{goods.place} · {goods.place.get_kind_display()}"),
            (_("Customs status"), _("Bonded") if goods.bonded else _("Duty-paid")),
            (_("Owner"), self.owner),
            (_("Lots"), self.lots),
            (_("Registered on"), goods.day),
            *([(_("Brand"), f"{goods.brand} · {figure(goods.brand_premium)}")] if goods.brand else []),
            (_("Quality premium"), figure(goods.quality_premium)),
            *(fact for fact in known if fact[1]),
            *([(_("Expires on"), goods.expires_on)] if goods.expires_on and not self.deregistered else []),
            *([(_("Held for"), self.held_for)] if self.held_for else []),
        ]


class Movement(Units):
    """The owner and state of some units from this moment on. Together, movements are the chain of title."""

    class Kind(models.TextChoices):
        REGISTERED = "registered", _("Registered")
        FROZEN = "frozen", _("Frozen")
        RELEASED = "released", _("Released")
        TRANSFERRED = "transferred", _("Transferred")
        DEREGISTERED = "deregistered", _("Deregistered")

    kind = models.CharField(max_length=12, choices=Kind)
    at = models.DateTimeField()
    subject = models.CharField(max_length=20, blank=True, db_index=True)

    class Meta:
        triggers = [append_only()]

    def shown(self) -> dict[str, str]:
        """Its line on the page of a delivery or a case, for the API."""
        at = localtime(self.at).isoformat()
        return {"at": at, "kind": self.kind, "units": str(self.units), "owner": self.owner_id}
