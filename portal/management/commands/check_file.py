from datetime import date
from typing import Any

from django.core.management.base import CommandParser

from portal import files
from portal.api.errors import problem_shown
from portal.core import clock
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
            options["kind"], read_bytes(given), today=options["today"] or clock.real_now().date()
        )
        if reading.errors:
            return {"errors": [problem_shown(problem) for problem in reading.errors]}
        return {
            "rows": [row.values for row in reading.rows],
            "skipped": [problem_shown(problem) for problem in reading.skipped],
            "warnings": [problem_shown(problem) for problem in reading.warnings],
            "ignored_columns": reading.ignored_columns,
            "hidden_rows": reading.hidden_rows,
        }

    def for_people(self, answer: Answer) -> str:
        parts = [records_table(answer["rows"]), f"{len(answer['rows'])} rows"]
        for title, name in (("Skipped", "skipped"), ("Warnings", "warnings")):
            parts += [f"{title}:", records_table(answer[name])] if answer[name] else []
        for title, name in (("Columns not read", "ignored_columns"), ("Hidden rows, read", "hidden_rows")):
            parts += [f"{title}: {', '.join(map(str, answer[name]))}"] if answer[name] else []
        return "\n".join(parts)
