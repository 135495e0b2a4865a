"""The Bill of Lading, and the Handover Confirmation Notification (old Delivery 9 and 16-17)."""

from decimal import Decimal

from django.core.files import File
from django.db import transaction

from delivery.models import Lading, LadingPaper
from delivery.processes.lading import arrival, doubts, figures, guards, papers, progress
from portal.core import cases, hours, slips
from portal.core.permissions import Permission, require
from portal.models import User
from rulebook.contracts import ContractRules
from rulebook.errors import Refusal
from rulebook.text import Text, trimmed
from warehouses.inspection import inspections

State, Check = Lading.State, Lading.Check


@transaction.atomic
def sign(row: Lading, *, by: User, stored_at: str) -> Lading:
    """A signature gives up any objection that was still open to that side. The port says where the goods lie."""
    require(by, Permission.TAKE_PART, *row.firms.values())
    moment, rules = progress.enter(row, State.CHECKING)
    guards.signing(row, rules, moment)
    if not (sides := [side for side, firm in row.unsigned.items() if firm == by.party_id]):
        raise Refusal(Text("Your firm has already signed."))
    if stored_at and "port" not in sides:
        raise Refusal(Text("Only the port says where the goods are stored."), field="stored_at")
    row.signatures |= dict.fromkeys(sides, cases.signature(by, moment))
    row.stored_at = stored_at if "port" in sides else row.stored_at
    row.weight_check = Check.ACCEPTED if "buyer" in sides else row.weight_check
    row.quality_check = Check.ACCEPTED if "seller" in sides else row.quality_check
    if row.unsigned:
        return progress.move(by, row, rules, Text("{firm} confirmed the Bill of Lading.", firm=by.party_id))
    row.changed_on = moment.today
    papers.issue_bill(row, rules)
    text = Text("All three have confirmed, and the Bill of Lading is issued.")
    return progress.move(by, row, rules, text, tell=row.firms.values())


def _notify(by: User, row: Lading, rules: ContractRules, moment: hours.Moment) -> Lading:
    priced = figures.priced(row, rules)
    assert priced
    if priced.payment.result <= 0:
        raise Refusal(
            Text(
                "A premium of {premium} is too low for a price of {price}.",
                premium=priced.premium,
                price=priced.price,
            ),
            field="quality_premium",
        )
    row.state, row.notified_on, row.buyer_objected, row.reason = State.NOTIFIED, moment.today, False, ""
    text = Text(
        "The seller filed the Handover Confirmation Notification: {weight}, for {amount} yuan.",
        weight=row.with_unit(priced.quantity),
        amount=priced.payment.result,
    )
    return progress.move(by, row, rules, text)


@transaction.atomic
def notify(row: Lading, *, by: User) -> Lading:
    require(by, Permission.DECLARE, row.member)
    moment, rules = progress.enter(row, State.SIGNED)
    guards.notification(row, rules, moment)
    return _notify(by, row, rules, moment)


@transaction.atomic
def notify_by_letter(
    row: Lading, *, by: User, dry_tonnes: Decimal, quality_premium: Decimal, file: "File[bytes]"
) -> Lading:
    """The short way: the sides agree the weight and the quality themselves, and can dispute neither.

    Filing it again amends it, until the buyer has answered.
    """
    require(by, Permission.DECLARE, row.member)
    moment, rules = progress.enter(row, State.ARRIVING, State.CHECKING, State.NOTIFIED)
    guards.letter(row, rules, moment)
    if dry_tonnes % 1:
        raise Refusal(Text("Give the dry weight in whole tonnes."), field="dry_tonnes")
    doubts.require_possible_weight(row, rules, dry_tonnes, "dry_tonnes")
    if row.letter_tonnes is not None and row.letter_premium is not None:
        text = Text(
            "The seller changed the letter from {old} t at a premium of {old_premium} to {new} t at {premium}.",
            old=trimmed(row.letter_tonnes),
            old_premium=trimmed(row.letter_premium),
            new=trimmed(dry_tonnes),
            premium=trimmed(quality_premium),
        )
        cases.note(by, row, "letter_amended", text, tell=[row.buyer_member])
    row.letter_tonnes, row.letter_premium = dry_tonnes, quality_premium
    _notify(by, row, rules, moment)
    slips.query(row, doubts.of_letter(row, rules, moment.today), topic=doubts.LETTER)
    arrival.keep(row, LadingPaper.Kind.LETTER, file, moment.today)
    return row


def _enter_answer(by: User, row: Lading) -> ContractRules:
    require(by, Permission.DECLARE, row.buyer_member)
    moment, rules = progress.enter(row, State.NOTIFIED)
    guards.notification_answer(row, rules, moment)
    return rules


@transaction.atomic
def confirm(row: Lading, *, by: User) -> Lading:
    rules = _enter_answer(by, row)
    inspections.cancel([row.number])
    row.state = State.CONFIRMED
    return progress.move(by, row, rules, Text("The buyer confirmed the notification."), tell=[row.member])


def void(by: User | None, row: Lading, rules: ContractRules, why: Text) -> Lading:
    slips.query(row, [], topic=doubts.LETTER)
    row.changed_on = row.notified_on
    row.state, row.notified_on, row.letter_tonnes, row.letter_premium = row.stage, None, None, None
    return progress.move(by, row, rules, why, tell=[row.member, row.exchange_id])


@transaction.atomic
def object_to(row: Lading, *, by: User, reason: str) -> Lading:
    rules = _enter_answer(by, row)
    row.buyer_objected, row.reason = not row.by_letter, reason
    return void(by, row, rules, Text("The buyer objected to the notification: {reason}", reason=reason))


@transaction.atomic
def receive_letter(row: Lading, *, by: User) -> Lading:
    require(by, Permission.REVIEW, row.exchange_id)
    moment, rules = progress.enter(row)
    guards.original_letter(row, rules, moment)
    row.letter_received = True
    return progress.move(by, row, rules, Text("The exchange has the original of the letter."))
