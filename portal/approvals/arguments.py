"""A service's arguments as JSON, kept while its request waits. A row is kept by its key, and read afresh."""

from collections.abc import Mapping
from decimal import Decimal
from typing import Any

from django.apps import apps
from django.core.files import File
from django.core.files.base import ContentFile
from django.db.models import Model

from portal.files import storage
from portal.models import Approval
from rulebook.matching import Stock


def dump(value: Any, request: Approval) -> Any:
    """Turn an argument into JSON. A file becomes the request's attachment, so that the approver can read it."""
    match value:
        case None | str() | int():
            return value
        case Decimal():
            return {"decimal": str(value)}
        case Model():
            return {"row": [value._meta.label_lower, value.pk]}
        case Stock():
            return {"stock": list(value)}
        case File() if not request.file_sha256:
            request.attach(value)
            return {"file": request.file_sha256}
        case Mapping():
            # Pairs, because PostgreSQL does not keep the order of an object's keys.
            return {"pairs": [[name, dump(one, request)] for name, one in value.items()]}
    raise TypeError(f"A request for approval cannot keep {value!r}")


def load(stored: Any) -> Any:
    match stored:
        case {"decimal": digits}:
            return Decimal(digits)
        case {"row": [table, key]}:
            return apps.get_model(table).objects.get(pk=key)
        case {"stock": parts}:
            return Stock(*parts)
        case {"file": digest}:
            return ContentFile(storage.read(digest), name=digest)
        case {"pairs": pairs}:
            return {name: load(one) for name, one in pairs}
    return stored
