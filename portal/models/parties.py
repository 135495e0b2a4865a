"""Firms, and clients with their trading codes (Trading chapter VI)."""

from collections.abc import Callable
from functools import cache
from typing import Any

from django.core.exceptions import ValidationError
from django.core.validators import RegexValidator
from django.db import models
from django.db.models.functions import Concat
from django.utils.translation import get_language
from django.utils.translation import gettext_lazy as _

from portal.models.base import Restricted
from rulebook.products import bilingual
from rulebook.text import Text

plain_code = RegexValidator(r"\A[A-Za-z0-9_-]+\Z", _("Use letters, digits, - and _ only."))


def name_chooser() -> Callable[[str, str], str]:
    """Make a function that picks a name as `bilingual` does, but fast enough for hundreds on a page."""
    return _name_chooser(get_language())


@cache
def _name_chooser(language: str | None) -> Callable[[str, str], str]:
    if str(bilingual("chinese", "english")) == "chinese":
        return lambda chinese, _: chinese
    return lambda chinese, english: english or chinese


class Named(Restricted):
    name = models.CharField(_("Name"), max_length=120)
    name_en = models.CharField(_("English name"), max_length=120, blank=True)

    class Meta:
        abstract = True

    def __str__(self) -> str:
        return f"{self.pk} {self.local_name}"

    @property
    def local_name(self) -> str:
        return name_chooser()(self.name, self.name_en)

    @property
    def label(self) -> Text:
        """The code and the name, for a sentence that is stored."""
        return Text("{code} {name}", code=str(self.pk), name=bilingual(self.name, self.name_en))


def require_distinct_code(row: Any) -> None:
    """Refuse a code that differs from another only in case or leading zeros, which forms and files ignore."""
    if not (row._state.adding and row.code):
        return
    spelling = row.code.casefold().lstrip("0")
    for code in type(row).objects.exclude(pk=row.code).values_list("pk", flat=True):
        if code.casefold().lstrip("0") == spelling:
            text = Text("There is already {code}, which differs only in its spelling.", code=code)
            raise ValidationError({"code": str(text)})


class Party(Named):
    """Any firm that has users, to-dos or money. A member's code is its four-digit number."""

    class Kind(models.TextChoices):
        EXCHANGE = "exchange", _("Exchange")
        MEMBER = "member", _("Member")
        WAREHOUSE = "warehouse", _("Warehouse")
        SITE = "site", _("FOT site or port")
        AGENCY = "agency", _("Inspection agency")

    party_paths = ("pk",)
    exchange_path = ""

    code = models.CharField(_("Code"), max_length=12, primary_key=True, validators=[plain_code])
    kind = models.CharField(_("Kind"), max_length=12, choices=Kind)

    class Meta:
        verbose_name = _("firm")
        verbose_name_plural = _("firms")
        ordering = ["code"]
        constraints = [
            models.CheckConstraint(
                name="member_number_has_four_digits",
                condition=~models.Q(kind="member") | models.Q(code__regex=r"^[0-9]{4}$"),
                violation_error_message=_("A member's code is its number, of four digits."),
            )
        ]

    def clean(self) -> None:
        require_distinct_code(self)


class Client(Named):
    class Kind(models.TextChoices):
        DOMESTIC = "domestic", _("Domestic")
        OVERSEAS = "overseas", _("Overseas")
        QUALIFIED_FOREIGN = "qualified_foreign", _("Qualified foreign investor")
        INDIVIDUAL = "individual", _("Individual")

    party_paths = ("accounts__member",)
    exchange_path = ""

    code = models.CharField(
        _("Client number"),
        max_length=8,
        primary_key=True,
        validators=[RegexValidator(r"\A[0-9]{8}\Z", _("A client number has eight digits."))],
    )
    kind = models.CharField(_("Kind"), max_length=20, choices=Kind, default=Kind.DOMESTIC)
    no_invoices = models.BooleanField(_("Cannot give or take VAT invoices"), default=False)

    class Meta:
        verbose_name = _("client")
        verbose_name_plural = _("clients")
        ordering = ["code"]

    @property
    def is_individual(self) -> bool:
        return self.kind == self.Kind.INDIVIDUAL


def member_of(trading_code: str) -> str:
    return trading_code[:4]


class Account(Restricted):
    """A client at a member. Its trading code is the member's number followed by the client's."""

    party_paths = ("member",)
    exchange_path = ""

    code = models.CharField(_("Trading code"), max_length=12, primary_key=True, editable=False)
    member = models.ForeignKey(
        Party, models.PROTECT, "accounts", verbose_name=_("Member"), limit_choices_to={"kind": "member"}
    )
    client = models.ForeignKey(Client, models.PROTECT, "accounts", verbose_name=_("Client"))

    class Meta:
        verbose_name = _("trading code")
        verbose_name_plural = _("trading codes")
        ordering = ["code"]
        constraints = [
            models.UniqueConstraint(name="one_account_at_a_member", fields=["member", "client"]),
            models.CheckConstraint(
                name="code_is_member_and_client",
                condition=models.Q(code=Concat("member", "client", output_field=models.CharField())),
            ),
        ]

    def __str__(self) -> str:
        return f"{self.code} {self.client.local_name}"

    @property
    def label(self) -> Text:
        return Text("{code} {name}", code=self.code, name=bilingual(self.client.name, self.client.name_en))

    def save(self, *args: Any, **options: Any) -> None:
        self.code = self.member_id + self.client_id
        super().save(*args, **options)
