"""The other side's choice after a default: to end the delivery, or to go on (DCE 2013 157-159)."""

from datetime import date, datetime
from typing import Annotated

from django import forms
from django.utils.translation import gettext_lazy as _

from delivery.core.cash import buyers_purse, sellers_purse
from delivery.models import Default, Remedy
from invoicing.ledger.journal import Journal, Purse
from invoicing.models import Kind, Pot
from portal import db
from portal.core import audit, cases, steps, todos
from portal.core.permissions import Permission
from portal.core.rules import Rulebook
from portal.core.transitions import Act, Workflow
from portal.models import Todo
from rulebook import auctions, payments
from rulebook.contracts import ContractRules
from rulebook.text import Text, percent
from rulebook.working import Worked
from warehouses.receipts import receipts

State = Remedy.State
REMEDIES = Workflow(Remedy, permission=Permission.DECLARE, rules=Remedy.rules)
_GO_ON = forms.TypedChoiceField(
    label=_("The lots in default"),
    choices=[
        ("", _("Choose…")),
        ("true", _("Go on, by procurement or auction")),
        ("false", _("End their delivery")),
    ],
    coerce=lambda typed: typed == "true",
)


def reserve(remedy: Remedy) -> Purse:
    return Purse.of(remedy.defaulter, Pot.SECURITY, remedy.number)


def buyers_payment(remedy: Remedy) -> Purse:
    return Purse.of(remedy.default.buyer_id, Pot.ADVANCE, remedy.number)


def _has_choice(default: Default, rules: ContractRules) -> bool:
    one_side = default.buyer_at_fault != default.seller_at_fault
    return rules.has_rule("default_choice_deadline") and one_side and default.cause == Default.Cause.SHORT


def _choose_by(default: Default, rules: ContractRules) -> datetime:
    """Give the deadline for the choice. A close that was held up takes none of the time."""
    told = max(default.day, steps.day_reached(default.contract.exchange_id))
    return rules.moment(rules.calendar.add_trading_days(told, 1), "default_choice_deadline")


def sequel(default: Default, rules: ContractRules) -> Text | None:
    """Say what follows the default, if an auction or a choice does."""
    if default.cause == Default.Cause.OVERSEAS:
        return Text(
            "The seller gets the delivery price for what is sold, and the buyer bears the gain or loss and the fee. "
            "For what is not sold, it pays the seller {share}.",
            share=percent(rules.value("unfilled_damages_share")),
        )
    if not _has_choice(default, rules):
        return None
    return Text(
        "Before {time}, the other side may choose to go on with these lots by procurement or auction, at the "
        "defaulter's cost. Otherwise their delivery ends. Any other lots are delivered as usual.",
        time=_choose_by(default, rules),
    )


def _further_damages(remedy: Remedy, rules: ContractRules) -> Worked:
    return payments.share_of_value(rules, "unfilled_damages_share", remedy.price, remedy.lots)


def if_going_on(remedy: Remedy, rules: ContractRules) -> Text:
    return Text(
        "You get the delivery price or better on what is traded, and {share} more in damages on the rest: "
        "{amount} yuan if nothing is traded. Your receipts or your payment stay with the exchange until then.",
        share=percent(rules.value("unfilled_damages_share")),
        amount=_further_damages(remedy, rules).result,
    )


def offer(defaults: list[Default], rules: ContractRules, journal: Journal) -> None:
    """Keep back the money and the receipts that going on would need. The caller posts the journal."""
    remedies = db.insert(
        [
            Remedy(
                exchange_id=journal.exchange,
                default=one,
                lots=one.lots,
                price=one.delivery.price,
                choose_by=_choose_by(one, rules) if _has_choice(one, rules) else rules.moment(one.day),
                state=State.CHOOSING if _has_choice(one, rules) else State.GOING_ON,
            )
            for one in defaults
            if one.delivery and sequel(one, rules)
        ]
    )
    rulebook = Rulebook(journal.day)
    further = {one.pk: _further_damages(one, one.rules(rulebook)) for one in remedies}
    for remedy in remedies:
        delivery = remedy.default.delivery
        assert delivery
        defaulters = buyers_purse(delivery) if remedy.selling else sellers_purse(delivery)
        kept = [(defaulters, reserve(remedy), further[remedy.pk])]
        if not remedy.selling:
            value = payments.contract_value(rules, remedy.price, remedy.lots)
            kept.append((buyers_purse(delivery), buyers_payment(remedy), value))
        for source, target, amount in kept:
            part = Worked(min(amount.result, journal.held[source]), amount.working)
            journal.move(Kind.ALLOCATION, source, target, part, remedy.number)
    audit.record_all(None, "remedy_offered", [(one.number, one.default.summary) for one in remedies])
    todos.open_all(
        cases.todo(
            one,
            one.chooser,
            "choose",
            Text(
                "Choose whether to go on with {lots} lots of {delivery}",
                lots=one.lots,
                delivery=one.default.subject,
            ),
            Text(
                "If you do not choose by {time}, the delivery of these lots ends. You keep the damages of {damages} "
                "yuan, and give up the procurement or auction, with up to {amount} yuan of further damages.",
                time=one.choose_by,
                damages=one.default.amount,
                amount=further[one.pk].result,
            ),
            one.choose_by,
            amount=payments.contract_value(rules, one.price, one.lots).result,
        )
        for one in remedies
        if one.state == State.CHOOSING
    )
    if orders := [
        receipts.Reassignment([one.default.subject], one.lots, one.number) for one in remedies if one.selling
    ]:
        receipts.split_off(orders)


def release(remedies: list[Remedy], journal: Journal) -> None:
    """Give back whatever is still held. The journal must know these remedies' purses."""
    for remedy in remedies:
        journal.give_back(Kind.REFUND, reserve(remedy))
        journal.give_back(Kind.REFUND, buyers_payment(remedy))
    journal.post()
    receipts.release(one.number for one in remedies)


def end_unanswered(remedies: list[Remedy], day: date) -> None:
    release(remedies, Journal(remedies[0].exchange_id, day, [one.number for one in remedies]))
    for remedy in remedies:
        cases.close_deadlines([remedy.number], Todo.State.MISSED)
        text = Text("No choice came by {time}, so the delivery of these lots ends.", time=remedy.choose_by)
        cases.move(None, remedy, State.TERMINATED, text, tell=remedy.sides)


@REMEDIES.transition(
    "choose",
    Text("Choose whether to go on"),
    done=Text("Your choice is recorded."),
    actors="chooser",
    states=[State.CHOOSING],
    before=lambda remedy, rules: remedy.choose_by,
    article="DCE 2013 158",
    confirm=True,
)
def choose(remedy: Remedy, act: Act, *, go_on: Annotated[bool, _GO_ON]) -> None:
    if go_on:
        rules = act.moment.rulebook.of(remedy.default.contract)
        day = rules.days_after(rules.timetable.last_delivery_day, "auction_trading_days")
        text = (
            Text("The seller goes on. Its receipts stay frozen for an auction on {day}.", day=day)
            if remedy.selling
            else Text(
                "The buyer goes on. Its payment stays with the exchange for a procurement on {day}.", day=day
            )
        )
        text = Text(
            "{event} The side in default bears any loss on the price, a fee of {fee} yuan, and up to {amount} yuan "
            "of further damages on what is not traded.",
            event=text,
            fee=auctions.fee(act.rules, remedy.lots).result,
            amount=_further_damages(remedy, act.rules).result,
        )
    else:
        release([remedy], Journal(remedy.exchange_id, act.moment.business_day, [remedy.number]))
        text = Text("The delivery of these lots ends. Their receipts and money have gone back.")
    cases.move(act.by, remedy, State.GOING_ON if go_on else State.TERMINATED, text, tell=remedy.sides)
