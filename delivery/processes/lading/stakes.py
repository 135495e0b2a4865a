"""What a side stands to pay in a bill-of-lading delivery, in the words of its to-dos and signing pages."""

from decimal import Decimal
from typing import NamedTuple

from django.utils.translation import gettext_lazy as _

from delivery.models import Lading
from delivery.processes.lading import duties, figures
from portal.core import clock
from portal.web.actions import Facts
from rulebook import lading, payments
from rulebook.contracts import ContractRules
from rulebook.text import Text, percent, trimmed


class Stake(NamedTuple):
    text: Text
    amount: Decimal | None = None


def damages(row: Lading, rules: ContractRules) -> Decimal:
    return payments.share_of_value(rules, "damages_share", row.delivery.price, row.lots).result


def of_a_finding(row: Lading, rules: ContractRules) -> Text:
    return Text(
        "A side at fault pays the other {amount} yuan. If both are, each pays the exchange {fine} yuan.",
        amount=damages(row, rules),
        fine=payments.share_of_value(rules, "both_default_fine_share", row.delivery.price, row.lots).result,
    )


def of_failure(row: Lading, rules: ContractRules) -> Text:
    return Text(
        "{failure} Unless other goods are handed over by {time}, the seller is in default and pays the buyer "
        "{amount} yuan.",
        failure=row.failure,
        time=figures.final_deadline(row, rules),
        amount=damages(row, rules),
    )


def of_tolerance(row: Lading, rules: ContractRules) -> Text:
    bounds = lading.bounds(rules, row.lots)
    return Text(
        "The dry weight may lie from {least} to {most} t. Below that, the seller pays {share} of the value of all "
        "that is missing.",
        least=bounds.least,
        most=bounds.most,
        share=percent(rules.value("damages_share")),
    )


def of_weight(row: Lading, rules: ContractRules, price: Decimal) -> Text | None:
    """What a dry weight outside the tolerance costs the seller, at the price that is paid."""
    if not (dry := figures.dry_weight(row)):
        return None
    due, _least, most = lading.bounds(rules, row.lots)
    if short := lading.shortfall(rules, row.lots, dry.result, price):
        return Text(
            "The goods are {missing} t short, which is beyond the tolerance. At the handover the seller is in "
            "default on that, and pays the buyer {amount} yuan.",
            missing=trimmed(due - dry.result),
            amount=short[1].result,
        )
    if dry.result > most:
        return Text(
            "Only {most} t are paid for. The other {excess} t are beyond the tolerance, and remain the seller's.",
            most=most,
            excess=trimmed(dry.result - most),
        )
    return None


def _with_payment(row: Lading, rules: ContractRules, text: Text) -> Stake:
    if row.failed or not (priced := figures.priced(row, rules)):
        return Stake(text)
    text = Text(
        "{event} The buyer then pays {amount} yuan for {tonnes} t dry.",
        event=text,
        amount=priced.payment.result,
        tonnes=trimmed(priced.quantity),
    )
    if beyond := of_weight(row, rules, priced.price):
        text = Text("{event} {next}", event=text, next=beyond)
    return Stake(text, priced.payment.result)


def _of_silence(row: Lading, rules: ContractRules, task: duties.Task) -> Stake:
    if task.action == "confirm-weight":
        assert row.wet_tonnes
        text = Text(
            "If you do not object by {time}, you are taken to accept the wet weight of {tonnes} t.",
            time=task.due_at,
            tonnes=trimmed(row.wet_tonnes),
        )
    elif task.action == "accept-quality" and row.failed:
        text = Text(
            "If you do not ask for a re-inspection by {time}, the report stands. {next}",
            time=task.due_at,
            next=of_failure(row, rules),
        )
        return Stake(text, damages(row, rules))
    elif task.action == "accept-quality":
        assert row.moisture is not None
        text = Text(
            "If you do not ask for a re-inspection by {time}, the report stands, with {moisture}% moisture and a "
            "premium of {premium} yuan a tonne.",
            time=task.due_at,
            moisture=trimmed(row.moisture),
            premium=trimmed(Decimal(row.quality_premium)),
        )
    elif row.by_letter:
        text = Text(
            "If you do not confirm by {time}, the notification lapses. With no other by {final}, the side at "
            "fault pays the other {amount} yuan.",
            time=task.due_at,
            final=figures.final_deadline(row, rules),
            amount=damages(row, rules),
        )
        return Stake(text, damages(row, rules))
    else:
        text = Text("If you do not object by {time}, the notification stands.", time=task.due_at)
    return _with_payment(row, rules, text)


def of_task(row: Lading, rules: ContractRules, task: duties.Task) -> Stake:
    final = figures.final_deadline(row, rules)
    amount = damages(row, rules)
    if task.may_keep_silent:
        return _of_silence(row, rules, task)
    if row.failed:
        return Stake(of_failure(row, rules), amount)
    if task.side not in (duties.SELLER, duties.BUYER):
        text = Text(
            "No Bill of Lading is issued without you. If the handover is not confirmed by {time}, the exchange "
            "decides which side is in default.",
            time=final,
        )
        return Stake(text)
    text = Text(
        "If this keeps the handover from being confirmed by {time}, you are in default and pay the other side "
        "{amount} yuan, which is {share} of the contract value.",
        time=final,
        amount=amount,
        share=percent(rules.value("damages_share")),
    )
    return Stake(text, amount)


def price_facts(row: Lading, rules: ContractRules) -> Facts:
    """Show the report that counts and, until the payment is fixed, what a failure or the weight would cost."""
    if row.deliverable and not row.by_letter:
        yield _("Quality"), figures.quality(row)
    if row.state not in Lading.UNPRICED:
        return
    if row.failed and not row.by_letter:
        yield _("What it costs"), of_failure(row, rules)
    elif (priced := figures.priced(row, rules)) and (beyond := of_weight(row, rules, priced.price)):
        yield _("What it costs"), beyond


def outlook(row: Lading, rules: ContractRules) -> Facts:
    """Show the last day, and who would be in default if it were today."""
    if row.state not in Lading.UNCONFIRMED:
        return
    risk = Text("For the exchange to find")
    if breach := duties.breach(row, rules, clock.now()):
        side = Lading.Fault.BUYER if breach.buyer_at_fault else Lading.Fault.SELLER
        if breach.buyer_at_fault and breach.seller_at_fault:
            side = Lading.Fault.BOTH
        risk = Text("{side}: {amount} yuan", side=side.label, amount=breach.charge.result)
    yield _("Deadline for the handover"), figures.final_deadline(row, rules)
    yield _("In default, if nothing more is done"), risk
