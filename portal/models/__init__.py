from portal.models.access import Attempt, KnownSource, Letter, RequestCount
from portal.models.approvals import Approval, ApprovalPolicy
from portal.models.cases import Agreed, Case, QueriedFigure
from portal.models.documents import Document
from portal.models.events import Change, Event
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
from portal.models.parties import Account, Client, Party, member_of
from portal.models.uploads import Upload
from portal.models.users import ApiKey, Role, User
from portal.models.work import (
    AuditEvent,
    CalendarFeed,
    Pulse,
    QueuedTask,
    Rehearsal,
    Reminder,
    Step,
    Submission,
    Todo,
)
