"""From what the scales show to the weight that counts."""

from decimal import ROUND_HALF_UP, Decimal

from rulebook.contracts import ContractRules
from rulebook.errors import Refusal
from rulebook.text import Text, percent, trimmed
from rulebook.working import Line, Worked, line

KILOGRAM = Decimal("0.001")
TONNE = Decimal(1)


def _rounded(tonnes: Decimal, step: Decimal) -> Decimal:
    return trimmed(tonnes.quantize(step, ROUND_HALF_UP))


def require_moisture(moisture: Decimal) -> None:
    if not 0 <= moisture < 100:
        raise Refusal(Text("Moisture is a percentage from 0 to below 100, like 8."), field="moisture")


def dry_weight(wet_tonnes: Decimal, moisture: Decimal) -> Worked:
    require_moisture(moisture)
    dry = _rounded(wet_tonnes * (100 - moisture) / 100, TONNE)
    text = Text(
        "Dry weight: {wet} × (1 − {moisture}%) = {dry}, to the whole tonne",
        wet=trimmed(wet_tonnes),
        moisture=trimmed(moisture),
        dry=dry,
    )
    return Worked.of(dry, text, article="Iron Ore 33")


def wet_weight(dry_tonnes: Decimal, moisture: Decimal) -> Worked:
    require_moisture(moisture)
    wet = _rounded(dry_tonnes * 100 / (100 - moisture), TONNE)
    text = Text(
        "Wet weight: {dry} ÷ (1 − {moisture}%) = {wet}, to the whole tonne",
        dry=trimmed(dry_tonnes),
        moisture=trimmed(moisture),
        wet=wet,
    )
    return Worked.of(wet, text, article="Iron Ore 43")


def counts_moisture(rules: ContractRules) -> bool:
    return "moisture_basis" in rules.parameters


def counted_weight(
    rules: ContractRules,
    weighed: Decimal,
    *,
    moisture: Decimal | None,
    in_sacks: bool = False,
    deduction_percent: Decimal = Decimal(0),
    step: Decimal = KILOGRAM,
) -> Worked:
    """Take off the sacks, then the water above the product's basis, then what the grading deducts."""
    weight = weighed
    lines = [line(Text("Weighed: {quantity} {unit}", quantity=trimmed(weighed), unit=rules.unit))]
    if in_sacks:
        sacks = rules.parameter("sacks_per_tonne")
        kilograms = rules.parameter("sack_kilograms")
        weight /= 1 + sacks.value * kilograms.value / 1000
        text = Text(
            "Less {sacks} sacks of {kilograms} kg for each tonne: {weight}",
            sacks=sacks.value,
            kilograms=kilograms.value,
            weight=_rounded(weight, KILOGRAM),
        )
        lines.append(line(text, sacks, kilograms))
    if counts_moisture(rules):
        if moisture is None:
            text = Text("{product} is counted by its moisture. Give it.", product=rules.code.product.name)
            raise Refusal(text, article=rules.parameter("moisture_basis").article, field="moisture")
        require_moisture(moisture)
        basis = rules.parameter("moisture_basis")
        weight = weight * (100 - max(moisture, basis.value)) / (100 - basis.value)
        text = Text(
            "At {moisture}% moisture, on a basis of {basis}%: {weight}",
            moisture=trimmed(moisture),
            basis=basis.value,
            weight=_rounded(weight, step),
        )
        lines.append(line(text, basis))
    if deduction_percent:
        weight = weight * (100 - deduction_percent) / 100
        text = Text(
            "Less {share}%, for quality: {weight}",
            share=trimmed(deduction_percent),
            weight=_rounded(weight, step),
        )
        lines.append(line(text))
    return Worked(_rounded(weight, step), tuple(lines))


def lots_in(rules: ContractRules, quantity: Decimal) -> Worked:
    """The lots, in whole delivery units, for which so much can be registered."""
    unit = rules.parameter("delivery_unit_lots")
    tolerance = rules.parameters.get("load_in_tolerance")
    lots = (quantity + (tolerance.value if tolerance else 0)) // rules.quantity(unit.value) * unit.value
    text = Text(
        "In whole units of {size} {unit}: {lots} lots",
        size=rules.quantity(unit.value),
        unit=rules.unit,
        lots=int(lots),
    )
    return Worked.of(lots, text, *filter(None, (tolerance, unit)))


def compare(rules: ContractRules, first: Decimal, again: Decimal) -> tuple[bool, Line]:
    """Whether a re-weighing differs enough to replace the first weight."""
    margin = rules.parameter("fot_weighing_margin")
    figures = {"again": trimmed(again), "first": trimmed(first), "margin": percent(margin.value)}
    if abs(again - first) > first * margin.value:
        return True, line(
            Text("{again} is more than {margin} from {first}, and replaces it", **figures), margin
        )
    return False, line(Text("{again} is within {margin} of {first}, which stands", **figures), margin)


def is_tolerated(rules: ContractRules, difference: Decimal, quantity: Decimal) -> bool:
    """Whether an overage or a shortage is small enough to be paid for at the announced price (ZCE 71)."""
    return bool(abs(difference) <= quantity * rules.value("receipt_weight_tolerance"))


def lots_and_overage(rules: ContractRules, quantity: Decimal, most_lots: int) -> tuple[Worked, Decimal]:
    """The nearest whole units and what the goods weigh beyond them, or else the units that the goods fill."""
    units = (quantity / rules.quantity(rules.unit_lots)).to_integral_value(ROUND_HALF_UP)
    lots = min(int(units) * rules.unit_lots, most_lots)
    overage = quantity - rules.quantity(lots)
    if not overage or not is_tolerated(rules, overage, rules.quantity(lots)):
        return lots_in(rules, quantity), Decimal(0)
    tolerance = rules.parameter("receipt_weight_tolerance")
    text = Text(
        "{lots} lots, with a difference of {overage} {unit}, which is within {tolerance} and is paid for",
        lots=lots,
        overage=trimmed(overage),
        unit=rules.unit,
        tolerance=percent(tolerance.value),
    )
    return Worked.of(Decimal(lots), text, rules.parameter("premiums_at_registration"), tolerance), overage


def addition(rules: ContractRules, quantity: Decimal, share_percent: Decimal, report: str) -> Worked:
    """What must be weighed out on top, for the quality that a report found."""
    added = _rounded(quantity * share_percent / 100, KILOGRAM)
    text = Text(
        "Added for quality, by report {report}: {quantity} × {share}% = {added} {unit}",
        report=report,
        quantity=trimmed(quantity),
        share=trimmed(share_percent),
        added=added,
        unit=rules.unit,
    )
    return Worked.of(added, text, rules.parameter("standard"))
