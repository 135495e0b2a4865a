"""Choosing what needs a second user, and deciding the requests that wait for one."""

from datetime import datetime

from django.db import transaction
from django.db.models import QuerySet
from django.urls import reverse

from portal.access import vouching
from portal.approvals import gate
from portal.core import audit, cases, hours, market, todos
from portal.core.permissions import Permission, require
from portal.models import Approval, ApprovalPolicy, Todo, User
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
    """Requests that already wait go on waiting. The whole firm is told of a change."""
    require(by, Permission.MANAGE_APPROVALS)
    policy, _ = ApprovalPolicy.objects.select_for_update().get_or_create(party_id=by.party_id)
    if (policy.declarations, policy.transfers) == (declarations, transfers):
        return policy
    if (declarations or transfers) and User.objects.filter(party=by.party_id, is_active=True).count() < 2:
        raise Refusal(Text("Your firm has only one active user. Add a second one first."))
    policy.declarations, policy.transfers = declarations, transfers
    policy.save()
    text = Text("{user} changed the firm's setting. {policy}", user=by.username, policy=described(policy))
    audit.record(by, "approval_policy_set", by.party_id, text)
    # A to-do belongs to an exchange. This one holds at all of them, and is given once.
    exchange, subject = market.exchanges().earliest("pk").pk, f"{by.party_id} {declarations:d}{transfers:d}"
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


def _enter(request: Approval, by: User) -> hours.Moment:
    """The time decides, not the state: the tick that makes it lapse may be late."""
    moment = cases.enter(request, State.WAITING, any_hour=True)
    moment.require_before(request.due_at, "")
    request.decided_by = by
    return moment


@transaction.atomic
def approve(request: Approval, *, by: User) -> Approval:
    """Where a check now fails, nothing changes and the request goes on waiting."""
    require(by, Permission.APPROVE, request.party_id)
    if is_own(request, by):
        raise Refusal(
            Text("Another user must approve this. Whoever made an API key counts as taking part in its acts.")
        )
    today = _enter(request, by).today
    asker, key = request.asked_by, request.key
    if why := vouching.why_not_second(by, asker, key):
        raise Refusal(why)
    if (
        not asker.is_active
        or asker.party_id != by.party_id
        or (key and key.state_on(today) != key.State.VALID)
    ):
        raise Refusal(
            Text("The user or API key that asked no longer has access. Reject this, and ask afresh.")
        )
    result = gate.carry_out(request)
    request.result, request.result_url = result.number, result.get_absolute_url()
    text = Text(
        "Approved, and carried out as {number}: {request}", number=result.number, request=request.title
    )
    cases.move(by, request, State.APPROVED, text)
    return request


@transaction.atomic
def reject(request: Approval, *, by: User, reason: str) -> Approval:
    require(by, Permission.APPROVE, request.party_id)
    _enter(request, by)
    request.reason = reason
    text = Text(
        "{user} rejected: {request}. {reason}", user=by.username, request=request.title, reason=reason
    )
    # To-dos are the firm's, so this is how the colleague who asked hears of it.
    news = cases.news(request, "approval_rejected", text, [request.party_id])
    cases.move(by, request, State.REJECTED, text, *news)
    return request


@transaction.atomic
def withdraw(request: Approval, *, by: User) -> Approval:
    """Whoever could have made it can take it back, as with a declaration itself."""
    require(by, _TO_ASK[request.matter], request.party_id)
    _enter(request, by)
    cases.move(by, request, State.WITHDRAWN, Text("Withdrew the request: {request}", request=request.title))
    return request


def _lapse(waiting: QuerySet[Approval], why: Text, deadlines: str) -> None:
    """One that is being decided just now is passed over."""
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
    if overdue := list(
        Approval.objects.filter(state=State.WAITING, due_at__lte=now).values_list("pk", flat=True)
    ):
        waiting = Approval.objects.filter(pk__in=overdue, state=State.WAITING)
        _lapse(waiting, Text("Nobody approved this in time:"), Todo.State.MISSED)


def lapse_about(subject: str) -> None:
    """The row has ended, so there is nothing left to approve."""
    waiting = Approval.objects.filter(subject=subject, state=State.WAITING)
    _lapse(waiting, Text("This can no longer be approved:"), Todo.State.LAPSED)
