from typing import Any

from portal.management.offline import Answer, OfflineCommand, read_json, records_table
from rulebook.matching import Snapshot, match


class Command(OfflineCommand):
    help = "Match buyers with sellers from sealed snapshots."

    def answer(self, given: str, options: dict[str, Any]) -> Answer:
        return match(Snapshot.from_json(read_json(given))).to_json()

    def for_people(self, answer: Answer) -> str:
        def listed(matches: list[Answer]) -> str:
            return records_table(
                [{**row, "reasons": " ".join(r["text"] for r in row["reasons"])} for row in matches]
            )

        summary = (
            "{pairs} pairs of buyer and seller (at least {lower_bound} needed); "
            "{place_pairs} of buyer and place (at least {place_lower_bound})"
        )
        parts = [listed(answer["matches"]), summary.format_map(answer)]
        if answer["shortfalls"]:
            parts += ["Without receipts:", listed(answer["shortfalls"])]
        return "\n".join(parts)
