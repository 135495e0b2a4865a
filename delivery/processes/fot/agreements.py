"""Handover by agreement (Delivery 50). One member files the agreement, and the other confirms it."""

from django.core.files import File
from django.db import transaction

from delivery.models import Evidence, Handover
from delivery.processes.fot import site
from portal.core import cases, hours, todos
from portal.core.permissions import Permission, require
from portal.models import Todo, User
from portal.models.base import phrase
from rulebook.contracts import ContractRules
from rulebook.errors import Refusal
from rulebook.text import Text


def why_not(handover: Handover, *, proposed: bool) -> Text | None:
    if handover.agreed:
        return Text("{number} has already been decided.", number=handover.number)
    if bool(handover.agreement) == proposed:
        return None
    return (
        Text("There is no agreement to answer.") if proposed else Text("An agreement still awaits an answer.")
    )


def _enter(handover: Handover, *, proposed: bool) -> ContractRules:
    moment = hours.begin_by_day(handover.exchange_id)
    _, rules = site.enter(handover, Handover.State.PLANNED)
    moment.require_before(rules.moment(handover.delivery.handover_day), "Delivery 50")
    if why := why_not(handover, proposed=proposed):
        raise Refusal(why)
    return rules


@transaction.atomic
def propose(handover: Handover, *, by: User, form: str, file: "File[bytes]") -> Handover:
    require(by, Permission.DECLARE, *handover.sides)
    rules = _enter(handover, proposed=False)
    site.keep(by, handover, Evidence.Kind.AGREEMENT, file)
    handover.agreement, handover.agreement_proposer = form, by.party
    handover.save()
    answer = cases.todo(
        handover,
        handover.answerer,
        "accept-agreement",
        Text("Confirm or decline a handover by agreement for {delivery}", delivery=handover.delivery.number),
        Text("The proposal lapses at no cost, and the goods are handed over at the site."),
        rules.moment(handover.delivery.handover_day),
        optional=True,
    )
    cases.note(
        by,
        handover,
        "agreement_proposed",
        Text("Proposed: {form}", form=phrase(Handover.Agreement(form).label)),
        answer,
    )
    return handover


@transaction.atomic
def accept(handover: Handover, *, by: User) -> Handover:
    require(by, Permission.DECLARE, *handover.sides)
    _enter(handover, proposed=True)
    require(by, Permission.DECLARE, handover.answerer)
    handover.agreed = True
    text = Text("Both sides agreed: {form}", form=phrase(Handover.Agreement(handover.agreement).label))
    cases.move(
        by, handover, handover.state, text, tell=[*handover.sides, handover.operator, handover.exchange_id]
    )
    if handover.agreement == Handover.Agreement.ALL:
        todos.close("pay", [handover.delivery.number], Todo.State.LAPSED)
    # The exchange takes no part in the invoice under either form.
    todos.close(["invoice_details", "pass_invoice"], [handover.delivery.number], Todo.State.LAPSED)
    return handover


@transaction.atomic
def decline(handover: Handover, *, by: User, reason: str) -> Handover:
    require(by, Permission.DECLARE, *handover.sides)
    _enter(handover, proposed=True)
    handover.agreement, handover.agreement_proposer = "", None
    text = Text("{firm} said no: {reason}", firm=by.party_id, reason=reason)
    cases.move(by, handover, handover.state, text, tell=handover.sides)
    return handover
