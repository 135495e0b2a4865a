"""Serving a stored file. The caller has checked that the user may see the row that it belongs to."""

from datetime import date
from typing import IO

from django.http import FileResponse, Http404

from portal import storage
from portal.attachments import WithAttachment
from portal.models import Document, User
from portal.services import archives, documents


def private_file(file: IO[bytes], filename: str) -> FileResponse:
    response = FileResponse(file, as_attachment=True, filename=filename)
    response["Cache-Control"] = "private, no-store"
    return response


def _stored(sha256: str, filename: str) -> FileResponse:
    return private_file(storage.path_of(sha256).open("rb"), filename)


def documents_of_day(user: User, day: date) -> FileResponse:
    return private_file(archives.of_day(user, day), f"documents-{user.party_id}-{day}.zip")


def document_pdf(document: Document) -> FileResponse:
    """A document that no worker has rendered yet is rendered now."""
    return _stored(documents.issue(document).sha256, document.file_name)


def attachment(row: WithAttachment) -> FileResponse:
    if not row.file_sha256:
        raise Http404
    return _stored(row.file_sha256, f"{row}.{row.file_type}")
