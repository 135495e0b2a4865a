"""Which goods of a load-out a dispute concerns, and what they are worth."""

from datetime import date
from decimal import Decimal

from portal.core import market
from rulebook.contracts import ContractRules
from rulebook.errors import MissingInput
from rulebook.text import Text, trimmed
from rulebook.working import ZERO, Line, Worked
from warehouses.load_out import consignments
from warehouses.models import Fee, Inspection, LoadOut, Pickup, Receipt


def receipts_under(load_out: LoadOut, report: Inspection | None) -> list[Receipt]:
    """List the receipts that a report covers, or those with no report. A factory's certificate covers them all."""
    receipts = list(consignments.receipts_of(load_out))
    if report and report.pk == load_out.certificate_id:
        return receipts
    return [one for one in receipts if one.registration.report == report]


def quantity_under(load_out: LoadOut, report: Inspection | None, rules: ContractRules) -> Decimal:
    """Give the quantity that a report covers: with its overage, and without any weight added for quality."""
    receipts = receipts_under(load_out, report)
    whole = load_out.quantity - load_out.addition
    if sum(one.lots for one in receipts) >= load_out.lots:
        return whole
    overage = sum((one.registration.overage * one.lots / one.registration.lots for one in receipts), ZERO)
    return min(round(rules.quantity(sum(one.lots for one in receipts)) + overage, 3), whole)


def registered_premium(load_out: LoadOut) -> Decimal:
    """Give the quality premium of the goods with no report: the mean by lots, where their receipts differ."""
    receipts = receipts_under(load_out, None)
    total = sum((one.registration.quality_premium * one.lots for one in receipts), ZERO)
    return trimmed(round(total / (sum(one.lots for one in receipts) or 1), 10))


def settlement_price(product: str, day: date) -> Worked:
    """Give the last settlement price of the nearest month. Receipts keep no price, so it stands in for one."""
    quote = market.nearest_quote(product, day)
    price = trimmed(quote.settle)
    text = Text(
        "{contract} settled at {price} on {day}", contract=quote.contract_id, price=price, day=quote.day
    )
    return Worked(price, (Line(text, assumed=True),))


def latest_price(product: str, day: date) -> Worked | None:
    try:
        return settlement_price(product, day)
    except MissingInput:
        return None


def owed_for_excess(pickup: Pickup) -> Decimal:
    """Add up the owner's charges for goods that a moisture test found beyond the due. Each cites the test."""
    if not (tests := {one.number for one in pickup.disputes.all()}):
        return Decimal(0)
    charges = Fee.objects.filter(subject=pickup.timeline, kind=Fee.Kind.OVERAGE)
    return sum(
        (one.amount for one in charges if one.working[0].text.values.get("number") in tests), Decimal(0)
    )
