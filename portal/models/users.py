"""A firm's users, their roles, and the API keys that act as them."""

from datetime import date
from typing import Any, ClassVar, Self

from django.contrib.auth.base_user import AbstractBaseUser, BaseUserManager
from django.contrib.postgres.fields import ArrayField
from django.core.exceptions import ValidationError
from django.db import models
from django.urls import reverse
from django.utils.crypto import salted_hmac
from django.utils.translation import gettext_lazy as _

from portal.models.base import Restricted, RestrictedQuerySet, Viewer
from portal.models.parties import Party


class Role(models.TextChoices):
    MEMBER = "member", _("Member staff")
    MEMBER_ADMIN = "member_admin", _("Member administrator")
    WAREHOUSE = "warehouse", _("Warehouse")
    SITE = "site", _("FOT site or port")
    AGENCY = "agency", _("Inspection agency")
    EXCHANGE = "exchange", _("Exchange staff")


class UserQuerySet(RestrictedQuerySet["User"]):
    def restrict(self, user: Viewer) -> Self:
        """Keep the firm's own users. Exchange staff see every firm's, but not another exchange's staff."""
        own = models.Q(party=user.party_id)
        return self.filter(own | ~models.Q(role=Role.EXCHANGE) if user.is_exchange else own)


class Users(BaseUserManager["User"]):
    def get_queryset(self) -> UserQuerySet:
        return UserQuerySet(self.model, using=self._db)

    def restrict(self, user: Viewer) -> UserQuerySet:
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
        """Create the first of an exchange's staff, who adds everyone else in the admin."""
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
        """Hash the password with the epoch. Django's public method and its fallback for an old key both call this."""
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


class ApiKey(Restricted):
    """A key that acts as its user, within its scopes. Only the SHA-256 of its secret is kept."""

    class State(models.TextChoices):
        VALID = "valid", _("Valid")
        EXPIRED = "expired", _("Expired")
        REVOKED = "revoked", _("Revoked")

    prefix = "K"
    party_paths = ("party",)
    exchange_path = "party"

    party = models.ForeignKey(Party, models.PROTECT, "+")
    user = models.ForeignKey(User, models.PROTECT, "api_keys", verbose_name=_("Acts as"))
    name = models.CharField(_("Name"), max_length=60)
    scopes = ArrayField(models.CharField(max_length=40), verbose_name=_("Scopes"))
    read_only = models.BooleanField(_("Read only"), default=False)
    sha256 = models.CharField(max_length=64, unique=True)
    # The secret's last characters, by which its holder can tell which key it is.
    ending = models.CharField(_("Ends with"), max_length=4)
    created_by = models.ForeignKey(User, models.PROTECT, "+", verbose_name=_("Made by"))
    created_at = models.DateTimeField(_("Created"))
    valid_until = models.DateField(_("Valid until"), null=True)
    last_used_at = models.DateTimeField(_("Last used"), null=True)
    revoked_at = models.DateTimeField(null=True)

    def get_absolute_url(self) -> str:
        return reverse("api-keys")

    def state_on(self, day: date) -> State:
        if self.revoked_at:
            return self.State.REVOKED
        return self.State.EXPIRED if self.valid_until and self.valid_until < day else self.State.VALID

    def facts(self) -> list[tuple[Any, Any]]:
        return [
            (_("API key"), f"{self.number} · {self.name} · …{self.ending}"),
            (_("Acts as"), self.user),
            (_("Made by"), self.created_by),
            (_("Last used"), self.last_used_at or _("Never")),
        ]
