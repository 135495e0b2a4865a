from typing import Any

from portal.core import clock
from portal.management.offline import Answer, OfflineCommand, read_json, table
from rulebook import calculators


class Command(OfflineCommand):
    help = f"Work out a figure and show how. Calculators: {', '.join(calculators.CALCULATORS)}."

    def answer(self, given: str, options: dict[str, Any]) -> Answer:
        rules = calculators.PublishedRules(clock.real_now().date())
        return calculators.shown(calculators.calculate(read_json(given), rules))

    def for_people(self, answer: Answer) -> str:
        rows = [
            (line["text"], line["article"], "assumed" if line["assumed"] else "")
            for line in answer["working"]
        ]
        return f"{table(rows)}\nResult: {answer['result']}"
