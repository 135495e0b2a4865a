"""Which figures of a report are queried. The thresholds are the portal's choice, and no rule."""

from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal
from typing import NamedTuple

from portal.core.slips import Doubt
from rulebook import grading, likelihood, weights
from rulebook.contracts import ContractRules
from rulebook.text import Text, trimmed
from warehouses.models import Inspection, LoadIn

# An inspection's fee above both of these, in yuan and in yuan for each unit.
DEAREST_INSPECTION = Decimal(20_000)
DEAREST_FOR_EACH_UNIT = Decimal(10)


class OnCase(NamedTuple):
    """Stands for a report in `slips.query`, so that its flags also show on the case whose parties rely on it."""

    number: str
    timeline: str


def about_report(
    job: Inspection,
    rules: ContractRules,
    standard: grading.Standard,
    readings: Mapping[str, Sequence[Decimal]],
) -> Iterator[Doubt]:
    """Query what is unlikely in any report. The case that takes the report may query more."""
    dry_basis = weights.counts_moisture(rules)
    for code, found in readings.items():
        texts = (likelihood.doubt_about(standard[code], one, dry_basis=dry_basis) for one in found)
        if text := next(filter(None, texts), None):
            yield Doubt(text, code)
    if job.fee > (most := max(DEAREST_INSPECTION, DEAREST_FOR_EACH_UNIT * job.quantity)):
        text = Text(
            "The fee is {fee} yuan, but such an inspection seldom costs over {most} yuan.",
            fee=job.fee,
            most=trimmed(most),
        )
        yield Doubt(text, "fee")
    if job.purpose == Inspection.Purpose.LOAD_IN:
        # The goods may be there with their weight slips still to be entered, so this is not refused.
        for load_in in LoadIn.objects.numbered(job.subject).filter(weighed=0):
            yield Doubt(
                Text(
                    "Report {number} is filed before any goods were weighed in. They were expected on {day}.",
                    number=job.number,
                    day=load_in.arrival_day,
                )
            )
