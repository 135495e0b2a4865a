"""Contracts, what exchange staff add to the rulebook, and the trading system's positions and quotes."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any

from django.core.exceptions import ValidationError
from django.db import models
from django.urls import reverse
from django.utils.translation import get_language
from django.utils.translation import gettext_lazy as _

from portal.models.base import MoneyField, PriceField, Restricted
from portal.models.parties import Account, Party
from rulebook.calendar import DayKind
from rulebook.contracts import accepting, rules_for
from rulebook.editions import editions
from rulebook.errors import Refusal
from rulebook.parameters import EXCHANGE_WIDE, read_value, settable_names
from rulebook.positions import LONG, SHORT
from rulebook.products import products


def product_choices() -> list[tuple[str, str]]:
    return list(_product_labels(get_language()))


@cache
def _product_labels(language: str | None) -> tuple[tuple[str, str], ...]:
    """Label the products once for each language, since Django asks for all the choices to show one."""
    return tuple((code, f"{code} {product.name}") for code, product in products().items())


def edition_choices() -> list[tuple[str, str]]:
    return [(name, name) for name in editions()]


def parameter_choices() -> list[tuple[str, str]]:
    return [(name, name) for name in settable_names()]


@contextmanager
def as_validation_error() -> Iterator[None]:
    try:
        yield
    except Refusal as refusal:
        raise ValidationError(str(refusal)) from None


class OfExchange(Restricted):
    exchange = models.ForeignKey(
        Party,
        models.PROTECT,
        "+",
        verbose_name=_("Exchange"),
        limit_choices_to={"kind": "exchange"},
        db_index=False,
    )

    class Meta:
        abstract = True


class Side(models.TextChoices):
    BUY = LONG, _("Long")
    SELL = SHORT, _("Short")


class Contract(OfExchange):
    party_paths = None

    code = models.CharField(_("Contract"), max_length=8, primary_key=True)
    product = models.CharField(_("Product"), max_length=4, choices=product_choices, editable=False)
    month = models.DateField(_("Delivery month"), editable=False)
    edition = models.CharField(_("Edition"), max_length=20, choices=edition_choices, blank=True)
    last_trading_day = models.DateField(_("Last trading day, if a notice moved it"), null=True, blank=True)
    last_delivery_day = models.DateField(_("Last delivery day, if a notice moved it"), null=True, blank=True)

    expired_on = models.DateField(null=True, editable=False)

    class Meta:
        verbose_name = _("contract")
        verbose_name_plural = _("contracts")
        ordering = ["code"]

    def get_absolute_url(self) -> str:
        return reverse("contract", args=[self.code])

    def has_business(self) -> bool:
        """Tell whether anything refers to it but loaded files and the steps of the day."""
        links: list[Any] = [
            one for one in self._meta.get_fields(include_hidden=True) if one.auto_created and not one.concrete
        ]
        return bool(self.expired_on) or any(
            link.related_model._base_manager.filter(**{link.field.name: self}).exists()
            for link in links
            if link.related_model._meta.model_name not in ("book", "quote", "step")
        )

    @classmethod
    def listed(cls, code: str, edition: str = "") -> "Contract":
        """Make an unsaved contract, filled in from its code."""
        with stored_contracts():
            rules = rules_for(code, edition)
        product = rules.code.product
        return cls(
            code=str(rules.code),
            exchange_id=product.exchange,
            product=product.code,
            month=rules.code.first_day,
            edition=rules.edition.name,
        )


@contextmanager
def stored_contracts() -> Iterator[None]:
    """Accept the code of any stored contract. Release 0.1.0 stored some whose months are not listed."""
    with accepting(cache(lambda code: Contract.objects.filter(pk=code).exists())):
        yield


class CalendarDay(models.Model):
    day = models.DateField(_("Day"), unique=True)
    kind = models.CharField(
        _("Kind"),
        max_length=16,
        choices=[
            (DayKind.HOLIDAY.value, _("Public holiday")),
            (DayKind.WORKING.value, _("Working day")),
            (DayKind.MARKET_CLOSED.value, _("Working day with the market closed")),
        ],
    )

    class Meta:
        verbose_name = _("calendar day")
        verbose_name_plural = _("calendar days")

    def __str__(self) -> str:
        return str(self.day)


class CompleteYear(models.Model):
    """A year whose holidays have all been entered, so that its dates are no longer provisional."""

    year = models.PositiveSmallIntegerField(_("Year"), unique=True)

    class Meta:
        verbose_name = _("year with all its holidays entered")
        verbose_name_plural = _("years with all their holidays entered")

    def __str__(self) -> str:
        return str(self.year)


class Setting(OfExchange):
    """A parameter's value as the exchange has set it, for one product or for all.

    With no edition, it leaves alone the figures that an earlier edition has in place of the latest one's.
    """

    product = models.CharField(_("Product"), max_length=4, choices=product_choices, blank=True)
    edition = models.CharField(_("Edition"), max_length=20, choices=edition_choices, blank=True)
    name = models.CharField(_("Parameter"), max_length=60, choices=parameter_choices)
    value = models.CharField(_("Value"), max_length=30)
    since = models.DateField(_("In force from"))

    class Meta:
        verbose_name = _("parameter setting")
        verbose_name_plural = _("parameter settings")
        constraints = [
            models.UniqueConstraint(
                name="one_setting_a_day", fields=["exchange", "product", "edition", "name", "since"]
            )
        ]

    def __str__(self) -> str:
        return f"{self.product} {self.name} = {self.value}".strip()

    def clean(self) -> None:
        if (self.product or self.edition) and self.name in EXCHANGE_WIDE:
            message = _("This time holds for the whole exchange. Leave the product and the edition empty.")
            raise ValidationError({"product": message})
        product = products().get(self.product)
        edition = editions().get(self.edition)
        if any(one and one.exchange != self.exchange_id for one in (product, edition)):
            raise ValidationError(_("The product and the edition must be this exchange's."))
        with as_validation_error():
            read_value(self.name, self.value)


class Quote(Restricted):
    party_paths = None
    exchange_path = "contract__exchange"

    contract = models.ForeignKey(Contract, models.PROTECT, verbose_name=_("Contract"), db_index=False)
    day = models.DateField(_("Day"))
    settle = PriceField(_("Settlement price"))
    volume_lots = models.PositiveBigIntegerField(_("Volume (lots)"))
    turnover = MoneyField(_("Turnover (yuan)"))
    # Set once the quote has priced a delivery. From then on no file can change it.
    used = models.BooleanField(default=False)

    class Meta:
        constraints = [models.UniqueConstraint(name="one_quote_a_day", fields=["contract", "day"])]


class Book(models.Model):
    """One contract's positions at one day's close."""

    contract = models.ForeignKey(Contract, models.PROTECT, "books", db_index=False)
    day = models.DateField()
    sha256 = models.CharField(max_length=64)
    # Set once a match has used these positions. From then on no file can change them.
    used = models.BooleanField(default=False)

    class Meta:
        constraints = [models.UniqueConstraint(name="one_book_a_day", fields=["contract", "day"])]

    def __str__(self) -> str:
        return f"{self.contract_id} {self.day}"


class Position(Restricted):
    """A client's lots that were opened on one day. `lots` is what is still open: delivery reduces it."""

    party_paths = ("account__member",)
    exchange_path = "book__contract__exchange"

    book = models.ForeignKey(Book, models.CASCADE, "positions")
    account = models.ForeignKey(Account, models.PROTECT, verbose_name=_("Client"))
    side = models.CharField(_("Side"), max_length=5, choices=Side)
    opened = models.DateField(_("Opened"))
    lots = models.PositiveIntegerField(_("Lots"))

    class Meta:
        indexes = [models.Index(name="open_positions", fields=["book"], condition=models.Q(lots__gt=0))]

    @classmethod
    def of_exchange(cls, exchange: str) -> models.Q:
        """Find the exchange's few books first, which spares every position two joins."""
        return models.Q(book__in=Book.objects.filter(contract__exchange=exchange))
