"""Holding a service's call for a second user. The gate is on the service, so every door leads through it."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal
from functools import wraps
from inspect import Parameter, signature
from typing import Any, ParamSpec, TypeVar

from django.conf import settings
from django.db import transaction
from django.utils import translation

from portal import db
from portal.approvals import arguments
from portal.core import cases
from portal.models import ApiKey, Approval, ApprovalPolicy, User
from rulebook.errors import Refusal
from rulebook.text import Text

P = ParamSpec("P")
R = TypeVar("R")

# By the name that a waiting request keeps, which must therefore never change.
_SERVICES: dict[str, Callable[..., Any]] = {}
# True within a call that has passed the gate, so that a service which calls another is approved once.
_passed: ContextVar[bool] = ContextVar("passed", default=False)


@dataclass(frozen=True)
class Terms:
    """What a request is for, until when it can be carried out, and what the firm loses if it is not."""

    exchange: str
    title: Text
    due_at: datetime
    consequence: Text
    amount: Decimal | None = None
    # The row that it acts on. Only one request about a row waits at a time.
    subject: str = ""


def policy_of(party: str) -> ApprovalPolicy:
    return ApprovalPolicy.objects.filter(party=party).first() or ApprovalPolicy(party_id=party)


def is_required(by: User, matter: str) -> bool:
    return bool(getattr(policy_of(by.party_id), matter))


def responsible_user_ids(user: User, key: ApiKey | None) -> set[int]:
    """Give the users who may be behind an act. Whoever made a key has seen its secret."""
    return {user.pk, key.created_by_id} if key else {user.pk}


@contextmanager
def _open() -> Iterator[None]:
    token = _passed.set(True)
    try:
        yield
    finally:
        _passed.reset(token)


@contextmanager
def trial() -> Iterator[None]:
    """Run services as if they were approved, and then undo all that they did."""
    with _open(), transaction.atomic():
        yield
        transaction.set_rollback(True)


def needs_approval(
    name: str, matter: Approval.Matter, terms: Callable[[Any], Terms]
) -> Callable[[Callable[P, R]], Callable[P, R | Approval]]:
    """Make a service give a waiting request in place of its result, where the firm of `by` asks for that."""

    def decorate(service: Callable[P, R]) -> Callable[P, R | Approval]:
        _SERVICES[name] = service
        parameters = signature(service).parameters.values()
        leading = [one.name for one in parameters if one.kind is Parameter.POSITIONAL_OR_KEYWORD]

        @wraps(service)
        def gated(*args: P.args, **options: P.kwargs) -> R | Approval:
            given: dict[str, Any] = {**dict(zip(leading, args, strict=False)), **options}
            by = given.pop("by")
            if not _passed.get() and is_required(by, matter):
                return _hold(by, Approval(service=name, matter=matter), given, terms)
            with _open():
                return service(*args, **options)

        return gated

    return decorate


def _in_each_language(row: Any) -> dict[str, list[list[str]]]:
    shown = {}
    for language, _ in settings.LANGUAGES:
        with translation.override(language):
            shown[language] = [[str(label), str(value)] for label, value in row.facts()]
    return shown


@transaction.atomic
def _hold(by: User, request: Approval, given: dict[str, Any], terms_of: Callable[[Any], Terms]) -> Approval:
    with trial():
        result = _SERVICES[request.service](by=by, **given)
        terms = terms_of(result)
        request.shown = _in_each_language(result)
    colleagues = User.objects.filter(party=by.party_id, is_active=True)
    if not colleagues.exclude(pk__in=responsible_user_ids(by, by.api_key)).exists():
        raise Refusal(
            Text("This needs a second user's approval, and your firm has nobody else who could give it.")
        )
    if terms.subject:
        db.lock(f"approval of {terms.subject}")
        waiting = Approval.objects.filter(party=by.party_id, state=Approval.State.WAITING)
        if earlier := waiting.filter(subject=terms.subject).first():
            raise Refusal(Text("This already waits for a second user, as {number}.", number=earlier.number))
    request.party_id = by.party_id
    request.asked_by = by
    request.key = by.api_key
    request.exchange_id = terms.exchange
    request.title = terms.title
    request.subject = terms.subject
    request.due_at = terms.due_at
    request.consequence = terms.consequence
    request.arguments = arguments.dump(given, request)
    request.save()
    title = Text("Approve the request of {user}: {request}", user=by.username, request=terms.title)
    todo = cases.todo(
        request, by.party_id, "approve", title, terms.consequence, terms.due_at, amount=terms.amount
    )
    text = Text("Asked for a second user's approval: {request}", request=terms.title)
    cases.note(by, request, "approval_requested", text, todo)
    return request


def carry_out(request: Approval) -> Any:
    """Make the call again as the user who asked, with all of the service's checks."""
    by = User.objects.get(pk=request.asked_by_id)
    by.api_key = request.key
    with _open():
        return _SERVICES[request.service](by=by, **arguments.load(request.arguments))
