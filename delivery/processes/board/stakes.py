"""What an action on a board delivery leads to, in the same words on its to-do, its page and its notice."""

from decimal import Decimal

from delivery.models.board import BUYER, SELLER, Batch, Blame, Shipment
from delivery.processes.board import figures, standard
from portal.models.base import phrase
from rulebook import grading
from rulebook.contracts import ContractRules
from rulebook.text import Text


def both(first: Text, then: Text) -> Text:
    return Text("{event} {result}", event=first, result=then)


def failed_the_standard(batch: Batch, rules: ContractRules) -> bool:
    """Whether the goods failed. Loaded coal is taken all the same (ZCE 92), so it is graded again here."""
    if not batch.report_id:
        return not batch.deliverable
    return not grading.grade(standard.agreed(batch.shipment, rules, batch.day), batch.measured).deliverable


def value(batch: Batch, rules: ContractRules) -> Decimal | None:
    return figures.share(batch, rules)[1].result if figures.counts(batch, rules) else None


def of_batch(batch: Batch, rules: ContractRules) -> Text:
    if not figures.counts(batch, rules):
        return Text("The batch has failed. It is not paid for, and the seller must replace it.")
    tonnes, worked = figures.share(batch, rules)
    text = Text(
        "On these figures the buyer pays {amount} yuan for {tonnes} t.", amount=worked.result, tonnes=tonnes
    )
    if batch.report_id and failed_the_standard(batch, rules):
        return both(Text("The coal failed the standard, and is taken at a reduced price."), text)
    return text


def unless_taken(row: Shipment, rules: ContractRules) -> Text:
    return Text(
        "If the buyer does not take the goods, the delivery ends. The seller is then in default, and pays the buyer "
        "{amount} yuan.",
        amount=figures.damages(row, rules),
    )


def of_default(row: Shipment, rules: ContractRules, blame: str) -> Text:
    if blame == Blame.NEITHER or not (lots := figures.missing_lots(row, rules)):
        return Text("Nobody pays damages.")
    if blame == Blame.BOTH:
        return Text(
            "Both sides are in default, and each pays the exchange {amount} yuan.",
            amount=figures.damages(row, rules, lots, "both_default_fine_share"),
        )
    return Text(
        "{side} is in default, and pays the other side {amount} yuan.",
        side=phrase(Blame(blame).label),
        amount=figures.damages(row, rules, lots),
    )


def of_ending(row: Shipment, rules: ContractRules, blame: str) -> Text:
    payment = figures.payment(row, rules).result
    paid = Text("The confirmed goods are paid for, at {amount} yuan, and the rest goes back.", amount=payment)
    return both(of_default(row, rules, blame), paid if payment else Text("The buyer's payment goes back."))


def of_costs(payers: list[str], fee: Decimal) -> Text:
    if set(payers) == {SELLER, BUYER}:
        return Text("The sides share its costs of {amount} yuan equally.", amount=fee)
    return Text("{side} bears its costs of {amount} yuan.", side=phrase(Blame(payers[0]).label), amount=fee)
