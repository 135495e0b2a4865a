"""Long imports, in the worker. An upload's state says what is left to do, so a killed worker loses nothing."""

import logging

from django.db import transaction
from django.utils import translation

from portal import db
from portal.core import audit, market, steps, todos
from portal.faults import FileLost
from portal.files import Problem, storage
from portal.models import Upload
from portal.uploads import imports, progress, queries
from portal.uploads.importers import IMPORTERS
from rulebook.errors import Refusal
from rulebook.text import Text

logger = logging.getLogger(__name__)
State = Upload.State
# A step that lacks its input asks for its lock at every tick, so an import cannot give way for ever.
GIVES_WAY = 3
MAX_ATTEMPTS = GIVES_WAY + 3
MAX_PROBLEMS = 10_000


class _StepIsWaiting(Exception):
    pass


def run_due() -> None:
    """Run the queued imports. Only one worker does so at a time, which leaves the others to the close."""
    queued = Upload.objects.filter(state__in=Upload.QUEUED).order_by("pk")
    with db.alone("imports") as mine:
        while mine and (waiting := list(queued.defer("preview"))):
            upload = min(waiting, key=lambda one: not IMPORTERS[one.kind].feeds_close)
            try:
                with translation.override(upload.language):
                    _attempt(upload)
            except _StepIsWaiting:
                return
            finally:
                progress.clear(upload)


def _is_loading_for_a_close() -> bool:
    kinds = [kind for kind, importer in IMPORTERS.items() if importer.feeds_close]
    return Upload.objects.filter(state=State.LOADING, kind__in=kinds).exists()


steps.INPUT_COMING.append(_is_loading_for_a_close)


def _attempt(upload: Upload) -> None:
    fault = Problem(
        Text(
            "The portal could not finish this file, and loaded nothing. Send it again, or tell the exchange."
        )
    )
    if upload.attempts >= MAX_ATTEMPTS:
        _give_up(upload, State.FAILED, [fault])
        return
    upload.attempts += 1
    upload.save(update_fields=["attempts"])
    try:
        _run(upload)
    except imports.BadRows as refusal:
        _give_up(upload, State.REFUSED, refusal.problems)
    except FileLost as lost:
        _give_up(upload, State.FAILED, [Problem(lost.text)])
    except Refusal as refusal:
        _give_up(upload, State.REFUSED, [Problem(refusal.text)])
    except Exception as error:
        if isinstance(error, _StepIsWaiting) or db.is_outage(error):
            # Nothing was written, and the next tick tries again.
            raise
        logger.exception("Upload %s failed", upload.number)
        _give_up(upload, State.FAILED, [fault])


def _run(upload: Upload) -> None:
    importer = IMPORTERS[upload.kind]
    reading_share = 0.05 if importer.acts else 0.5
    gives_way = importer.acts and upload.attempts <= GIVES_WAY
    exchanges = [exchange.pk for exchange in market.exchanges()] if gives_way else []
    shown = -1

    def report(share: float) -> None:
        nonlocal shown
        if (percent := int(100 * share)) > shown:
            progress.write(upload, shown := percent)
            if any(map(db.is_awaited, exchanges)):
                raise _StepIsWaiting

    report(0)
    content = storage.read(upload.sha256)
    reading = imports.read(upload, content, lambda share: report(share * reading_share))
    with transaction.atomic():
        imports.process(upload, reading, lambda share: report(reading_share + share * (1 - reading_share)))
        names = {"file": upload.name or upload.number, "rows": upload.preview["rows"]}
        if upload.state == State.LOADED:
            _tell(upload, Text("Loaded {rows} rows from {file}", **names))
        else:
            _tell(upload, Text("{file} passed its checks. Its {rows} rows are not loaded yet.", **names))


@transaction.atomic
def _give_up(upload: Upload, state: str, problems: list[Problem]) -> None:
    if (more := len(problems) - MAX_PROBLEMS) > 0:
        problems = [*problems[:MAX_PROBLEMS], Problem(Text("And {more} more.", more=more))]
    upload.state = state
    upload.problems = [queries.stored(one) for one in problems]
    upload.save(update_fields=["state", "problems"])
    text = Text(
        "{file} was not loaded: {problem}", file=upload.name or upload.number, problem=problems[0].message
    )
    audit.record(upload.loaded_by or upload.user, f"file_{state}", upload.number, text)
    _tell(upload, text)


def _tell(upload: Upload, text: Text) -> None:
    # A notice needs an exchange, though another firm's file may concern both.
    exchange = upload.party_id if upload.user.is_exchange else market.exchanges()[0].pk
    todos.open_all(
        [todos.notice(exchange, upload.party_id, "upload", upload.number, text, upload.get_absolute_url())]
    )
