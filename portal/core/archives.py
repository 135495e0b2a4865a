"""A day's documents as one zip."""

from datetime import date, time
from tempfile import TemporaryFile
from typing import IO
from zipfile import ZipFile, ZipInfo

from portal.core import documents
from portal.faults import FileLost
from portal.models import Document, User
from rulebook.calendar import BEIJING, ONE_DAY, at
from rulebook.errors import Refusal
from rulebook.text import Text

# As many as a request can render while its user waits.
RENDERED_AT_ONCE = 20


def of_day(user: User, day: date) -> IO[bytes]:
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
                archive.writestr(entry, documents.pdf_of(row))
            except FileLost as lost:
                # The day's other documents are still of use.
                entry.filename += ".missing.txt"
                archive.writestr(entry, f"{row.number}: {lost}")
    file.seek(0)
    return file
