"""What an FOT handover comes to: the payment, any default, and the words for both."""

from decimal import Decimal

from delivery.core.settlement import Outcome
from delivery.models import Default, Handover
from rulebook import fot, payments
from rulebook.charges import Breach
from rulebook.contracts import ContractRules
from rulebook.text import Text
from rulebook.working import Line, Worked

Fault = Handover.Fault


def at_stake(row: Handover, rules: ContractRules) -> Decimal:
    """What a default on the whole handover costs."""
    return payments.share_of_value(rules, "fot_damages_share", row.delivery.price, row.lots).result


def payment(row: Handover, rules: ContractRules) -> Worked:
    delivery = row.delivery
    if row.agreed:
        return payments.payment(rules, delivery.price, delivery.premium, row.lots)
    return fot.payment(
        rules,
        row.lots,
        row.handed_over,
        price=delivery.price,
        premium=delivery.premium,
        quality_premium=row.quality_premium,
        deduction_percent=row.deduction_percent,
    )


def breach(row: Handover, rules: ContractRules) -> Breach | None:
    """Find the default. Failed goods are the seller's, and so is a shortfall that only a re-weighing found."""
    fault = (row.at_fault if row.deliverable else "") or Fault.SELLER
    short = fot.shortfall(rules, row.lots, row.handed_over, row.delivery.price, both=fault == Fault.BOTH)
    if row.agreed or not short or fault == Fault.NOBODY:
        return None
    cause = Default.Cause.NOT_LOADED if row.deliverable else Default.Cause.QUALITY
    return Breach(cause, fault != Fault.SELLER, fault != Fault.BUYER, *short)


def working(row: Handover, rules: ContractRules) -> tuple[Line, ...]:
    default = breach(row, rules)
    return payment(row, rules).working + (default.charge.working if default else ())


def verdict(row: Handover, rules: ContractRules) -> Text:
    """What the confirmation comes to, in yuan."""
    if row.deliverable:
        paid = Text(
            "The payment is {amount} yuan, for {weight}.",
            amount=payment(row, rules).result,
            weight=row.with_unit(row.weighed),
        )
    else:
        paid = Text("The goods failed their inspection, so the seller is paid nothing.")
    if not (default := breach(row, rules)):
        return paid
    known = {"paid": paid, "amount": default.charge.result}
    if default.buyer_at_fault and default.seller_at_fault:
        return Text("{paid} Both sides are in default, and each pays the exchange {amount} yuan.", **known)
    if default.buyer_at_fault:
        return Text("{paid} The buyer is in default, and pays the seller {amount} yuan.", **known)
    return Text("{paid} The seller is in default, and pays the buyer {amount} yuan.", **known)


def outcome(row: Handover, rules: ContractRules) -> Outcome | None:
    if row.state == Handover.State.AGREED:
        return Outcome(row.delivery, payment(row, rules), in_full=True)
    if row.state != Handover.State.SIGNED:
        return None
    weight = fot.paid_weight(rules, row.lots, row.handed_over, row.deduction_percent)
    return Outcome(row.delivery, payment(row, rules), breach(row, rules), quantity=weight.result)
