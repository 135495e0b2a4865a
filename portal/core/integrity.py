"""What `manage.py audit` checks. Each app adds the checks of its own tables."""

from collections.abc import Callable, Iterable, Iterator

from django.apps import apps
from django.db import connection, transaction

from portal.files import storage
from portal.files.attachments import WithAttachment
from portal.models import Document, Upload

Check = Callable[[], Iterable[str]]
_CHECKS: list[Check] = []


def check(function: Check) -> Check:
    _CHECKS.append(function)
    return function


def problems() -> list[str]:
    """Run every check on one snapshot of the database, so that work in progress cannot look like a fault."""
    nested = connection.in_atomic_block
    with transaction.atomic(), connection.cursor() as cursor:
        if not nested:
            cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ READ ONLY")
        return [problem for function in _CHECKS for problem in function()]


@check
def files_have_their_hashes() -> Iterator[str]:
    for document in Document.objects.exclude(sha256="").only("sha256").iterator():
        if not storage.is_intact(document.sha256):
            yield f"Document {document.number}: its file is missing or does not have its hash"
    for upload in Upload.objects.only("sha256").iterator():
        if not storage.is_intact(upload.sha256):
            yield f"Upload {upload.number}: its file is missing or does not have its hash"
    for model in apps.get_models():
        if issubclass(model, WithAttachment):
            for row in model._default_manager.exclude(file_sha256="").iterator():
                if not storage.is_intact(row.file_sha256):
                    yield f"{model.__name__} {row}: its file is missing or does not have its hash"
