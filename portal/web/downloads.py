"""Serving a stored file. The caller has checked that the user may see the row that it belongs to."""

from django.http import FileResponse, Http404

from portal import storage
from portal.attachments import WithAttachment
from portal.models import Document
from portal.services import documents


def _stored(sha256: str, filename: str) -> FileResponse:
    response = FileResponse(storage.path_of(sha256).open("rb"), as_attachment=True, filename=filename)
    response["Cache-Control"] = "private, no-store"
    return response


def document_pdf(document: Document) -> FileResponse:
    """A document that no worker has rendered yet is rendered now."""
    return _stored(documents.issue(document).sha256, f"{document.kind}-{document.number}.pdf")


def attachment(row: WithAttachment) -> FileResponse:
    if not row.file_sha256:
        raise Http404
    return _stored(row.file_sha256, f"{row}.{row.file_type}")
