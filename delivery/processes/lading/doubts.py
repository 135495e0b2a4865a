"""The figures of a bill of lading that are refused or queried. The limits are the portal's choice, and no rule."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal

from delivery.models import Lading
from portal.core import slips
from portal.core.slips import Doubt
from rulebook import lading, weights
from rulebook.contracts import ContractRules
from rulebook.errors import Refusal
from rulebook.text import Text, trimmed
from rulebook.working import ZERO

NOTICE = "notice"
WEIGHT = "weight"
REPORT = "report"
LETTER = "letter"
# The largest ore carriers take 400,000 t.
MOST_TONNES = 500_000
USUAL_MOISTURE = (Decimal(1), Decimal(15))
# Percentage points by which the moisture may change on the voyage.
MOISTURE_DRIFT = Decimal(3)
# The points that are allowed for that in judging a weight, while there is no report.
WEIGHT_SLACK = Decimal(2)
# As a share of the price.
USUAL_PREMIUM = Decimal("0.1")


def require_possible_weight(row: Lading, rules: ContractRules, tonnes: Decimal, field: str) -> None:
    most = max(Decimal(MOST_TONNES), 2 * rules.quantity(row.lots))
    if not 1 <= tonnes <= most:
        text = Text(
            "Give the weight in tonnes, from 1 to {most}. This delivery is for {due} t.",
            most=most,
            due=rules.quantity(row.lots),
        )
        raise Refusal(text, field=field)


def of_notice(row: Lading) -> Iterator[Doubt]:
    assert row.loading_moisture is not None
    least, most = USUAL_MOISTURE
    if not least <= row.loading_moisture <= most:
        text = Text(
            "A moisture of {moisture}% is unusual. Ore usually has from {least}% to {most}%.",
            moisture=trimmed(row.loading_moisture),
            least=least,
            most=most,
        )
        yield Doubt(text, "loading_moisture")


def of_report(row: Lading) -> Iterator[Doubt]:
    """Query a moisture far from that at loading. The agency reads this, so it names no price."""
    assert row.moisture is not None and row.loading_moisture is not None
    if abs(row.moisture - row.loading_moisture) > MOISTURE_DRIFT:
        text = Text(
            "The moisture found is {moisture}%, and the seller gave {loading}% at loading.",
            moisture=trimmed(row.moisture),
            loading=trimmed(row.loading_moisture),
        )
        yield Doubt(text, "moisture")


def _beyond_tolerance(row: Lading, rules: ContractRules, dry: Decimal) -> Text:
    due, least, most = lading.bounds(rules, row.lots)
    return Text(
        "{dry} t dry is outside the {least} to {most} t allowed for {due} t.",
        dry=trimmed(dry),
        least=least,
        most=most,
        due=due,
    )


def of_weight(row: Lading, rules: ContractRules) -> Iterator[Doubt]:
    """Query a weight outside the tolerance. Until the report comes, any likely moisture is allowed for."""
    moisture, drift = (row.loading_moisture, WEIGHT_SLACK) if row.moisture is None else (row.moisture, ZERO)
    if row.wet_tonnes is None or moisture is None:
        return
    dry = weights.dry_weight(row.wet_tonnes, moisture).result
    _, least, most = lading.bounds(rules, row.lots)
    slack = row.wet_tonnes * min(drift, moisture) / 100
    if not least - slack <= dry <= most + slack:
        text = Text(
            "The wet weight is {wet} t. At {moisture}% moisture, about {expected} t was expected: {finding}",
            wet=trimmed(row.wet_tonnes),
            moisture=trimmed(moisture),
            expected=weights.wet_weight(rules.quantity(row.lots), moisture).result,
            finding=_beyond_tolerance(row, rules, dry),
        )
        yield Doubt(text, "wet_tonnes")


def of_letter(row: Lading, rules: ContractRules, today: date) -> Iterator[Doubt]:
    tonnes = row.letter_tonnes
    premium = row.letter_premium
    price = row.delivery.price
    assert tonnes is not None and premium is not None
    _, least, most = lading.bounds(rules, row.lots)
    if not least <= tonnes <= most:
        yield Doubt(_beyond_tolerance(row, rules, tonnes), "dry_tonnes")
    if row.wet_tonnes is not None and row.moisture is not None:
        weighed = weights.dry_weight(row.wet_tonnes, row.moisture).result
        if weighed != tonnes:
            text = Text(
                "The letter gives {tonnes} t dry, and the port's checks gave {weighed} t.",
                tonnes=trimmed(tonnes),
                weighed=weighed,
            )
            yield Doubt(text, "dry_tonnes")
    if row.deliverable and premium != row.quality_premium:
        text = Text(
            "The letter gives a premium of {premium} yuan a tonne, and the inspection gave {found}.",
            premium=trimmed(premium),
            found=trimmed(Decimal(row.quality_premium)),
        )
        yield Doubt(text, "quality_premium")
    elif not row.deliverable and slips.is_far(price + premium, price, USUAL_PREMIUM):
        text = Text(
            "A premium of {premium} yuan a tonne is unusual at a price of {price}. Up to {usual} either way was "
            "expected.",
            premium=trimmed(premium),
            price=trimmed(price),
            usual=trimmed(price * USUAL_PREMIUM),
        )
        yield Doubt(text, "quality_premium")
    if row.failed:
        yield Doubt(Text("{failure} The letter hands these goods over all the same.", failure=row.failure))
    if row.arrival_day and today < row.arrival_day:
        text = Text("The letter comes before the goods, which are due on {day}.", day=row.arrival_day)
        yield Doubt(text)


def review_weight(row: Lading, rules: ContractRules) -> None:
    """Flag the weight afresh after another party's step. That party did not give the weight, so it is not asked."""
    with slips.gathered():
        slips.query(row, of_weight(row, rules), topic=WEIGHT)
