"""Issuing PDFs. A step only writes a document's facts; it is rendered later, outside that transaction."""

import gc
import logging
import threading
from collections.abc import Iterable
from functools import cache
from hashlib import sha256
from pathlib import Path
from typing import Any

import segno
from django.conf import settings
from django.contrib.staticfiles import finders
from django.core.files import File
from django.db import transaction
from django.template.loader import render_to_string
from django.urls import reverse

from portal import clock, db, storage
from portal.models import Document
from rulebook.text import Text
from rulebook.working import Line

logger = logging.getLogger(__name__)
# Pango's font map, which all renders share, is not safe to use from two threads.
_rendering = threading.Lock()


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
    """Unsaved copies, one for each firm, of a document that needs no layout of its own.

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
    """A document says everything in Chinese and then again in English."""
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


@cache
def _style() -> tuple[Any, Any]:
    from weasyprint import CSS
    from weasyprint.text.fonts import FontConfiguration

    fonts = FontConfiguration()
    return CSS(
        string=Path(str(finders.find("portal/document.css"))).read_text(encoding="utf-8"), font_config=fonts
    ), fonts


def render(html: str) -> bytes:
    # Imported here because it needs Pango, which the commands that print no PDF do without.
    from weasyprint import HTML, URLFetcher

    with _rendering:
        stylesheet, fonts = _style()
        fetcher = URLFetcher(allowed_protocols=[])
        pdf = HTML(string=html, url_fetcher=fetcher).write_pdf(stylesheets=[stylesheet], font_config=fonts)
        # A laid-out page is cycles that hold copies of the fonts. Left to age, they wait for a full collection.
        gc.collect(1)
        return bytes(pdf)


def issue(document: Document) -> Document:
    """Render and store the PDF, unless that has been done."""
    if not document.sha256:
        digest = storage.store(render(html_of(document)))
        Document.objects.filter(pk=document.pk, sha256="").update(sha256=digest)
        document.refresh_from_db(fields=["sha256"])
    return document


def is_original(document: Document, file: "File[bytes]") -> bool:
    digest = sha256()
    for chunk in file.chunks():
        digest.update(chunk)
    return digest.hexdigest() == document.sha256


def issue_pending(limit: int | None = None) -> int:
    """Workers share the work by skipping what another has locked. One bad document stops no other."""
    pending = Document.objects.filter(sha256="").order_by("pk").select_for_update(skip_locked=True)
    issued, after = 0, 0
    while issued != limit:
        with transaction.atomic():
            document = pending.filter(pk__gt=after).first()
            if not document:
                break
            after = document.pk
            try:
                issue(document)
                issued += 1
            except Exception:
                logger.exception("Document %s could not be rendered", document.number)
    return issued
