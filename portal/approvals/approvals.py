"""Choosing what needs a second user, and deciding the requests that wait for one."""

from datetime import datetime
from typing import Any

from django.db import transaction
from django.db.models import QuerySet
from django.urls import reverse

from portal.access import vouching
from portal.approvals import gate
from portal.core import audit, cases, market, todos
from portal.core.permissions import Permission, require
from portal.core.transitions import Act, Workflow
from portal.models import ApiKey, Approval, ApprovalPolicy, Todo, User
from portal.web.fields import Reason
from rulebook.errors import Refusal
from rulebook.text import Text

State = Approval.State
_TO_ASK: dict[str, Permission] = {
    Approval.Matter.DECLARATIONS: Permission.DECLARE,
    Approval.Matter.TRANSFERS: Permission.OWN_GOODS,
}


def described(policy: ApprovalPolicy) -> Text:
    return {
        (True, True): Text("Declarations and transfers need a second user's approval."),
        (True, False): Text("Declarations need a second user's approval. Transfers do not."),
        (False, True): Text("Transfers need a second user's approval. Declarations do not."),
        (False, False): Text("Neither declarations nor transfers need a second user's approval."),
    }[policy.declarations, policy.transfers]


@transaction.atomic
def set_policy(*, by: User, declarations: bool, transfers: bool) -> ApprovalPolicy:
    """Save what needs a second user, and tell the firm. Requests that already wait go on waiting."""
    require(by, Permission.MANAGE_APPROVALS)
    policy, _ = ApprovalPolicy.objects.select_for_update().get_or_create(party_id=by.party_id)
    if (policy.declarations, policy.transfers) == (declarations, transfers):
        return policy
    if (declarations or transfers) and User.objects.filter(party=by.party_id, is_active=True).count() < 2:
        raise Refusal(Text("Your firm has only one active user. Add a second one first."))
    policy.declarations = declarations
    policy.transfers = transfers
    policy.save()
    text = Text("{user} changed the firm's setting. {policy}", user=by.username, policy=described(policy))
    audit.record(by, "approval_policy_set", by.party_id, text)
    # A to-do belongs to an exchange. This one holds at all of them, and is given once.
    exchange = market.exchanges().earliest("pk").pk
    subject = f"{by.party_id} {declarations:d}{transfers:d}"
    todos.close_starting("approval_policy", f"{by.party_id} ", Todo.State.LAPSED)
    todos.open_all(
        [todos.notice(exchange, by.party_id, "approval_policy", subject, text, reverse("approvals"))]
    )
    for user in vouching.waiting_at(by.party_id):
        vouching.ask(user)
    return policy


def is_own(request: Approval, user: User) -> bool:
    return bool(
        gate.responsible_user_ids(request.asked_by, request.key)
        & gate.responsible_user_ids(user, user.api_key)
    )


def _note_who_decides(request: Approval, act: Act) -> None:
    request.decided_by = act.by


REQUESTS = Workflow(Approval, permission=Permission.APPROVE, on_each_action=_note_who_decides)


def _is_in_time(request: Approval, act: Act) -> None:
    """Refuse by the time and not by the state, because the tick that makes a request lapse may be late."""
    act.moment.require_before(request.due_at, "")


def _is_by_another_user(request: Approval, act: Act) -> Text | None:
    if is_own(request, act.by):
        return Text(
            "Another user must approve this. Whoever made an API key counts as taking part in its acts."
        )
    return vouching.why_not_second(act.by, request.asked_by, request.key)


def _asker_still_has_access(request: Approval, act: Act) -> Text | None:
    asker = request.asked_by
    key_works = not request.key or request.key.state_on(act.today) == ApiKey.State.VALID
    if asker.is_active and asker.party_id == request.party_id and key_works:
        return None
    return Text("The user or API key that asked no longer has access. Reject this, and ask afresh.")


def _could_have_asked(request: Approval, act: Act) -> None:
    require(act.by, _TO_ASK[request.matter], request.party_id)


_WHILE_IT_WAITS: dict[str, Any] = {"actors": "party_id", "states": [State.WAITING], "any_hour": True}


@REQUESTS.transition(
    "approve",
    Text("Approve"),
    intro=Text("It is checked again, and takes effect at once."),
    done=Text("Approved, and carried out."),
    conditions=[_is_in_time, _is_by_another_user, _asker_still_has_access],
    instead=["reject"],
    **_WHILE_IT_WAITS,
)
def approve(request: Approval, act: Act) -> None:
    """Carry the request out. Where one of its checks now fails, nothing changes and it goes on waiting."""
    result = gate.carry_out(request)
    request.result = result.number
    request.result_url = result.get_absolute_url()
    text = Text(
        "Approved, and carried out as {number}: {request}", number=result.number, request=request.title
    )
    cases.move(act.by, request, State.APPROVED, text)


@REQUESTS.transition(
    "reject", Text("Reject"), done=Text("Rejected."), conditions=[_is_in_time], **_WHILE_IT_WAITS
)
def reject(request: Approval, act: Act, *, reason: Reason) -> None:
    request.reason = reason
    text = Text(
        "{user} rejected: {request}. {reason}", user=act.by.username, request=request.title, reason=reason
    )
    # To-dos are the firm's, so this is how the colleague who asked hears of it.
    news = cases.news(request, "approval_rejected", text, [request.party_id])
    cases.move(act.by, request, State.REJECTED, text, *news)


@REQUESTS.transition(
    "withdraw",
    Text("Withdraw"),
    done=Text("The request is withdrawn."),
    permission=Permission.SIGNED_IN,
    conditions=[_could_have_asked, _is_in_time],
    **_WHILE_IT_WAITS,
)
def withdraw(request: Approval, act: Act) -> None:
    """Take a request back. Whoever could have made it may do so, as with a declaration itself."""
    text = Text("Withdrew the request: {request}", request=request.title)
    cases.move(act.by, request, State.WITHDRAWN, text)


def _lapse(waiting: QuerySet[Approval], why: Text, deadlines: str) -> None:
    """Make these requests lapse. One that is being decided just now is passed over."""
    with transaction.atomic():
        for request in waiting.select_for_update(skip_locked=True, no_key=True).order_by("pk"):
            text = Text(
                "{why} {request}. {consequence}",
                why=why,
                request=request.title,
                consequence=request.consequence,
            )
            cases.end_all([request], State.LAPSED, text, "party_id", deadlines=deadlines)


def lapse_due(now: datetime) -> None:
    overdue = Approval.objects.filter(state=State.WAITING, due_at__lte=now)
    if overdue.exists():
        _lapse(overdue, Text("Nobody approved this in time:"), Todo.State.MISSED)


def lapse_about(subject: str) -> None:
    """Make the waiting requests about a row lapse, because the row has ended."""
    waiting = Approval.objects.filter(subject=subject, state=State.WAITING)
    _lapse(waiting, Text("This can no longer be approved:"), Todo.State.LAPSED)
