"""The notice day: each member confirms its Delivery Notice, or objects (ZCE 77)."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal

from django.db import transaction

from delivery.core.notices import notice_deadline
from delivery.models import Delivery, NoticeAnswer
from portal import db
from portal.core import cases, hours, todos
from portal.core.permissions import Permission, require
from portal.core.rules import Rulebook
from portal.models import Todo, User
from rulebook import payments
from rulebook.calendar import at
from rulebook.contracts import ContractRules
from rulebook.text import Text

State = NoticeAnswer.State


def _silence(delivery: Delivery, rules: ContractRules) -> tuple[Text, Decimal]:
    if delivery.place_id:
        text = Text(
            "The notice counts as confirmed, and {lots} lots are delivered against {amount} yuan.",
            lots=delivery.lots,
            amount=delivery.payment,
        )
        return text, delivery.payment
    damages = payments.share_of_value(rules, "damages_share", delivery.price, delivery.lots).result
    text = Text(
        "The notice counts as confirmed. The seller has no goods for {lots} lots, so it is in default and pays "
        "up to {amount} yuan.",
        lots=delivery.lots,
        amount=damages,
    )
    return text, damages


def ask(deliveries: Sequence[Delivery], rules: ContractRules, matching_day: date) -> None:
    due_at = notice_deadline(rules, matching_day)
    silence = {one.pk: _silence(one, rules) for one in deliveries}
    rows = db.insert(
        [
            NoticeAnswer(
                exchange_id=rules.edition.exchange, delivery_id=one.pk, party_id=member, due_at=due_at
            )
            for one in deliveries
            for member in sorted({one.seller_member, one.buyer_member})
        ]
    )
    todos.open_new(
        [
            cases.todo(
                row,
                row.party_id,
                "confirm",
                Text(
                    "Confirm the Delivery Notice of {delivery} ({contract}), or object",
                    delivery=row.timeline,
                    contract=rules.code,
                ),
                silence[row.delivery_id][0],
                due_at,
                amount=silence[row.delivery_id][1],
            )
            for row in rows
        ]
    )


def require_in_time(row: NoticeAnswer, moment: hours.Moment) -> None:
    moment.require_before(row.due_at, moment.rulebook.of_exchange(row.exchange_id)["notice_deadline"].article)


def _enter(by: User, row: NoticeAnswer) -> hours.Moment:
    require(by, Permission.DECLARE, row.party_id)
    moment = cases.enter(row, State.ASKED)
    require_in_time(row, moment)
    return moment


@transaction.atomic
def confirm(row: NoticeAnswer, *, by: User) -> NoticeAnswer:
    _enter(by, row)
    cases.move(by, row, State.CONFIRMED, Text("{firm} confirmed the Delivery Notice.", firm=by.party_id))
    return row


@transaction.atomic
def object_to(row: NoticeAnswer, *, by: User, reason: str) -> NoticeAnswer:
    """The match stands, and so does the time to pay (ZCE 76)."""
    rules = _enter(by, row).rulebook.agreed(row.delivery)
    row.reason = reason
    answer = cases.todo(
        row,
        row.exchange_id,
        "answer",
        Text(
            "Answer the objection of {firm} to the Delivery Notice of {delivery}",
            firm=by.party_id,
            delivery=row.timeline,
        ),
        Text(
            "The delivery goes on with the objection unanswered, and the buyer must pay {amount} yuan.",
            amount=row.delivery.payment,
        ),
        rules.payment_time(row.delivery.handover_day),
        amount=row.delivery.payment,
    )
    text = Text("{firm} objected to the Delivery Notice: {reason}", firm=by.party_id, reason=reason)
    cases.move(by, row, State.OBJECTED, text, answer)
    return row


@transaction.atomic
def answer(row: NoticeAnswer, *, by: User, reply: str) -> NoticeAnswer:
    require(by, Permission.REVIEW, row.exchange_id)
    cases.enter(row, State.OBJECTED)
    text = Text("The exchange answered the objection: {reply}", reply=reply)
    cases.move(by, row, State.ANSWERED, text, tell=[row.party_id])
    return row


def confirm_silent(exchange: str, rulebook: Rulebook, day: date) -> Text:
    rows = list(
        NoticeAnswer.objects.filter(
            exchange=exchange,
            state=State.ASKED,
            due_at__lte=at(day, rulebook.of_exchange(exchange).value("notice_deadline")),
        )
    )
    text = Text("A member did not answer the Delivery Notice, which confirms it.")
    cases.end_all(rows, State.CONFIRMED, text, deadlines=Todo.State.LAPSED)
    return Text("Confirmed by silence: {count}.", count=len(rows))
