from portal.models.cases import Case
from portal.models.documents import Document
from portal.models.market import (
    Book,
    CalendarDay,
    CompleteYear,
    Contract,
    OfExchange,
    Position,
    Quote,
    Setting,
    Side,
)
from portal.models.parties import Account, Client, Party, Role, User, member_of
from portal.models.uploads import Upload
from portal.models.work import AuditEvent, Rehearsal, Reminder, Step, Submission, Todo

__all__ = [
    "Account",
    "AuditEvent",
    "Book",
    "CalendarDay",
    "Case",
    "Client",
    "CompleteYear",
    "Contract",
    "Document",
    "OfExchange",
    "Party",
    "Position",
    "Quote",
    "Rehearsal",
    "Reminder",
    "Role",
    "Setting",
    "Side",
    "Step",
    "Submission",
    "Todo",
    "Upload",
    "User",
    "member_of",
]
