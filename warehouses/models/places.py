"""Delivery places, what each takes, and what stood in them at each close."""

from decimal import Decimal
from typing import Any

from django.core.exceptions import ValidationError
from django.core.validators import MinValueValidator
from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from portal.formatting import figure
from portal.models import Case, OfExchange, Party
from portal.models.base import PriceField, QuantityField, Restricted, append_only
from portal.models.market import product_choices
from portal.models.parties import Named, plain_code, require_distinct_code
from rulebook.products import bilingual, products
from rulebook.text import Text

above_zero = MinValueValidator(Decimal("0.000001"))
not_negative = MinValueValidator(0)


def require_listed(product: str, exchange: str | None) -> None:
    """Refuse a product of another exchange. A missing or unknown field has its own error."""
    listed = products().get(product)
    if listed and exchange and listed.exchange != exchange:
        raise ValidationError(
            _("%(product)s is a product of %(own)s, not of %(exchange)s."),
            params={"product": listed.name, "own": listed.exchange, "exchange": exchange},
        )


class Place(OfExchange, Named):
    """A warehouse, FOT site or port. A group's receipts are at its sub-warehouses, each matched on its own."""

    class Kind(models.TextChoices):
        STORAGE = "storage", _("Storage warehouse")
        FACTORY = "factory", _("Factory warehouse")
        TRANSIT = "transit", _("Transit warehouse")
        GROUP = "group", _("Group warehouse")
        SITE = "site", _("FOT site")
        PORT = "port", _("Port, for bills of lading")

    party_paths = None

    code = models.CharField(_("Code"), max_length=12, primary_key=True, validators=[plain_code])
    kind = models.CharField(_("Kind"), max_length=8, choices=Kind)
    operator = models.ForeignKey(
        Party,
        models.PROTECT,
        "+",
        verbose_name=_("Operator"),
        limit_choices_to={"kind__in": ["warehouse", "site"]},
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
    # For an FOT site: who inspects there, and whether it answers for sellers of eggs itself (Egg 17).
    agency = models.ForeignKey(
        Party,
        models.PROTECT,
        "+",
        verbose_name=_("Inspection agency"),
        null=True,
        blank=True,
        limit_choices_to={"kind": "agency"},
    )
    factory_qualified = models.BooleanField(_("Qualified as a factory warehouse"), default=False)
    customs_office = models.CharField(_("Customs office"), max_length=120, blank=True)

    class Meta:
        verbose_name = _("place")
        verbose_name_plural = _("places")
        ordering = ["code"]

    def get_absolute_url(self) -> str:
        return reverse("place", args=[self.code])

    @property
    def is_factory(self) -> bool:
        return self.kind == self.Kind.FACTORY

    def clean(self) -> None:
        require_distinct_code(self)
        if self.kind == self.Kind.GROUP and self.group_id:
            raise ValidationError({"group": _("A group warehouse cannot belong to another.")})


class Designation(models.Model):
    """A product that can be delivered at a place. The premium is quoted as the product's price is."""

    place = models.ForeignKey(Place, models.CASCADE, "designations")
    product = models.CharField(_("Product"), max_length=4, choices=product_choices)
    premium = PriceField(_("Premium"), default=0)
    capacity_lots = models.PositiveIntegerField(_("Capacity (lots)"), null=True, blank=True)
    daily_speed = QuantityField(_("Daily load-out speed"), null=True, blank=True, validators=[above_zero])
    # The most that the warehouse may charge for each unit of the goods (DCE 2013 150-151).
    load_in_cap = PriceField(_("Cap on the load-in fee"), null=True, blank=True, validators=[not_negative])
    load_out_cap = PriceField(_("Cap on the load-out fee"), null=True, blank=True, validators=[not_negative])
    service_cap = PriceField(_("Cap on other services"), null=True, blank=True, validators=[not_negative])

    class Meta:
        verbose_name = _("product and premium")
        verbose_name_plural = _("products and premiums")
        constraints = [models.UniqueConstraint(name="one_premium", fields=["place", "product"])]

    def __str__(self) -> str:
        return f"{self.place_id} {self.product}"

    def clean(self) -> None:
        if hasattr(self, "place"):
            require_listed(self.product, self.place.exchange_id)


class PickupPoint(Case):
    """Where a factory hands goods over. It quotes a dynamic premium itself (Iron Ore 22 and 39)."""

    prefix = "PT"
    section = "pickup-points"
    party_paths = None

    place = models.ForeignKey(
        Place, models.PROTECT, "points", verbose_name=_("Place"), limit_choices_to={"kind": "factory"}
    )
    product = models.CharField(_("Product"), max_length=4, choices=product_choices)
    name = models.CharField(_("Name"), max_length=120)
    name_en = models.CharField(_("English name"), max_length=120, blank=True)
    dynamic = models.BooleanField(_("Dynamic premium"), default=False)
    premium = PriceField(_("Premium"), default=0)

    class Meta:
        verbose_name = _("pick-up point")
        verbose_name_plural = _("pick-up points")
        ordering = ["pk"]

    def get_absolute_url(self) -> str:
        return self.place.get_absolute_url()

    def clean(self) -> None:
        require_listed(self.product, self.exchange_id)
        if hasattr(self, "place"):
            require_listed(self.product, self.place.exchange_id)
            here = PickupPoint.objects.filter(place=self.place, product=self.product)
            if self._state.adding and here.filter(name__iexact=self.name).exists():
                raise ValidationError(_("This has already been entered."))

    @property
    def label(self) -> Text:
        return bilingual(self.name, self.name_en)

    @property
    def operator(self) -> str:
        return self.place.operator_id

    def facts(self) -> list[tuple[Any, Any]]:
        return [
            (_("Place"), self.place),
            (_("Pick-up point"), self.label),
            (_("Premium"), figure(self.premium)),
        ]


class Epidemic(Case):
    """An epidemic area, as the places that lie in it (DCE 2013 137 and 140)."""

    class State(models.TextChoices):
        IN_FORCE = "in_force", _("In force")
        LIFTED = "done", _("Lifted")

    prefix = "EP"
    unshared_actions = ("epidemic_effect",)
    section = "epidemics"
    party_paths = None

    name = models.CharField(_("Area"), max_length=120)
    product = models.CharField(_("Product"), max_length=4, choices=product_choices)
    places = models.ManyToManyField(Place, "+")
    day = models.DateField(_("Declared on"))
    resumes_on = models.DateField(_("Business resumes on"), null=True)
    state = models.CharField(_("Status"), max_length=8, choices=State, default=State.IN_FORCE)

    def facts(self) -> list[tuple[Any, Any]]:
        return [
            (_("Area"), self.name),
            (_("Product"), self.get_product_display()),
            (_("Places"), ", ".join(map(str, self.places.all()))),
            (_("Declared on"), self.day),
            (_("Business resumes on"), self.resumes_on or "—"),
        ]


class StockLevel(Restricted):
    """A line of the daily receipt report."""

    party_paths = None
    exchange_path = "place__exchange"

    day = models.DateField(_("Day"), db_index=True)
    place = models.ForeignKey(Place, models.PROTECT, "+", verbose_name=_("Place"))
    product = models.CharField(_("Product"), max_length=4, choices=product_choices)
    bonded = models.BooleanField()
    lots = models.PositiveIntegerField(_("Lots"))
    change = models.IntegerField(_("Change on the day"))

    class Meta:
        triggers = [append_only()]
