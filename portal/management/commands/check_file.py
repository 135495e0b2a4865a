from datetime import date
from typing import Any

from django.core.management.base import CommandParser

from portal import clock, files
from portal.api.errors import problem_shown
from portal.management.offline import Answer, OfflineCommand, read_bytes, records_table
from rulebook.errors import Refusal
from rulebook.text import Text


class Command(OfflineCommand):
    help = "Read files as the upload page would, and store nothing."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("kind", metavar="KIND", help=", ".join(files.KINDS))
        parser.add_argument("--today", type=date.fromisoformat, help="the day that dates a code like TA501")
        super().add_arguments(parser)

    def answer(self, given: str, options: dict[str, Any]) -> Answer:
        if options["kind"] not in files.KINDS:
            raise Refusal(
                Text(
                    "There is no kind of file “{kind}”. Use one of: {known}.",
                    kind=options["kind"],
                    known=", ".join(files.KINDS),
                )
            )
        reading = files.read_file(
            options["kind"], read_bytes(given), today=options["today"] or clock.real_today()
        )
        if reading.errors:
            return {"errors": [problem_shown(problem) for problem in reading.errors]}
        return {
            "rows": [row.values for row in reading.rows],
            "skipped": [problem_shown(problem) for problem in reading.skipped],
        }

    def for_people(self, answer: Answer) -> str:
        skipped = f"\nSkipped:\n{records_table(answer['skipped'])}" if answer["skipped"] else ""
        return f"{records_table(answer['rows'])}\n{len(answer['rows'])} rows{skipped}"
