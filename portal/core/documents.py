"""Issuing PDFs. A step only writes a document's facts; it is rendered later, outside that transaction."""

import logging
from collections.abc import Iterable
from datetime import date, time
from hashlib import sha256
from tempfile import TemporaryFile
from typing import IO, Any
from zipfile import ZipFile, ZipInfo

import segno
from django.conf import settings
from django.core.files import File
from django.db import transaction
from django.template.loader import render_to_string
from django.urls import reverse

from portal import db
from portal.core import clock, pulses
from portal.core.printing import render
from portal.faults import CannotPrint, FileLost, Unavailable
from portal.files import storage
from portal.models import Document, User
from rulebook.calendar import BEIJING, ONE_DAY, at
from rulebook.errors import Refusal
from rulebook.text import Text
from rulebook.working import Line

logger = logging.getLogger(__name__)
# As many as a request can render while its user waits.
RENDERED_AT_ONCE = 20


def _rows(facts: Iterable[tuple[Text, object]]) -> list[list[dict[str, Any]]]:
    return [[label.to_json(), Text("{value}", value=value).to_json()] for label, value in facts]


def sheet(
    exchange: str,
    subject: str,
    kind: str,
    title: Text,
    parties: Iterable[str],
    facts: Iterable[tuple[Text, object]],
    working: Iterable[Line] = (),
    notes: Iterable[Text] = (),
    public: Iterable[tuple[Text, object]] = (),
) -> list[Document]:
    """Make unsaved copies, one for each firm, of a document that needs no layout of its own.

    The page behind its QR code repeats the `public` facts, which must name no client.
    """
    content = {
        "rows": _rows(facts),
        "public": _rows(public),
        "working": [line.to_json() for line in working],
        "notes": [note.to_json() for note in notes],
    }
    return [
        Document(
            exchange_id=exchange,
            party_id=party,
            kind=kind,
            title=title,
            subject=subject,
            facts=content,
        )
        for party in dict.fromkeys(parties)
    ]


def file_all(documents: list[Document]) -> None:
    now = clock.actual()
    for document in documents:
        document.issued_at = now
    db.insert(documents)


def html_of(document: Document) -> str:
    """Draw a document, which says everything in Chinese and then again in English."""
    address = settings.SITE_URL + reverse("verify", args=[document.token])
    context = {
        **document.facts,
        "document": document,
        "body": [f"documents/{document.kind}.html", "documents/sheet.html"],
        "address": address,
        "languages": ("zh-hans", "en"),
        "rehearsal": clock.rehearsal(),
        "qr": segno.make(address).svg_inline(border=0, omitsize=True),
    }
    return render_to_string("portal/document.html", context)


def issue(document: Document) -> Document:
    """Render and store the PDF, unless that has been done. One that cannot be printed or stored stays pending."""
    if document.sha256:
        return document
    try:
        digest = storage.store(render(html_of(document)))
    except Unavailable as fault:
        pulses.record(pulses.CANNOT_PRINT if isinstance(fault, CannotPrint) else pulses.CANNOT_STORE)
        raise
    pulses.forget_faults()
    Document.objects.filter(pk=document.pk, sha256="").update(sha256=digest)
    document.refresh_from_db(fields=["sha256"])
    return document


def pdf_of(document: Document) -> bytes:
    """Give a document's PDF, and render it now if no worker has done so yet."""
    return storage.read(issue(document).sha256)


def is_original(document: Document, file: "File[bytes]") -> bool:
    digest = sha256()
    for chunk in file.chunks():
        digest.update(chunk)
    return digest.hexdigest() == document.sha256


def issue_pending(limit: int | None = None) -> int:
    """Render pending documents, but for those that another worker has locked. A bad one stops no other."""
    pending = Document.objects.filter(sha256="").order_by("pk").select_for_update(skip_locked=True)
    issued = 0
    after = 0
    while issued != limit:
        with transaction.atomic():
            if not (document := pending.filter(pk__gt=after).first()):
                break
            after = document.pk
            try:
                issue(document)
                issued += 1
            except Unavailable:
                # The others would fare no better. Staff have an alert, and the next tick tries again.
                break
            except Exception:
                logger.exception("Document %s could not be rendered", document.number)
    return issued


def zip_of_day(user: User, day: date) -> IO[bytes]:
    """Zip the documents that were issued on a day. Exchange staff get a folder for each firm."""
    mine = Document.objects.restrict(user).filter(
        issued_at__gte=at(day, time.min), issued_at__lt=at(day + ONE_DAY, time.min)
    )
    rows = list(mine.defer("facts").order_by("pk"))
    if not rows:
        raise Refusal(Text("No document was issued to you on {day}.", day=day), field="day")
    if (waiting := sum(not row.sha256 for row in rows)) > RENDERED_AT_ONCE:
        raise Refusal(
            Text(
                "{waiting} of that day's {total} documents are still being printed. Try again in a few minutes.",
                waiting=waiting,
                total=len(rows),
            )
        )
    file = TemporaryFile()  # noqa: SIM115 (the caller closes it)
    with ZipFile(file, "w") as archive:
        for row in rows:
            name = f"{row.party_id}/{row.file_name}" if user.is_exchange else row.file_name
            entry = ZipInfo(name, row.issued_at.astimezone(BEIJING).timetuple()[:6])
            try:
                archive.writestr(entry, pdf_of(row))
            except FileLost as lost:
                # The day's other documents are still of use.
                entry.filename += ".missing.txt"
                archive.writestr(entry, f"{row.number}: {lost}")
    file.seek(0)
    return file
