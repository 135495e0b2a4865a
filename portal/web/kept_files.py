"""A browser forgets a chosen file when its form comes back with a query, so the portal keeps it meanwhile."""

from contextlib import suppress
from typing import Any

from django.core import signing
from django.core.files.uploadedfile import SimpleUploadedFile
from django.forms import Form
from django.http import HttpRequest

from portal.files import storage

FIELD = "kept_files"


def _signer(request: HttpRequest) -> signing.Signer:
    return signing.Signer(salt=f"{FIELD} {request.user.pk}")


def keep(request: HttpRequest, form: Form) -> dict[str, Any]:
    """Store the files that were not refused. Gives their names, and the hidden value that brings them back."""
    kept = {}
    for field in form.fields:
        if (file := form.files.get(field)) and field not in form.errors:
            file.seek(0)
            kept[field] = file.name, storage.store(file.read())
    return {"names": [name for name, _ in kept.values()], "token": _signer(request).sign_object(kept)}


def of_request(request: HttpRequest) -> Any:
    """Give the files that were sent, and those kept for any field where none was chosen again."""
    files = request.FILES.copy()
    with suppress(signing.BadSignature):
        for field, (name, digest) in _signer(request).unsign_object(request.POST.get(FIELD, "")).items():
            files.setdefault(field, SimpleUploadedFile(name, storage.read(digest)))
    return files
