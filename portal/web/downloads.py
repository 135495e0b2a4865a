"""Serving a stored file. The caller has checked that the user may see the row that it belongs to."""

from datetime import date
from io import BytesIO
from typing import IO

from django.http import FileResponse, Http404

from portal.core import documents
from portal.files import storage
from portal.files.attachments import WithAttachment
from portal.models import Document, User


def private_file(file: IO[bytes], filename: str) -> FileResponse:
    response = FileResponse(file, as_attachment=True, filename=filename)
    response["Cache-Control"] = "private, no-store"
    response.block_size = 2**18
    return response


def documents_of_day(user: User, day: date) -> FileResponse:
    return private_file(documents.zip_of_day(user, day), f"documents-{user.party_id}-{day}.zip")


def document_pdf(document: Document) -> FileResponse:
    return private_file(BytesIO(documents.pdf_of(document)), document.file_name)


def attachment(row: WithAttachment) -> FileResponse:
    if not row.file_sha256:
        raise Http404
    return private_file(BytesIO(storage.read(row.file_sha256)), f"{row}.{row.file_type}")
