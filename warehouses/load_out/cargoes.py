"""What a factory's thermal coal is worth beyond the benchmark for which its receipts were paid (ZCE 49-50)."""

from dataclasses import replace
from datetime import date
from decimal import Decimal

from rulebook import coal, grading
from rulebook.calendar import ONE_DAY
from rulebook.contracts import ContractRules
from rulebook.errors import Refusal
from rulebook.text import Text, trimmed
from rulebook.working import Line, Worked, line, to_fen
from warehouses.goods import fees
from warehouses.load_out import disputed
from warehouses.models import Fee, Inspection, LoadOut

_TOLERANCE = "coal_weight_tolerance"


def applies(rules: ContractRules) -> bool:
    return _TOLERANCE in rules.parameters


def _benchmark_price(load_out: LoadOut) -> Worked:
    """Give the last settlement price before the deregistration.

    It is kept once it has been used, so that all the sums of a load-out rest on one price.
    """
    if load_out.benchmark_price is not None:
        return Worked(trimmed(load_out.benchmark_price), load_out.benchmark_working or ())
    price = disputed.settlement_price(load_out.product, load_out.day - ONE_DAY)
    load_out.benchmark_price = price.result
    load_out.benchmark_working = price.working
    load_out.save(update_fields=["benchmark_price", "benchmark_working"])
    return price


def _price(rules: ContractRules, benchmark: Worked, values: grading.Values) -> Worked:
    """Price coal with these values. A factory declares no calorific value, so what is found counts."""
    assay = coal.Assay(*(values[code] for code in coal.Assay._fields))
    price = coal.price(rules, benchmark.result, assay, assay.calorific)
    return Worked(price.result, benchmark.working + price.working)


def _is_whole(values: grading.Values) -> bool:
    return {*coal.Assay._fields, grading.MOISTURE} <= set(values)


def _passed(report: Inspection | None) -> grading.Values:
    return report.measured if report and report.deliverable and _is_whole(report.measured) else {}


def _worth(rules: ContractRules, benchmark: Worked, values: grading.Values) -> Worked:
    """Work out what one tonne on the scales is worth. Coal with no `values` is still the benchmark."""
    if not values:
        return benchmark
    price = _price(rules, benchmark, values)
    counted = coal.less_moisture(rules, Decimal(1), values[grading.MOISTURE])
    return Worked(trimmed(price.result * counted.result), price.working + counted.working)


def _record(load_out: LoadOut, kind: str, amount: Worked, why: tuple[Line, ...], day: date) -> None:
    if amount.result:
        fees.unsaved(load_out, kind, Worked(amount.result, why + amount.working), day).save()


def record_certificate(load_out: LoadOut, rules: ContractRules, day: date) -> None:
    if not (values := _passed(load_out.certificate)):
        return
    tonnes = load_out.quantity if load_out.state == LoadOut.State.OPEN else load_out.loaded
    benchmark = _benchmark_price(load_out)
    price = _price(rules, benchmark, values)
    counted = coal.less_moisture(rules, tonnes, values[grading.MOISTURE])
    premium = fees.premium(rules, price.result - benchmark.result, tonnes)
    _record(load_out, Fee.Kind.QUALITY_PREMIUM, premium, price.working, day)
    water = fees.premium(rules, price.result, counted.result - tonnes)
    _record(load_out, Fee.Kind.OVERAGE, water, price.working + counted.working, day)


def require_tolerated(load_out: LoadOut, rules: ContractRules) -> None:
    if load_out.left > (tolerance := rules.parameter(_TOLERANCE)).value:
        text = Text(
            "At most {most} {unit} can be left behind, and {left} {unit} are left.",
            most=tolerance.value,
            left=trimmed(load_out.left),
            unit=rules.unit,
        )
        raise Refusal(text, article=tolerance.article)


def record_shortage(load_out: LoadOut, rules: ContractRules, day: date) -> None:
    """Record that the factory pays back what the owner has paid for the tonnes left behind."""
    worth = _worth(rules, _benchmark_price(load_out), _passed(load_out.certificate))
    left = Text("Left behind: {left} {unit}", left=trimmed(load_out.left), unit=rules.unit)
    why = (line(left, rules.parameter(_TOLERANCE)), *worth.working)
    _record(load_out, Fee.Kind.OVERAGE, fees.premium(rules, worth.result, -load_out.left), why, day)


def repriced(
    finding: grading.Finding,
    load_out: LoadOut,
    rules: ContractRules,
    first: Inspection | None,
    again: Inspection,
) -> grading.Finding:
    """Make the finding overturn the certificate, if the re-inspection changes what a tonne is worth."""
    values = {**(first.measured if first else {}), **again.measured}
    if not finding.grade.deliverable or not _is_whole(values):
        return finding
    benchmark = _benchmark_price(load_out)
    before = _worth(rules, benchmark, _passed(first))
    after = _worth(rules, benchmark, values)
    if not to_fen(change := after.result - before.result):
        return finding
    *found, verdict = finding.working
    verdict = verdict.saying(Text("The re-inspection does not bear the first report out."))
    return replace(finding, confirmed=False, premium_change=change, working=(*found, *after.working, verdict))
