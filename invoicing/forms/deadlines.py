"""What an action's page says of the to-do that leads to it."""

from django.utils.translation import gettext_lazy as _

from portal.models import Todo, User
from portal.web.actions import Facts


def if_missed(user: User, kind: str, subject: str) -> Facts:
    rows = Todo.objects.filter(party=user.party_id, kind=kind, subject=subject, state=Todo.State.OPEN)
    return [(_("If the deadline is missed"), todo.consequence) for todo in rows]
