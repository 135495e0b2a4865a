from dataclasses import asdict
from datetime import date
from typing import Any

from django.core.management.base import CommandParser

from portal.core import clock
from portal.files.cells import read_date
from portal.management.offline import Answer, OfflineCommand, table
from rulebook.contracts import parse_contract, rules_for
from rulebook.spellings import usual_spelling


class Command(OfflineCommand):
    help = "Print each contract's timetable."
    input_name = "CODE"

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument(
            "--today", metavar="DATE", help="the day from which `next` and a three-digit code are counted"
        )
        parser.add_argument("--edition", default="", help="an edition other than the exchange's latest")
        super().add_arguments(parser)

    def answer(self, given: str, options: dict[str, Any]) -> Answer:
        today = read_date(options["today"]) if options["today"] else clock.real_now().date()
        rules = rules_for(str(parse_contract(usual_spelling(given), today)), options["edition"])
        dates = asdict(rules.timetable)
        upcoming = next((name for name, day in dates.items() if isinstance(day, date) and day >= today), None)
        return {
            "contract": str(rules.code),
            "product": rules.code.product.name_en,
            "edition": rules.edition.name,
            **dates,
            "next": upcoming,
        }

    def for_people(self, answer: Answer) -> str:
        return table((name.replace("_", " "), value) for name, value in answer.items())
