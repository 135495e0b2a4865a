"""What one close does to one billing. Nothing is saved here, so a close can also be worked out ahead."""

from datetime import date

from invoicing.invoices.billing_todos import lacks_details, last_free_day, terms_of, withholds
from invoicing.ledger.journal import Journal, Purse
from invoicing.models import Billing, Kind, Pot
from rulebook import charges
from rulebook.calendar import ONE_DAY
from rulebook.contracts import ContractRules
from rulebook.text import Text
from rulebook.working import ZERO, Line, Worked

Leg = Billing.Leg


def _late_until(billing: Billing, day: date) -> date:
    """Give the last day to charge. Charges stop once the invoices, rejected ones apart, cover the payment."""
    return day if billing.uninvoiced else min(max(one.passed_on for one in billing.standing_invoices), day)


def _is_confirmed(billing: Billing, day: date) -> bool:
    confirmed = [one for one in billing.standing_invoices if one.confirmed_for and one.confirmed_for <= day]
    return sum(one.amount for one in confirmed) == billing.amount


def _charge_late_fee(billing: Billing, fee: Worked, journal: Journal, source: Purse, target: Purse) -> None:
    more = fee.result - billing.late_fee
    working = fee.working
    if billing.late_fee:
        working += (Line(Text("Already charged: {amount}", amount=billing.late_fee)),)
    if more >= 0:
        journal.charge(Kind.LATE_FEE, source, target, Worked(more, working), billing.pk)
    else:
        refund = max(billing.late_fee_paid - fee.result, ZERO)
        journal.move(Kind.LATE_FEE_REFUND, target, source, Worked(refund, working), billing.pk)
    billing.late_fee = fee.result


def _release(billing: Billing, rules: ContractRules, journal: Journal, state: str, cause: Text) -> Text:
    """End the billing and pay out any retention. Version 0.1.0 kept none from ZCE's bonded sellers."""
    retention = Purse.of(billing.seller_id, Pot.RETENTION, billing.pk)
    billing.state = state
    left = journal.held[retention]
    journal.give_back(
        Kind.RETENTION_RELEASE,
        retention,
        Line(Text("What is left of the retention goes to the seller."), rules.article("Clearing 64")),
    )
    if not left:
        return cause
    return Text("{cause} The seller got the {amount} yuan left of the retention.", cause=cause, amount=left)


def _settle_from_retention(billing: Billing, rules: ContractRules, journal: Journal) -> Text | None:
    retention = Purse.of(billing.seller_id, Pot.RETENTION, billing.pk)
    buyer = Purse.of(billing.buyer_id)
    terms = terms_of(billing, rules)
    due = last_free_day(billing, rules)
    confirmed = _is_confirmed(billing, journal.day)
    if lacks_details(billing, rules) and journal.day >= due and not confirmed:
        cause = Text("The buyer gave no invoice details by {day}.", day=due)
        return _release(billing, rules, journal, Billing.State.SETTLED, cause)
    owed = charges.invoice_charges(terms, billing.amount, due, _late_until(billing, journal.day))
    fee = owed.late_fee
    last_day = due + charges.invoice_limit(terms).value * ONE_DAY
    if owed.vat and billing.vat_waived:
        fee = charges.invoice_charges(terms, billing.amount, due, last_day).late_fee
    # Where a penalty can still replace the fee, the fee waits for the end.
    if confirmed or owed.vat or not rules.has_rule("refused_invoice_days"):
        _charge_late_fee(billing, fee, journal, retention, buyer)
    if owed.vat:
        if not billing.vat_waived:
            journal.charge(Kind.VAT_COMPENSATION, retention, buyer, owed.vat, billing.pk)
        cause = Text(
            "No invoice covered the payment by {day}, so it counts as never given and costs the seller "
            "{amount} yuan.",
            day=last_day,
            amount=fee.result + (ZERO if billing.vat_waived else owed.vat.result),
        )
        return _release(billing, rules, journal, Billing.State.FORFEITED, cause)
    if not confirmed:
        return None
    cause = (
        Text("The buyer has the seller's invoice.")
        if billing.leg == Leg.DIRECT
        else Text("The exchange has the seller's invoice.")
    )
    return _release(billing, rules, journal, Billing.State.SETTLED, cause)


def _settle_by_withholding(billing: Billing, rules: ContractRules, journal: Journal) -> Text | None:
    """Charge a bonded seller that was paid in full, by withholding from its funds (Iron Ore 25 and 65)."""
    held = Purse.of(billing.seller_id, Pot.RETENTION, billing.pk)
    exchange = journal.exchanges(Pot.FINES)
    until = _late_until(billing, journal.day)
    owed = charges.bonded_invoice_charges(
        rules.parameters, rules.calendar, billing.amount, billing.due_day, until, billing.excused_days
    )
    grace = last_free_day(billing, rules)
    if not billing.withheld and (owed.withheld or (journal.day == grace and billing.uninvoiced)):
        withheld = charges.withholding(rules.parameters, billing.amount, grace)
        billing.withheld = withheld.result
        journal.move(Kind.WITHHOLDING, held.owners_funds, held, withheld, billing.pk)
    _charge_late_fee(billing, owed.late_fee, journal, held, exchange)
    if owed.forfeited:
        billing.state = Billing.State.FORFEITED
        journal.move(
            Kind.FORFEIT, held, exchange, Worked(journal.held[held], owed.forfeited.working), billing.pk
        )
        return Text(
            "The invoice counts as never given, and the {amount} yuan withheld are lost.",
            amount=billing.withheld,
        )
    if not _is_confirmed(billing, journal.day):
        return None
    billing.state = Billing.State.SETTLED
    event = Text("The exchange has the seller's invoice.")
    if billing.withheld:
        event = Text("{event} The seller got back {amount} yuan.", event=event, amount=journal.held[held])
    journal.give_back(Kind.WITHHOLDING_REFUND, held)
    return event


def apply(billing: Billing, rules: ContractRules, journal: Journal) -> Text | None:
    """Add the day's transfers to the journal. If the billing ends, say how."""
    if withholds(billing, rules):
        return _settle_by_withholding(billing, rules, journal)
    if billing.leg != Leg.FROM_EXCHANGE:
        return _settle_from_retention(billing, rules, journal)
    if not _is_confirmed(billing, journal.day):
        return None
    billing.state = Billing.State.SETTLED
    return Text("The buyer has the exchange's invoice.")
