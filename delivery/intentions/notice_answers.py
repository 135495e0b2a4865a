"""The notice day: each member confirms its Delivery Notice, or objects (ZCE 77)."""

from collections.abc import Sequence
from datetime import date, datetime

from django.db import transaction
from django.db.models import QuerySet

from delivery.models import Delivery, NoticeAnswer
from delivery.services.notices import notice_deadline
from portal import db
from portal.compiled import Compiled
from portal.models import Todo, User
from portal.permissions import Permission, require
from portal.selectors.rules import Rulebook
from portal.services import cases, hours, todos
from rulebook.calendar import at
from rulebook.contracts import ContractRules
from rulebook.text import Text

State = NoticeAnswer.State


def ask(deliveries: Sequence[Delivery], rules: ContractRules, matching_day: date) -> None:
    due_at = notice_deadline(rules, matching_day)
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
                Text("It counts as confirmed."),
                due_at,
            )
            for row in rows
        ]
    )


def _enter(by: User, row: NoticeAnswer) -> hours.Moment:
    require(by, Permission.DECLARE, row.party_id)
    moment = cases.enter(row, State.ASKED)
    moment.require_before(row.due_at, moment.rulebook.of_exchange(row.exchange_id)["notice_deadline"].article)
    return moment


@transaction.atomic
def confirm(row: NoticeAnswer, *, by: User) -> NoticeAnswer:
    _enter(by, row)
    cases.move(by, row, State.CONFIRMED, Text("{firm} confirmed the Delivery Notice.", firm=by.party_id))
    return row


@transaction.atomic
def object_to(row: NoticeAnswer, *, by: User, reason: str) -> NoticeAnswer:
    """The match stands, and so does the time to pay (ZCE 76)."""
    rules = _enter(by, row).rulebook.of(row.delivery.contract)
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
        Text("The delivery goes on with the objection unanswered."),
        rules.payment_time(row.delivery.handover_day),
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


@Compiled
def _silent(exchange: str, now: datetime) -> QuerySet[NoticeAnswer]:
    return NoticeAnswer.objects.filter(exchange=exchange, state=State.ASKED, due_at__lte=now)


def confirm_silent(exchange: str, rulebook: Rulebook, day: date) -> Text:
    rows = _silent.rows(exchange, at(day, rulebook.of_exchange(exchange).value("notice_deadline")))
    text = Text("A member did not answer the Delivery Notice, which confirms it.")
    cases.end_all(rows, State.CONFIRMED, text, deadlines=Todo.State.LAPSED)
    return Text("Confirmed by silence: {count}.", count=len(rows))
