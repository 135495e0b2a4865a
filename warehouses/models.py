"""Delivery places, and the title to the goods in them."""

from typing import Any

from django.contrib.postgres.constraints import ExclusionConstraint
from django.contrib.postgres.fields import BigIntegerRangeField, RangeOperators
from django.core.exceptions import ValidationError
from django.db import models
from django.db.models import F, Func, Q
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from portal.models import Account, OfExchange, Party
from portal.models.base import PriceField, Restricted, append_only
from portal.models.market import product_choices
from portal.models.parties import Named, plain_code
from rulebook.matching import Stock

MAX_LOTS = 10**7


class Place(OfExchange, Named):
    """A group warehouse holds no receipts itself: its sub-warehouses do, and each is matched on its own."""

    class Kind(models.TextChoices):
        STORAGE = "storage", _("Storage warehouse")
        FACTORY = "factory", _("Factory warehouse")
        GROUP = "group", _("Group warehouse")

    party_paths = None

    code = models.CharField(_("Code"), max_length=12, primary_key=True, validators=[plain_code])
    kind = models.CharField(_("Kind"), max_length=8, choices=Kind)
    operator = models.ForeignKey(
        Party, models.PROTECT, "+", verbose_name=_("Operator"), limit_choices_to={"kind": "warehouse"}
    )
    group = models.ForeignKey(
        "self",
        models.PROTECT,
        "+",
        verbose_name=_("Group warehouse"),
        null=True,
        blank=True,
        limit_choices_to={"kind": "group"},
    )
    takes_bonded = models.BooleanField(_("Takes bonded goods"), default=False)

    class Meta:
        verbose_name = _("place")
        verbose_name_plural = _("places")
        ordering = ["code"]

    def clean(self) -> None:
        if self.kind == self.Kind.GROUP and self.group_id:
            raise ValidationError({"group": _("A group warehouse cannot belong to another.")})


class Designation(models.Model):
    """A product that can be delivered at a place. The premium is quoted as the product's price is."""

    place = models.ForeignKey(Place, models.CASCADE, "designations")
    product = models.CharField(_("Product"), max_length=4, choices=product_choices)
    premium = PriceField(_("Premium"), default=0)

    class Meta:
        verbose_name = _("product and premium")
        verbose_name_plural = _("products and premiums")
        constraints = [models.UniqueConstraint(name="one_premium", fields=["place", "product"])]

    def __str__(self) -> str:
        return f"{self.place_id} {self.product}"


class Registration(models.Model):
    """Goods as they were registered: units numbered from 1 to `lots`, one for each lot."""

    place = models.ForeignKey(Place, models.PROTECT, "+", verbose_name=_("Place"))
    product = models.CharField(_("Product"), max_length=4, choices=product_choices)
    bonded = models.BooleanField()
    lots = models.PositiveIntegerField()
    day = models.DateField()

    class Meta:
        constraints = [
            models.CheckConstraint(name="registered_lots", condition=Q(lots__range=(1, MAX_LOTS - 1)))
        ]
        triggers = [append_only()]

    def __str__(self) -> str:
        return f"G{self.pk:06}"

    @property
    def stock(self) -> Stock:
        return Stock(self.place_id, self.bonded)


class Units(Restricted):
    """A run of a registration's units, with their owner. `held_for` names what they are frozen for."""

    party_paths = ("owner__member", "registration__place__operator")
    exchange_path = "registration__place__exchange"

    registration = models.ForeignKey(Registration, models.PROTECT)
    first_unit = models.PositiveIntegerField()
    lots = models.PositiveIntegerField(_("Lots"))
    owner = models.ForeignKey(Account, models.PROTECT, "+", verbose_name=_("Owner"))
    held_for = models.CharField(_("Frozen for"), max_length=20, blank=True)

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

    class Meta:
        verbose_name = _("receipt")
        verbose_name_plural = _("receipts")
        indexes = [models.Index(name="frozen_receipts", fields=["held_for"], condition=~Q(held_for=""))]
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

    def facts(self) -> list[tuple[Any, Any]]:
        goods = self.registration
        return [
            (_("Units"), self.units),
            (_("Product"), goods.get_product_display()),
            (_("Place"), f"{goods.place} · {goods.place.get_kind_display()}"),
            (_("Customs status"), _("Bonded") if goods.bonded else _("Duty-paid")),
            (_("Owner"), self.owner),
            (_("Lots"), self.lots),
            (_("Frozen for"), self.held_for or "—"),
        ]


class Movement(Units):
    """The owner and state of some units from this moment on. Together, movements are the chain of title."""

    class Kind(models.TextChoices):
        REGISTERED = "registered", _("Registered")
        FROZEN = "frozen", _("Frozen")
        RELEASED = "released", _("Released")
        TRANSFERRED = "transferred", _("Transferred")

    kind = models.CharField(max_length=12, choices=Kind)
    at = models.DateTimeField()
    subject = models.CharField(max_length=20, blank=True, db_index=True)

    class Meta:
        triggers = [append_only()]
