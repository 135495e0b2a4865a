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


_EVERYONE = {Permission.SIGNED_IN, Permission.TAKE_PART}
_FIRMS = _EVERYONE | {Permission.SEE_MONEY, Permission.SEE_INSPECTIONS}
_PARTIES = _FIRMS | {Permission.SEE_HANDOVERS, Permission.SEE_DISPUTES, Permission.SEND_FILES}
_TRADERS = _PARTIES | {Permission.SEE_DELIVERIES, Permission.SEE_RECEIPTS, Permission.ANSWER_INVOICE}
_MEMBER = _TRADERS | {Permission.DECLARE, Permission.PAY, Permission.INVOICE, Permission.OWN_GOODS}
_SITE = _PARTIES | {Permission.RUN_SITE}

GRANTS: dict[str, set[Permission]] = {
    Role.MEMBER: _MEMBER,
    Role.MEMBER_ADMIN: _MEMBER,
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
    },
}


class Forbidden(Refusal):
    """The user's role or firm may not do this."""


def may(user: User, permission: Permission, *parties: str) -> bool:
    """Whether the role has the permission and, where `parties` are named, the user belongs to one."""
    return user.is_active and permission in GRANTS[user.role] and (not parties or user.party_id in parties)


def require(user: User, permission: Permission, *parties: str) -> None:
    if not may(user, permission):
        raise Forbidden(Text("Your role may not do this."))
    if not may(user, permission, *parties):
        raise Forbidden(Text("Only {firms} may do this.", firms=", ".join(parties)))
