"""Firms, their users, and clients with their trading codes (Trading chapter VI)."""

from collections.abc import Callable
from functools import cache
from typing import TYPE_CHECKING, Any, ClassVar, Self

from django.contrib.auth.base_user import AbstractBaseUser, BaseUserManager
from django.contrib.postgres.fields import ArrayField
from django.core.exceptions import ValidationError
from django.core.validators import RegexValidator
from django.db import models
from django.db.models.functions import Concat
from django.urls import reverse
from django.utils.crypto import salted_hmac
from django.utils.translation import get_language
from django.utils.translation import gettext_lazy as _

from portal.models.base import Restricted, RestrictedQuerySet
from rulebook.products import bilingual
from rulebook.text import Text

if TYPE_CHECKING:
    from portal.models.keys import ApiKey

plain_code = RegexValidator(r"\A[A-Za-z0-9_-]+\Z", _("Use letters, digits, - and _ only."))


def name_chooser() -> Callable[[str, str], str]:
    """What `bilingual` shows in the present language, for a page of hundreds of names."""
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
    """Forms and files take a code in either case and without its leading zeros, so no two may differ only so."""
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


class Role(models.TextChoices):
    MEMBER = "member", _("Member staff")
    MEMBER_ADMIN = "member_admin", _("Member administrator")
    WAREHOUSE = "warehouse", _("Warehouse")
    SITE = "site", _("FOT site or port")
    AGENCY = "agency", _("Inspection agency")
    EXCHANGE = "exchange", _("Exchange staff")


class UserQuerySet(RestrictedQuerySet["User"]):
    def restrict(self, user: "User") -> Self:
        """Exchange staff see every firm's users, but not another exchange's staff."""
        own = models.Q(party=user.party_id)
        return self.filter(own | ~models.Q(role=Role.EXCHANGE) if user.is_exchange else own)


class Users(BaseUserManager["User"]):
    def get_queryset(self) -> UserQuerySet:
        return UserQuerySet(self.model, using=self._db)

    def restrict(self, user: "User") -> UserQuerySet:
        return self.get_queryset().restrict(user)

    def numbered(self, number: str) -> UserQuerySet:
        return self.get_queryset().numbered(number)

    def create_user(self, username: str, password: str | None = None, **fields: Any) -> "User":
        user = User(username=username, **fields)
        user.set_password(password)
        user.full_clean()
        user.save()
        return user

    def create_superuser(self, username: str, password: str | None, party: Party | str) -> "User":
        """The first of an exchange's staff, who adds everyone else in the admin."""
        return self.create_user(username, password, role=Role.EXCHANGE, party_id=getattr(party, "pk", party))


class User(AbstractBaseUser, Restricted):
    prefix = "US"
    party_paths = ("party",)
    exchange_path = ""

    USERNAME_FIELD = "username"
    REQUIRED_FIELDS: ClassVar[list[str]] = ["party"]

    username = models.CharField(_("Username"), max_length=60, unique=True)
    email = models.EmailField(_("Email"), blank=True)
    role = models.CharField(_("Role"), max_length=20, choices=Role)
    party = models.ForeignKey(Party, models.PROTECT, "users", verbose_name=_("Firm"))
    is_active = models.BooleanField(_("Active"), default=True)
    # The second factor: the app's secret, the last 30-second step used, and the hashes of unused codes.
    totp_secret = models.CharField(max_length=32, blank=True, default="", editable=False)
    totp_step = models.BigIntegerField(default=0, editable=False)
    recovery_codes = ArrayField(models.CharField(max_length=64), blank=True, default=list, editable=False)
    # Raising it ends every session and every emailed link, as a new password does.
    session_epoch = models.PositiveIntegerField(default=0, editable=False)
    # The colleagues who made or reset this account since anyone last vouched for it, and so could be behind it.
    sponsor_ids = ArrayField(models.BigIntegerField(), blank=True, default=list, editable=False)

    objects: ClassVar[Users] = Users()
    # Set for the length of a request that signed in with a key, whose scopes then narrow the role.
    api_key: "ApiKey | None" = None

    class Meta:
        verbose_name = _("user")
        verbose_name_plural = _("users")

    def clean(self) -> None:
        super().clean()
        party = Party.objects.filter(pk=self.party_id).first()
        if party and self.role and party.kind != self.role.removesuffix("_admin"):
            raise ValidationError({"role": _("This role does not belong to that kind of firm.")})

    def get_absolute_url(self) -> str:
        return reverse("user", args=[self.number])

    def facts(self) -> list[tuple[Any, Any]]:
        return [
            (_("Username"), self.username),
            (_("Firm"), self.party),
            (_("Role"), self.get_role_display()),
            (_("Email"), self.email or "—"),
            (_("Two-factor sign-in"), _("Turned on") if self.has_second_factor else _("Turned off")),
            (_("Last sign-in"), self.last_login or _("Never")),
        ]

    def _get_session_auth_hash(self, secret: str | None = None) -> str:
        """Django's public method and its fallback for a rotated SECRET_KEY both call this."""
        state = f"{self.password} {self.session_epoch}"
        return salted_hmac("portal.User.session", state, secret=secret, algorithm="sha256").hexdigest()

    @property
    def has_second_factor(self) -> bool:
        return bool(self.totp_secret)

    @property
    def is_member(self) -> bool:
        return self.role in (Role.MEMBER, Role.MEMBER_ADMIN)

    @property
    def is_exchange(self) -> bool:
        return self.role == Role.EXCHANGE

    # Django admin asks these three. It is for exchange staff, and each of its pages decides what is editable.
    is_staff = is_exchange

    def has_perm(self, permission: str, row: object = None) -> bool:
        return self.is_active and self.is_exchange

    def has_module_perms(self, app_label: str) -> bool:
        return self.has_perm(app_label)
