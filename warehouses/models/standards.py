"""The quality standards and the brands that exchange staff keep."""

from collections.abc import Mapping
from decimal import Decimal
from typing import Any

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, RegexValidator
from django.db import models
from django.utils.translation import gettext_lazy as _

from portal.models import OfExchange
from portal.models.base import PriceField
from portal.models.market import product_choices
from portal.models.parties import require_distinct_code
from rulebook import grading
from rulebook.products import bilingual
from warehouses.models.places import above_zero, not_negative, require_listed


def _measure(label: Any, **options: Any) -> models.DecimalField:
    return models.DecimalField(label, max_digits=15, decimal_places=6, **options)


class Indicator(OfExchange):
    """One line of a product's standard. It replaces the published line with the same code."""

    party_paths = None

    product = models.CharField(_("Product"), max_length=4, choices=product_choices)
    code = models.CharField(
        _("Code"),
        max_length=30,
        validators=[
            RegexValidator(r"\A[a-z][a-z0-9_]*\Z", _("Use small letters, digits and _, like moisture."))
        ],
    )
    name = models.CharField(_("Name"), max_length=60)
    name_en = models.CharField(_("English name"), max_length=60, blank=True)
    unit = models.CharField(_("Unit"), max_length=12, blank=True)
    minimum = _measure(_("Minimum"), null=True, blank=True)
    maximum = _measure(_("Maximum"), null=True, blank=True)
    error_margin = _measure(_("Error margin"), null=True, blank=True, validators=[not_negative])
    optional = models.BooleanField(_("May be left out"), default=False)
    hygiene = models.BooleanField(_("A hygiene indicator"), default=False)
    example = models.BooleanField(_("An example, not the exchange's figure"), default=False)

    class Meta:
        verbose_name = _("quality indicator")
        verbose_name_plural = _("quality standards")
        ordering = ["product", "pk"]
        constraints = [models.UniqueConstraint(name="one_indicator", fields=["product", "code"])]

    def __str__(self) -> str:
        return f"{self.product} {self.code}"

    def clean(self) -> None:
        require_listed(self.product, self.exchange_id)
        if self.minimum is not None and self.maximum is not None and self.minimum > self.maximum:
            raise ValidationError({"maximum": _("The maximum cannot be below the minimum.")})

    def copy(self) -> dict[str, Any]:
        """All that grading needs, as JSON. `rule_from` reads it."""
        words = ("code", "name", "name_en", "unit", "optional", "hygiene", "example")
        return {
            **{name: getattr(self, name) for name in words},
            "figures": _spelled(self.minimum, self.maximum, self.error_margin),
            "bands": [
                _spelled(band.start, band.end, band.premium, band.deduction_percent, band.step)
                for band in self.bands.all()
            ],
        }


def _spelled(*figures: Decimal | None) -> list[str | None]:
    return [None if one is None else str(one) for one in figures]


def _read(figures: list[str | None]) -> list[Any]:
    return [None if one is None else Decimal(one) for one in figures]


def rule_from(copy: Mapping[str, Any]) -> grading.Indicator:
    minimum, maximum, error_margin = _read(copy["figures"])
    return grading.Indicator(
        copy["code"],
        bilingual(copy["name"], copy["name_en"]),
        copy["unit"],
        minimum,
        maximum,
        error_margin,
        tuple(grading.Band(*_read(band)) for band in copy["bands"]),
        optional=copy["optional"],
        hygiene=copy["hygiene"],
        example=copy["example"],
    )


class Band(models.Model):
    indicator = models.ForeignKey(Indicator, models.CASCADE, "bands")
    start = _measure(_("Past"), help_text=_("Not included."))
    end = _measure(_("Up or down to"), help_text=_("Included."))
    premium = PriceField(_("Premium"), default=0)
    deduction_percent = PriceField(
        _("Weight deduction (%)"), default=0, validators=[not_negative, MaxValueValidator(100)]
    )
    step = _measure(
        _("For each"),
        null=True,
        blank=True,
        validators=[above_zero],
        help_text=_("Leave empty for one premium across the band."),
    )

    class Meta:
        verbose_name = _("premium or deduction")
        verbose_name_plural = _("premiums and deductions")
        ordering = ["pk"]
        constraints = [
            models.CheckConstraint(
                name="band_has_width",
                condition=~models.Q(start=models.F("end")),
                violation_error_message=_("A band's two ends must differ."),
            )
        ]

    def __str__(self) -> str:
        return f"{self.start} – {self.end}"


class Brand(OfExchange):
    """A brand that may be delivered (Iron Ore 5)."""

    party_paths = None

    code = models.SlugField(_("Code"), max_length=12, primary_key=True)
    product = models.CharField(_("Product"), max_length=4, choices=product_choices)
    name = models.CharField(_("Name"), max_length=120)
    manufacturer = models.CharField(_("Manufacturer"), max_length=120)
    premium = PriceField(_("Premium"), default=0)
    is_active = models.BooleanField(_("Active"), default=True)

    class Meta:
        verbose_name = _("brand")
        verbose_name_plural = _("brands")
        ordering = ["code"]

    def __str__(self) -> str:
        return self.name

    def clean(self) -> None:
        require_distinct_code(self)
        require_listed(self.product, self.exchange_id)
