"""The seller's clearing information, and the buyer's answer to it (ZCE 79)."""

from datetime import date
from decimal import Decimal
from typing import Annotated

from django.utils.translation import gettext_lazy as _

from delivery.models.board import BUYER, Claim, Shipment
from delivery.processes.board import checks, claims, figures, progress
from delivery.processes.board.fields import EvidenceFile, Grounds, words_field
from delivery.processes.board.workflows import CLAIMS, SHIPMENTS
from portal.core import slips
from portal.core.permissions import Permission
from portal.core.transitions import Act
from portal.models import User
from portal.web.fields import (
    AmountField,
    Reason,
)
from rulebook.contracts import ContractRules
from rulebook.errors import Refusal
from rulebook.text import Text
from rulebook.working import Line

State = Shipment.State


def present(by: User | None, row: Shipment, rules: ContractRules, day: date, text: Text) -> None:
    worked = figures.payment(row, rules)
    row.state = State.CLEARING
    row.rendered_on = day
    row.payment = worked.result
    row.working = worked.working
    claims.lapse(row, Claim.Kind.DEFERRAL, Claim.Kind.TERMINATION)
    text = Text("{event} The payment is {amount} yuan.", event=text, amount=row.payment)
    progress.record(by, row, rules, "rendered", text)


def _is_complete(row: Shipment, act: Act) -> None:
    if not figures.is_complete(row, act.rules):
        text = Text("The whole quantity must first be loaded, and each batch confirmed.")
        raise Refusal(text, article="ZCE 79")


@SHIPMENTS.transition(
    "render",
    Text("Send the clearing information"),
    intro=Text("The quantity, the quality and the payment are those of the confirmed batches."),
    done=Text("The buyer must now confirm it."),
    actors="member",
    states=[State.LOADING],
    conditions=[_is_complete],
    confirm=True,
)
def render(
    row: Shipment,
    act: Act,
    *,
    invoice_note: Annotated[str, words_field(_("When and how you will issue the invoice"), required=False)],
) -> None:
    """Send the information to the buyer. After the close, the buyer's time counts from the next trading day."""
    row.invoice_note = invoice_note
    text = Text("The seller sent its clearing information.")
    present(act.by, row, act.rules, act.moment.business_day, text)


def accept(by: User | None, row: Shipment, rules: ContractRules, text: Text) -> None:
    row.state = State.CLOSING
    progress.record(by, row, rules, "cleared", text, tell=row.sides)


@SHIPMENTS.transition(
    "confirm",
    Text("Confirm the clearing information"),
    done=Text("The seller is paid at the next close."),
    actors="buyer_member",
    states=[State.CLEARING, State.OBJECTED],
    instead=["object"],
)
def confirm(row: Shipment, act: Act) -> None:
    """Accept the payment, and take back any objection to it."""
    claims.lapse(row, Claim.Kind.OBJECTION)
    accept(act.by, row, act.rules, Text("The buyer confirmed the clearing information."))


def _in_time_to_object(row: Shipment, act: Act) -> None:
    article = act.rules.parameter("board_clearing_period").article
    act.moment.require_before(figures.clearing_deadline(row, act.rules), article)


@SHIPMENTS.transition(
    "object",
    Text("Object to the clearing"),
    done=Text("The exchange will set the payment."),
    actors="buyer_member",
    states=[State.CLEARING],
    conditions=[_in_time_to_object],
)
def object_to(row: Shipment, act: Act, *, grounds: Grounds, file: EvidenceFile) -> Claim:
    row.state = State.OBJECTED
    claim = Claim(kind=Claim.Kind.OBJECTION, side=BUYER, grounds=grounds, amount=row.payment)
    return claims.file_claim(row, act, claim, file)


@CLAIMS.transition(
    "decide",
    Text("Set the payment"),
    done=Text("The seller is paid at the next close."),
    permission=Permission.REVIEW,
    actors="exchange_id",
    states=[Claim.State.REFERRED],
    conditions=[claims.of_kind(Claim.Kind.OBJECTION)],
    confirm=True,
)
def decide(
    claim: Claim,
    act: Act,
    *,
    payment: Annotated[Decimal, AmountField(label=_("Payment (yuan)"))],
    reason: Reason,
) -> None:
    """Decide an objection by setting the payment, at no more than the seller asked for."""
    row = claim.shipment
    assert row.payment is not None
    if not 0 < payment <= row.payment:
        raise Refusal(
            Text("Give a payment above zero, and at most {amount} yuan.", amount=row.payment), field="payment"
        )
    claim.state = Claim.State.UPHELD if payment < row.payment else Claim.State.REJECTED
    claim.reason = reason
    claim.save()
    slips.query(claim, checks.of_payment(payment, row.payment))
    text = Text("The exchange set the payment at {amount} yuan: {reason}", amount=payment, reason=reason)
    row.payment = payment
    row.working = (*row.working, Line(text))
    accept(act.by, row, act.rules, text)
