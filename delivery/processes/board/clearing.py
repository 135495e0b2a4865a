"""The seller's clearing information, and the buyer's answer to it (ZCE 79)."""

from datetime import date
from decimal import Decimal

from django.core.files import File
from django.db import transaction

from delivery.models.board import BUYER, Claim, Shipment
from delivery.processes.board import checks, claims, figures, progress
from portal.core import hours, slips
from portal.core.permissions import Permission, require
from portal.models import User
from rulebook.contracts import ContractRules
from rulebook.errors import Refusal
from rulebook.text import Text
from rulebook.working import Line

State = Shipment.State


def present(by: User | None, row: Shipment, rules: ContractRules, day: date, text: Text) -> Shipment:
    worked = figures.payment(row, rules)
    row.state, row.rendered_on, row.payment, row.working = State.CLEARING, day, worked.result, worked.working
    claims.lapse(row, Claim.Kind.DEFERRAL, Claim.Kind.TERMINATION)
    text = Text("{event} The payment is {amount} yuan.", event=text, amount=row.payment)
    return progress.record(by, row, rules, "rendered", text)


def require_complete(row: Shipment, rules: ContractRules, *_: object) -> None:
    if not figures.is_complete(row, rules):
        raise Refusal(
            Text("The whole quantity must first be loaded, and each batch confirmed."), article="ZCE 79"
        )


@transaction.atomic
def render(row: Shipment, *, by: User, invoice_note: str) -> Shipment:
    """Information that comes after the close counts from the next trading day, so the buyer loses none."""
    require(by, Permission.DECLARE, row.member)
    moment, rules = progress.enter(row, State.LOADING)
    require_complete(row, rules)
    row.invoice_note = invoice_note
    return present(by, row, rules, moment.business_day, Text("The seller sent its clearing information."))


def accept(by: User | None, row: Shipment, rules: ContractRules, text: Text) -> Shipment:
    row.state = State.CLOSING
    return progress.record(by, row, rules, "cleared", text, tell=row.sides)


@transaction.atomic
def confirm(row: Shipment, *, by: User) -> Shipment:
    """This also takes back an objection."""
    require(by, Permission.DECLARE, row.buyer_member)
    _, rules = progress.enter(row, State.CLEARING, State.OBJECTED)
    claims.lapse(row, Claim.Kind.OBJECTION)
    return accept(by, row, rules, Text("The buyer confirmed the clearing information."))


def require_time_to_object(row: Shipment, rules: ContractRules, moment: hours.Moment) -> None:
    moment.require_before(
        figures.clearing_deadline(row, rules), rules.parameter("board_clearing_period").article
    )


@transaction.atomic
def object_to(row: Shipment, *, by: User, grounds: str, file: "File[bytes]") -> Claim:
    require(by, Permission.DECLARE, row.buyer_member)
    moment, rules = progress.enter(row, State.CLEARING)
    require_time_to_object(row, rules, moment)
    row.state = State.OBJECTED
    claim = Claim(kind=Claim.Kind.OBJECTION, side=BUYER, grounds=grounds, amount=row.payment)
    return claims.file_claim(by, row, rules, moment, claim, file)


@transaction.atomic
def decide(claim: Claim, *, by: User, payment: Decimal, reason: str) -> Claim:
    """The seller cannot get more than it asked for."""
    require(by, Permission.REVIEW, claim.exchange_id)
    row, _, rules = claims.enter(claim, Claim.Kind.OBJECTION, Claim.State.REFERRED)
    assert row.payment is not None
    if not 0 < payment <= row.payment:
        raise Refusal(
            Text("Give a payment above zero, and at most {amount} yuan.", amount=row.payment), field="payment"
        )
    claim.state, claim.reason = Claim.State.UPHELD if payment < row.payment else Claim.State.REJECTED, reason
    claim.save()
    slips.query(claim, checks.of_payment(payment, row.payment))
    text = Text("The exchange set the payment at {amount} yuan: {reason}", amount=payment, reason=reason)
    row.payment, row.working = payment, (*row.working, Line(text))
    accept(by, row, rules, text)
    return claim
