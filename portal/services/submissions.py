"""A request that is sent twice takes effect once."""

import json
from collections.abc import Callable, Mapping
from hashlib import sha256
from typing import Any

from django.db import transaction

from portal.models import Submission, User
from rulebook.errors import Refusal
from rulebook.text import Text


def fingerprint(path: str, data: Mapping[str, Any], files: Mapping[str, Any]) -> str:
    digest = sha256(json.dumps([path, sorted(data.items())]).encode())
    for _, file in sorted(files.items()):
        for chunk in file.chunks():
            digest.update(chunk)
        file.seek(0)
    return digest.hexdigest()


@transaction.atomic
def once(*, by: User, key: str, request_sha256: str, perform: Callable[[], Any]) -> Any:
    """Give `perform`'s answer, which must be JSON. A simultaneous repeat waits here for the first."""
    if not key:
        return perform()
    if len(key) > 100 or not key.isprintable():
        raise Refusal(Text("An idempotency key has at most 100 printable characters."))
    submission, is_new = Submission.objects.get_or_create(
        user=by, key=key, defaults={"sha256": request_sha256}
    )
    if submission.sha256 != request_sha256:
        raise Refusal(Text("This was already sent with other values, and took effect. Start a new request."))
    if is_new:
        submission.answer = perform()
        submission.save(update_fields=["answer"])
    return submission.answer
