import logging
import tempfile
from contextlib import ExitStack
from pathlib import Path
from typing import Any

from django.core.management.base import CommandParser

from portal.management.offline import Answer, OfflineCommand, records_table
from rehearsal.scenario import read_scenario
from rulebook.errors import Refusal
from rulebook.text import Text


class Command(OfflineCommand):
    help = "Play a scenario in a throwaway database, and print its transfers and documents."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument(
            "--documents", metavar="FOLDER", help="where to keep the PDFs (default: a new temporary folder)"
        )
        super().add_arguments(parser)

    def handle(self, *args: Any, **options: Any) -> None:
        self._started = False
        with ExitStack() as self._server:
            if not options["traceback"]:
                # A step or a call that fails is reported in the answer. Its log would add a traceback.
                logging.disable(logging.ERROR)
                self._server.callback(logging.disable, logging.NOTSET)
            super().handle(*args, **options)

    def answer(self, given: str, options: dict[str, Any]) -> Answer:
        try:
            return self._play(Path(given), options["documents"])
        except (Refusal, OSError):
            raise
        except Exception as error:
            if options["traceback"]:
                raise
            raise Refusal(
                Text(
                    "{where} could not be played: {cause}",
                    where=getattr(error, "__notes__", [given])[-1],
                    cause=f"{type(error).__name__}: {error}"[:500],
                )
            ) from None

    def _play(self, path: Path, documents: str | None) -> Answer:
        # A file that cannot be read is refused before a database is started, or the player is imported, for it.
        read_scenario(path)
        from rehearsal import outcome
        from rehearsal.player import play
        from rehearsal.throwaway import empty_database, throwaway_server

        if not self._started:
            self._server.enter_context(throwaway_server())
            self._started = True
        with empty_database():
            play(path)
            folder = (
                Path(documents, path.stem) if documents else Path(tempfile.mkdtemp(prefix=f"{path.stem}-"))
            )
            return outcome.report(folder)

    def for_people(self, answer: Answer) -> str:
        tables = [records_table(answer[name]) for name in ("transfers", "documents")]
        return "\n\n".join([*tables, f"Audit: {answer['audit']}"])
