"""Re-inspecting goods that were registered with a quality premium and no report."""

from collections.abc import Collection
from dataclasses import replace
from decimal import Decimal

from rulebook import grading, standards
from rulebook.contracts import ContractRules
from rulebook.indicators import Standard, Values, ladders_of
from rulebook.text import Text, trimmed
from rulebook.working import ZERO, Line, line


def premium_range(standard: Standard, codes: Collection[str]) -> tuple[Decimal, Decimal]:
    """The least and the most that these indicators can add to the price."""
    options = [
        [one.premium for one in ladder.classes]
        for ladder in ladders_of(standard)
        if ladder.codes <= set(codes)
    ]
    for one in (standard[code] for code in codes):
        edges = [edge for band in one.bands for edge in (band.start, (band.start + band.end) / 2, band.end)]
        options.append([sum((band.premium * band.times(edge) for band in one.bands), ZERO) for edge in edges])
        options.append([choice.premium for choice in one.choices])
    least = sum((min([ZERO, *premiums]) for premiums in options), ZERO)
    return least, sum((max([ZERO, *premiums]) for premiums in options), ZERO)


def is_whole(standard: Standard, codes: Collection[str]) -> bool:
    """Whether no other indicator has a bearing on the premium."""
    return premium_range(standard, codes) == premium_range(standard, standard)


def compare(rules: ContractRules, standard: Standard, registered: Decimal, again: Values) -> grading.Finding:
    """Weigh a re-inspection against the registered premium, which stands in for the first report.

    Where only some priced indicators were tested, as much of it is put down to them as they can earn (assumed).
    """
    finding = grading.compare(rules, standard, {}, again)
    if not registered or not finding.grade.deliverable:
        return finding
    test = rules.parameter("reinspection_test")
    earlier = registered
    text = Text(
        "These goods have no first report, and were registered with a premium of {premium}.",
        premium=trimmed(registered),
    )
    lines = [Line(text)]
    # A standard for goods going out can leave out premiums that they earned on the way in.
    if standards.has_stages(rules) or not is_whole(standard, again):
        least, most = premium_range(standard, again)
        earlier = min(max(registered, least), most)
        text = Text("Of that, {premium} is put down to the indicators tested.", premium=trimmed(earlier))
        lines.append(Line(text, assumed=True))
    change = finding.grade.premium - earlier
    confirmed = test.value == "standard" or not (change or finding.addition_percent)
    verdict = (
        Text("The re-inspection bears the registered quality out.")
        if confirmed
        else Text("The re-inspection does not bear the registered quality out.")
    )
    *found, graded = finding.grade.working
    graded = graded.saying(
        Text(graded.text.template, **graded.text.values | {"premium": trimmed(registered + change)})
    )
    grade = replace(finding.grade, premium=registered + change, working=(*found, graded))
    return replace(
        finding,
        confirmed=confirmed,
        grade=grade,
        premium_change=ZERO if confirmed else change,
        working=(*lines, *grade.working, line(verdict, test)),
    )
