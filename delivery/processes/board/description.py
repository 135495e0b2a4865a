"""What a seller says of its goods beside their indicators (ZCE 72). The thresholds are the portal's choice."""

import re
import unicodedata
from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from decimal import Decimal
from typing import Any

from portal.core.slips import Doubt
from rulebook import coal, grading
from rulebook.contracts import ContractRules
from rulebook.errors import Refusal
from rulebook.text import Text

LABELS = {
    "grade": Text("Grade"),
    "crop_year": Text("Crop year"),
    "storage": Text("Stored at"),
    "origin": Text("Place of production"),
    "port_company": Text("Company at the port"),
    "gross_calorific": Text("Gross calorific value, dry (kcal/kg)"),
    "dry_volatile": Text("Volatile matter, dry (%)"),
    "ash_fusibility": Text("Ash fusibility (°C)"),
    "coal_class": Text("Class of coal, and of any that is mixed in"),
    "manufacturer": Text("Manufacturer"),
    "contact": Text("Contact"),
}
OLDEST_CROP_YEARS = 4
_POSSIBLE = {"gross_calorific": coal.MOST_CALORIFIC, "dry_volatile": 100}
USUAL = {"gross_calorific": (4000, 8500), "dry_volatile": (10, 50), "ash_fusibility": (900, 1700)}
# The ways in which each grade is written, from the first. A word for the best or the benchmark counts as that.
_GRADES = (
    r"一|优等|特级|特等|基准|\b(i|one|first|extra|premium|benchmark)\b",
    r"二|\b(ii|two|second)\b",
    r"三|\b(iii|three|third)\b",
    r"四|\b(iv|four|fourth)\b",
    r"五|\b(v|five|fifth)\b",
)


def _grade(words: str) -> int | None:
    plain = unicodedata.normalize("NFKC", words).casefold()
    for number, spellings in enumerate(_GRADES, 1):
        if re.search(rf"(?<!\d){number}(?!\d)|{spellings}", plain, re.ASCII):
            return number
    return None


def _require_possible(said: Mapping[str, str], standard: grading.Standard, today: date) -> None:
    grades = standard.get("grade")
    if (
        "grade" in said
        and grades
        and grades.choices
        and not grades.allows(Decimal(_grade(said["grade"]) or 0))
    ):
        text = Text(
            "“{grade}” is not a grade that can be delivered. Give one of: {known}.",
            grade=said["grade"],
            known=grades.limits,
        )
        raise Refusal(text, article=grades.article, field="grade")
    if int(said.get("crop_year", 0)) > today.year:
        raise Refusal(Text("The crop of {year} is not grown yet.", year=said["crop_year"]), field="crop_year")
    for name, most in _POSSIBLE.items():
        if name in said and not 0 < Decimal(said[name]) <= most:
            text = Text("{name} must be above zero, and at most {most}.", name=LABELS[name], most=most)
            raise Refusal(text, field=name)


def read(
    rules: ContractRules, standard: grading.Standard, given: Mapping[str, Any], today: date, *, has_file: bool
) -> dict[str, str]:
    asked = rules.parameter("board_description")
    wanted: Sequence[str] = asked.value
    if "file" in wanted and not has_file:
        raise Refusal(Text("Attach the inspection report of the goods."), article=asked.article, field="file")
    for name, label in LABELS.items():
        if name in wanted and given.get(name) in (None, ""):
            raise Refusal(Text("{field} is missing.", field=label), article=asked.article, field=name)
        if name not in wanted and given.get(name) not in (None, ""):
            raise Refusal(Text("{field} is not asked for this product.", field=label), field=name)
    said = {name: str(given[name]) for name in wanted if name in LABELS}
    _require_possible(said, standard, today)
    return said


def doubts(said: Mapping[str, str], today: date) -> Iterator[Doubt]:
    if "grade" in said and not _grade(said["grade"]):
        text = Text("“{grade}” does not read as a grade, such as 1 or 2.", grade=said["grade"])
        yield Doubt(text, "grade")
    if (age := today.year - int(said.get("crop_year", today.year))) > OLDEST_CROP_YEARS:
        text = Text(
            "The crop of {year} is {age} years old, and one older than {most} years is rare.",
            year=said["crop_year"],
            age=age,
            most=OLDEST_CROP_YEARS,
        )
        yield Doubt(text, "crop_year")
    for name, (low, high) in USUAL.items():
        if name in said and not low <= Decimal(said[name]) <= high:
            text = Text(
                "{name} is {value}, far from what is expected: {limits}.",
                name=LABELS[name],
                value=Decimal(said[name]),
                limits=Text("{low} to {high}", low=low, high=high),
            )
            yield Doubt(text, name)
