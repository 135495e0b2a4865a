"""Checking and loading files. A file loads whole or not at all, and an upload loads once."""

import json
from datetime import date
from typing import Any

from django.db import transaction
from django.utils.translation import get_language

from portal import db, files
from portal.core import audit, clock, todos
from portal.core.permissions import require
from portal.files import Problem, Reading, storage
from portal.files.limits import MEGABYTE
from portal.files.reading import Report, report_nothing
from portal.models import Upload, User
from portal.models.market import stored_contracts
from portal.uploads import queries, staleness
from portal.uploads.importers import IMPORTERS, SAME, Importer, Line
from rulebook.calendar import BEIJING
from rulebook.errors import Refusal
from rulebook.text import Text

# A larger file, unpacked, is not even read while its sender waits.
IMMEDIATE_BYTES = 16 * MEGABYTE
PREVIEW_LINES = 2_000
State = Upload.State


class BadRows(Refusal):
    def __init__(self, problems: list[Problem]) -> None:
        super().__init__(Text("Nothing was loaded. Correct what is listed, and send the file again."))
        self.problems = sorted(problems, key=lambda problem: problem.row or 0)


class Stale(BadRows):
    """Loading the file would overwrite, or add to, something that its preview did not show."""

    def __init__(self, lines: list[Line]) -> None:
        super().__init__([Problem(staleness.STALE), *map(staleness.problem, lines[:PREVIEW_LINES])])
        self.text = staleness.STALE


@transaction.atomic
def check(
    *,
    by: User,
    kind: str,
    content: bytes,
    name: str = "",
    day: date | None = None,
    empty_contracts: tuple[str, ...] = (),
    load: bool = False,
    again: bool = False,
) -> Upload:
    """Keep a file with a preview of what it would change, or `load` it at once. Content with no name is JSON rows.

    A long file is only queued.
    """
    importer = IMPORTERS[kind]
    require(by, importer.permission)
    upload = Upload(
        party_id=by.party_id,
        kind=kind,
        state=State.LOADING if load else State.CHECKING,
        day=day,
        name=name,
        empty_contracts=list(empty_contracts),
        preview={"rows": None, "lines": [], "skipped": []},
        user=by,
        language=get_language() or "en",
        again=again,
        loaded_by=by if load else None,
    )
    try:
        size = files.measure(kind, content)
    except files.Unreadable as unreadable:
        raise BadRows(unreadable.problems) from None
    upload.sha256 = storage.digest_of(content)
    upload.is_long = size > IMMEDIATE_BYTES and bool(importer.immediate_rows)
    if not upload.is_long:
        reading = read(upload, content)
        upload.is_long = len(reading.rows) > (importer.immediate_rows or len(reading.rows))
    if upload.is_long or (load and _is_behind_another(upload)):
        _queue(by, upload)
    else:
        process(upload, reading)
    storage.store(content)
    return upload


@transaction.atomic
def load(*, by: User, upload: Upload, again: bool = False) -> Upload:
    """Load a checked file. Everything is checked afresh, by the clock and the books of this moment."""
    require(by, IMPORTERS[upload.kind].permission, upload.party_id)
    upload.refresh_from_db(from_queryset=Upload.objects.select_for_update(no_key=True))
    if upload.state in (State.LOADING, State.LOADED):
        return upload
    if upload.state != State.READY:
        raise Refusal(Text("Only a file that has passed its checks can be loaded."))
    upload.state = State.LOADING
    upload.loaded_by = by
    upload.attempts = 0
    upload.again |= again
    _require_no_repeat(upload)
    if upload.is_long or _is_behind_another(upload):
        _let_correct_an_earlier_file(upload)
        _queue(by, upload)
    else:
        process(upload, read(upload, storage.read(upload.sha256)))
    return upload


@transaction.atomic
def check_again(*, by: User, upload: Upload) -> Upload:
    """Make a fresh preview of the same file, as a new upload, so that the old one never loads by mistake."""
    require(by, IMPORTERS[upload.kind].permission, upload.party_id)
    if upload.state not in (State.READY, State.REFUSED):
        raise Refusal(Text("Only a file that is ready to load, or was not loaded, can be checked again."))
    return check(
        by=by,
        kind=upload.kind,
        content=storage.read(upload.sha256),
        name=upload.name,
        day=upload.day,
        empty_contracts=tuple(upload.empty_contracts),
    )


def _let_correct_an_earlier_file(upload: Upload) -> None:
    """Let a short file overwrite whatever an earlier one, which is still loading, will change."""
    if upload.is_long or upload.preview.get("more") or IMPORTERS[upload.kind].acts:
        return
    ahead = Upload.objects.filter(party=upload.party_id, kind=upload.kind, state=State.LOADING)
    if "marks" in upload.preview and not ahead.filter(pk__gt=upload.pk).exists():
        if lines := staleness.overtaken(upload):
            raise Stale(lines)
        upload.preview["marks"] = None


def _is_behind_another(upload: Upload) -> bool:
    """Tell whether another file of its kind is loading, which must not overwrite this one afterwards."""
    loading = Upload.objects.filter(party=upload.party_id, kind=upload.kind, state=State.LOADING)
    return loading.exclude(pk=upload.pk).exists()


def _queue(by: User, upload: Upload) -> None:
    upload.save()
    file = upload.name or "API"
    text = (
        Text("Sent {file} to be loaded", file=file)
        if upload.loaded_by
        else Text("Sent {file} to be checked", file=file)
    )
    audit.record(by, "file_queued", upload.number, text)


@stored_contracts()
def read(upload: Upload, content: bytes, report: Report = report_nothing) -> Reading:
    if upload.name:
        return files.read_file(upload.kind, content, today=clock.today(), report=report)
    records = json.loads(content)
    if upload.empty_contracts and not records:
        return Reading()
    return files.read_records(upload.kind, records, today=clock.today(), report=report)


@transaction.atomic
@stored_contracts()
def process(upload: Upload, reading: Reading, report: Report = report_nothing) -> None:
    """Take an upload from checking to ready, or from loading to loaded.

    The exchanges' steps are kept out before the clock is read, and that one time counts for every row.
    """
    write = upload.state == State.LOADING
    by = upload.loaded_by or upload.user
    require(by, IMPORTERS[upload.kind].permission, upload.party_id)
    importer = IMPORTERS[upload.kind](by, upload, reading.rows, report)
    upload.fingerprint = importer.fingerprint()
    with transaction.atomic():
        if write or importer.acts:
            for exchange in sorted(importer.exchanges()):
                db.lock(exchange, shared=True)
            importer.lock()
        if write and not reading.errors:
            _require_no_repeat(upload)
        with clock.held():
            importer.check()
            if problems := reading.errors + importer.problems:
                earlier = upload.loaded_before()
                raise BadRows(
                    [Problem(repeat_text(earlier)), *problems] if earlier and not reading.errors else problems
                )
            warnings = queries.of_file(importer, reading)
            if write:
                if overwritten := staleness.overwritten(importer):
                    raise Stale(overwritten)
                importer.write()
                upload.loaded_at = clock.now()
        transaction.set_rollback(not write)
    unseen = write and upload.preview["rows"] is None
    upload.state = State.LOADED if write else State.READY
    upload.preview = {**_preview(importer, reading, write), "warnings": warnings}
    upload.save()
    if unseen:
        _tell_of_prices(upload, [*importer.warnings, *reading.warnings])
    names = {"rows": len(reading.rows), "file": upload.name or "API"}
    if write:
        audit.record(by, "loaded", upload.number, Text("Loaded {rows} rows from {file}", **names))
    else:
        audit.record(by, "file_checked", upload.number, Text("Checked {rows} rows from {file}", **names))


def _tell_of_prices(upload: Upload, warnings: list[Problem]) -> None:
    """Tell staff of a queried price, since a program that loads quotes at once may never read its `warnings`."""
    if queried := next((one for one in warnings if one.column == "settle"), None):
        text = Text(
            "{number} was loaded with a price to check. {query}", number=upload.number, query=queried.message
        )
        party = upload.party_id
        todos.open_all([todos.notice(party, party, "price", upload.number, text, upload.get_absolute_url())])


def repeat_text(earlier: Upload) -> Text:
    return Text(
        "The same rows were loaded at {time}, as {number}.",
        time=earlier.loaded_at and earlier.loaded_at.astimezone(BEIJING),
        number=earlier.number,
    )


def _require_no_repeat(upload: Upload) -> None:
    if IMPORTERS[upload.kind].adds_up and not upload.again and (earlier := upload.loaded_before()):
        text = Text(
            "{repeat} If they are meant to count twice, choose to load them again.",
            repeat=repeat_text(earlier),
        )
        raise Refusal(text, field="again")


def _preview(importer: Importer, reading: Reading, loaded: bool) -> dict[str, Any]:
    lines = importer.lines[:PREVIEW_LINES]
    if not loaded:
        # What was tried has been undone, so its numbers lead nowhere.
        lines = [{name: line[name] for name in line if name not in ("number", "url")} for line in lines]
    earlier = importer.upload.loaded_before()
    return {
        "rows": len(reading.rows),
        "repeats": earlier and earlier.number,
        "lines": lines,
        "more": len(importer.lines) - len(lines),
        "unchanged": all(line.get("effect") == SAME for line in importer.lines),
        "marks": None if loaded else staleness.marks(importer),
        "skipped": [problem.message.to_json() for problem in reading.skipped[:PREVIEW_LINES]],
    }
