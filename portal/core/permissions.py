"""Every role and what it may do. Which rows it may see is decided by `RestrictedQuerySet.restrict`."""

from enum import Enum, auto

from portal.models import Role, User
from rulebook.errors import Refusal
from rulebook.text import Text


class Permission(Enum):
    SIGNED_IN = auto()
    SEE_DELIVERIES = auto()
    SEE_RECEIPTS = auto()
    SEE_INSPECTIONS = auto()
    SEE_HANDOVERS = auto()
    SEE_DISPUTES = auto()
    SEE_MONEY = auto()
    SEE_STORAGE_BILLS = auto()
    DECLARE = auto()
    # As the second user, where the firm asks for one.
    APPROVE = auto()
    MANAGE_APPROVALS = auto()
    PAY = auto()
    INVOICE = auto()
    ANSWER_INVOICE = auto()
    REVIEW = auto()
    LOAD_FILES = auto()
    # Each kind of file needs a permission of its own as well.
    SEND_FILES = auto()
    RUN_CLOSE = auto()
    REGISTER_RECEIPTS = auto()
    KEEP_LEDGER = auto()
    OWN_GOODS = auto()
    RUN_WAREHOUSE = auto()
    RUN_SITE = auto()
    # A step that more than one role can take. The row says which firms.
    TAKE_PART = auto()
    MANAGE_KEYS = auto()
    MANAGE_USERS = auto()
    # For an account that a colleague made or reset.
    MANAGE_VOUCHING = auto()

    @property
    def scope(self) -> str:
        return self.name.lower()

    @property
    def is_for_keys(self) -> bool:
        """Every permission is a scope, but for those that manage who has access."""
        return not self.name.startswith("MANAGE_")


_EVERYONE = {Permission.SIGNED_IN, Permission.TAKE_PART}
_FIRMS = _EVERYONE | {Permission.SEE_MONEY, Permission.SEE_INSPECTIONS}
_PARTIES = _FIRMS | {Permission.SEE_HANDOVERS, Permission.SEE_DISPUTES, Permission.SEND_FILES}
_TRADERS = _PARTIES | {Permission.SEE_DELIVERIES, Permission.SEE_RECEIPTS, Permission.ANSWER_INVOICE}
_MEMBER = _TRADERS | {Permission.DECLARE, Permission.PAY, Permission.INVOICE, Permission.OWN_GOODS}
_MEMBER |= {Permission.APPROVE, Permission.MANAGE_VOUCHING}
_SITE = _PARTIES | {Permission.RUN_SITE}

GRANTS: dict[str, set[Permission]] = {
    Role.MEMBER: _MEMBER,
    Role.MEMBER_ADMIN: _MEMBER | {Permission.MANAGE_USERS, Permission.MANAGE_APPROVALS},
    # A factory warehouse often runs an FOT site as well.
    Role.WAREHOUSE: _SITE | {Permission.SEE_RECEIPTS, Permission.SEE_STORAGE_BILLS, Permission.RUN_WAREHOUSE},
    Role.SITE: _SITE,
    Role.AGENCY: _FIRMS,
    Role.EXCHANGE: _TRADERS
    | {
        Permission.REVIEW,
        Permission.LOAD_FILES,
        Permission.RUN_CLOSE,
        Permission.REGISTER_RECEIPTS,
        Permission.KEEP_LEDGER,
        Permission.INVOICE,
        Permission.SEE_STORAGE_BILLS,
        Permission.MANAGE_USERS,
        Permission.MANAGE_VOUCHING,
    },
}
# A member has an administrator to keep its keys. At other firms, users keep their own.
GRANTS |= {role: held | {Permission.MANAGE_KEYS} for role, held in GRANTS.items() if role != Role.MEMBER}


class Forbidden(Refusal):
    """The user's role or firm may not do this."""


def scopes_of(role: str) -> list[str]:
    return [one.scope for one in Permission if one in GRANTS[role] and one.is_for_keys]


def may(user: User, permission: Permission, *parties: str) -> bool:
    """Tell whether the role has the permission and, where `parties` are named, the user belongs to one."""
    if not user.is_active:
        return False
    if (key := user.api_key) and not (permission.is_for_keys and permission.scope in key.scopes):
        return False
    return permission in GRANTS[user.role] and (not parties or user.party_id in parties)


def why_not(user: User, permission: Permission) -> Text:
    if not user.is_active or not user.api_key or permission not in GRANTS[user.role]:
        return Text("Your role may not do this.")
    if not permission.is_for_keys:
        return Text("An API key cannot manage keys or users.")
    return Text("This API key lacks the scope “{scope}”.", scope=permission.scope)


def require(user: User, permission: Permission, *parties: str) -> None:
    if not may(user, permission):
        raise Forbidden(why_not(user, permission))
    if not may(user, permission, *parties):
        raise Forbidden(Text("Only {firms} may do this.", firms=", ".join(parties)))
