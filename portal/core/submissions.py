"""A request that is sent twice takes effect once."""

import json
from collections.abc import Callable, Mapping
from hashlib import sha256
from typing import Any

from django.db import transaction
from django.utils.crypto import salted_hmac

from portal import db
from portal.models import Submission, User
from rulebook.errors import Refusal
from rulebook.text import Text


class Repeated(Refusal):
    """The request has taken effect already, and its answer cannot be given again."""


class Counted(Refusal):
    """A refusal that had an effect, as a wrong pick-up code has. Its repeat must not have it again."""


def fingerprint(path: str, data: Mapping[str, Any], files: Mapping[str, Any]) -> str:
    """Hash a request with a key, because it can hold a secret that is short enough to guess from a plain hash."""
    digest = sha256(json.dumps([path, sorted(data.items())]).encode())
    for _, file in sorted(files.items()):
        for chunk in file.chunks():
            digest.update(chunk)
        file.seek(0)
    return salted_hmac("submission", digest.digest(), algorithm="sha256").hexdigest()


def _require_usable(key: str) -> None:
    if len(key) > 100 or not key.isprintable():
        raise Refusal(Text("An idempotency key has at most 100 printable characters."))


def _require_the_same(submission: Submission, request_sha256: str) -> None:
    if submission.sha256 != request_sha256:
        raise Refusal(Text("This was already sent with other values, and took effect. Start a new request."))


@transaction.atomic
def once(*, by: User, key: str, request_sha256: str, perform: Callable[[], Any]) -> Any:
    """Perform a request once, and give its answer, which must be JSON. A simultaneous repeat waits here."""
    if not key:
        return perform()
    _require_usable(key)
    submission, is_new = Submission.objects.get_or_create(
        user=by, key=key, defaults={"sha256": request_sha256}
    )
    _require_the_same(submission, request_sha256)
    if is_new:
        submission.answer = perform()
        submission.save(update_fields=["answer"])
    return submission.answer


def once_in_secret(*, by: User, key: str, request_sha256: str, perform: Callable[[], Any]) -> Any:
    """Perform a request whose answer holds a secret. None of it is kept, so a repeat is refused."""
    answers = []
    once(by=by, key=key, request_sha256=request_sha256, perform=lambda: answers.append(perform()))
    if not answers:
        raise Repeated(
            Text(
                "This has been done already, and its secret is shown only once. Start a new request for another."
            )
        )
    return answers[0]


def once_by_stages(*, by: User, key: str, request_sha256: str, perform: Callable[[], Any]) -> Any:
    """Perform work that commits as it goes. If the process dies before the answer is kept, a repeat runs it."""
    if not key:
        return perform()
    _require_usable(key)
    with db.locked(f"submission {by.pk} {key}"):
        if not (submission := Submission.objects.filter(user=by, key=key).first()):
            try:
                outcome = {"answer": perform()}
            except Counted as refusal:
                outcome = {"refusal": refusal.text.to_json(), "field": refusal.field}
            submission, _ = Submission.objects.get_or_create(
                user=by, key=key, defaults={"sha256": request_sha256, "answer": outcome}
            )
    _require_the_same(submission, request_sha256)
    kept: Any = submission.answer
    if "refusal" in kept:
        raise Counted(Text.from_json(kept["refusal"]), field=kept["field"])
    return kept["answer"]
