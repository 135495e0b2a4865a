"""What a firm's open deadlines on a case will cost it, for the pages that they lead to."""

from portal import clock
from portal.models import Case, Todo, User
from rulebook.calendar import BEIJING
from rulebook.text import Text


def if_missed(user: User, row: Case) -> list[tuple[Text, Text]]:
    own = Todo.objects.filter(
        subject=row.number, party=user.party_id, state=Todo.State.OPEN, due_at__isnull=False
    )
    return [
        (Text("If you do nothing by {deadline}", deadline=one.due_at.astimezone(BEIJING)), one.consequence)
        for one in own.exclude(optional=True, due_at__lte=clock.now()).order_by("due_at")
        if one.due_at and one.consequence
    ]
