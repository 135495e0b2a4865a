"""A Delivery Notice, stored, against bare WeasyPrint on the same HTML, and a worker's memory over 500."""

import json
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from statistics import median
from time import perf_counter

from django.conf import settings
from django.contrib.staticfiles import finders

from benchmarks.moments import MATCHED, Played
from benchmarks.results import Row, against
from portal.core import documents
from portal.models import Document
from rehearsal import processes

TIMED = 15
WARM = 100
NOTICES = 500
FLAT = 0.05


def _next_notice() -> Document:
    document = Document.objects.filter(sha256="").earliest("pk")
    if document.kind != "delivery_notice":
        raise RuntimeError(f"The next document to issue is a {document.kind}.")
    return document


def measure(peak: Played) -> list[Row]:
    from weasyprint import CSS, HTML
    from weasyprint.text.fonts import FontConfiguration

    # The baseline too reads its stylesheet and finds its fonts only once.
    fonts = FontConfiguration()
    style = CSS(filename=finders.find("portal/document.css"), font_config=fonts)
    ours = []
    bare = []
    with peak.at(MATCHED):
        for _ in range(TIMED + 1):
            notice = _next_notice()
            html = documents.html_of(notice)
            started = perf_counter()
            documents.issue_pending(limit=1)
            between = perf_counter()
            HTML(string=html).write_pdf(stylesheets=[style], font_config=fonts)
            ours.append(between - started)
            bare.append(perf_counter() - between)
            if _next_notice() == notice:
                raise RuntimeError(f"{notice} was not stored.")
    return [
        against("A Delivery Notice, stored, against bare WeasyPrint", median(ours[1:]), median(bare[1:]), 2)
    ]


@contextmanager
def issuing(peak: Played) -> Iterator[Callable[[], list[Row]]]:
    """Start a fresh process on the notices, since memory that this one has freed would hide a leak.

    Nothing there is timed, so other work may go on until the function that this gives waits for it.
    """
    report = Path(settings.DATA_DIR, "notice-memory.json")
    with ExitStack() as stack:
        with peak.at(MATCHED):
            command = ["benchmarks.notice_worker", str(report), str(WARM), str(NOTICES)]
            (worker,) = stack.enter_context(processes.running(command))

        def result() -> list[Row]:
            if worker.wait():
                raise RuntimeError("The notices were not all issued.")
            warm, last = json.loads(report.read_text())
            measured = f"{last / warm - 1:+.1%} ({warm:.0f} MB, then {last:.0f})"
            what = f"A worker's memory from notice {WARM} to {NOTICES}"
            return [Row(what, measured, f"at most {FLAT:+.0%}", last <= warm * (1 + FLAT))]

        yield result
