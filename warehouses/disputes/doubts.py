"""The figures of a dispute that could be right but are unlikely. The thresholds are the portal's choice."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal

from portal.core import slips
from portal.core.slips import Doubt
from rulebook import factories, grading, opening_stock
from rulebook.contracts import ContractRules
from rulebook.text import Text, trimmed
from rulebook.working import to_fen
from warehouses.inspection.doubts import OnCase
from warehouses.load_out import consignments, disputed
from warehouses.models import Dispute, Inspection, LoadOut, Truck

MOISTURE_POINTS = 5
# A result that is so many times the first, or as many times less, looks like a misplaced decimal point.
RESULT_FACTOR = 5
REWEIGHING_SPREAD = Decimal("0.1")


def query_report(dispute: Dispute, report: Inspection, standard: grading.Standard) -> None:
    case = dispute.pickup.number if dispute.pickup else dispute.subject
    slips.query(OnCase(report.number, case), _of_report(dispute, report, standard), topic="dispute")
    if report.purpose == Inspection.Purpose.WEIGHT:
        slips.query(OnCase(report.number, dispute.subject), _of_reweighing(report), topic="reweighing")


def _of_reweighing(report: Inspection) -> Iterator[Doubt]:
    if slips.is_far(again := report.measured[grading.WEIGHT], report.quantity, REWEIGHING_SPREAD):
        text = Text(
            "The re-weighing {number} found {again}, where the site weighed {first}. It decides what is paid.",
            number=report.number,
            again=report.with_unit(again),
            first=report.with_unit(report.quantity),
        )
        yield Doubt(text, grading.WEIGHT)


def _beside_first(indicator: grading.Indicator, again: Decimal, first: Decimal) -> Text:
    name = indicator.label
    return Text(
        "{name} is now {again}, and the first report gave {first}.", name=name, again=again, first=first
    )


def _of_report(dispute: Dispute, report: Inspection, standard: grading.Standard) -> Iterator[Doubt]:
    found = report.measured
    if dispute.pickup:
        trucks = dispute.pickup.trucks.filter(state=Truck.State.RECORDED)
        earlier = [truck.moisture for truck in trucks if truck.moisture is not None]
        again = found[grading.MOISTURE]
        if earlier and abs(again - (mean := sum(earlier) / Decimal(len(earlier)))) > MOISTURE_POINTS:
            first = trimmed(round(mean, 2))
            text = Text(
                "The test gives {again}% moisture, and the warehouse measured {first}%. It decides the weight.",
                again=again,
                first=first,
            )
            if dispute.state == Dispute.State.CLOSED:
                # The report is being amended, and the trucks have its earlier figure.
                text = _beside_first(standard[grading.MOISTURE], again, first)
            yield Doubt(text, grading.MOISTURE)
    elif dispute.kind == Dispute.Kind.QUALITY:
        before = dispute.first_report.measured if dispute.first_report else {}
        for code in found.keys() & before.keys():
            low, high = sorted((found[code], before[code]))
            if not standard[code].choices and low > 0 and high >= low * RESULT_FACTOR:
                yield Doubt(_beside_first(standard[code], found[code], before[code]), code)


def of_reinspection(
    dispute: Dispute, load_out: LoadOut, asked: Decimal, standard: grading.Standard
) -> Iterator[Doubt]:
    if asked > dispute.quantity:
        text = Text(
            "You gave {asked}, but the goods that you dispute are {covered} of this load-out. Only those count.",
            asked=dispute.with_unit(asked),
            covered=dispute.with_unit(dispute.quantity),
        )
        yield Doubt(text, "quantity")
    if dispute.first_report or not (premium := disputed.registered_premium(load_out)):
        return
    if not opening_stock.is_whole(standard, dispute.indicators):
        text = Text(
            "These goods have a premium of {premium} and no first report, and you left out indicators that "
            "bear on it. Name them all, or the finding must assume which of them earned it.",
            premium=premium,
        )
        yield Doubt(text, "indicators")


def of_claim(dispute: Dispute, load_out: LoadOut, rules: ContractRules, today: date) -> Iterator[Doubt]:
    assert load_out.daily_speed
    consignment = consignments.consignment(load_out, rules)
    if not factories.factory_shortfall(consignment, load_out.daily_speed, dispute.claimed_days, today)[0]:
        text = Text(
            "The trucks recorded show no shortfall on those days. The factory had to start by {day}, "
            "and to load {speed} a day.",
            day=consignment.last_day_to_start,
            speed=load_out.with_unit(load_out.daily_speed),
        )
        yield Doubt(text, "first_day")


def of_price(price: Decimal, expected: Decimal | None) -> Iterator[Doubt]:
    if expected and slips.is_far(price, expected):
        text = Text(
            "A price of {price} is far from the {expected} that the portal's quotes give.",
            price=trimmed(price),
            expected=trimmed(expected),
        )
        yield Doubt(text, "price")


def of_award(dispute: Dispute, amount: Decimal, rules: ContractRules, today: date) -> Iterator[Doubt]:
    price = disputed.latest_price(dispute.product, today)
    if price and amount > (worth := to_fen(rules.per_unit(price.result) * dispute.quantity)):
        text = Text(
            "{amount} yuan is more than the {quantity} in dispute are worth, which is about {worth} yuan.",
            amount=amount,
            quantity=dispute.with_unit(dispute.quantity),
            worth=worth,
        )
        yield Doubt(text, "amount")
