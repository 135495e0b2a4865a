"""The notice day: each member confirms its Delivery Notice, or objects (ZCE 77)."""

from collections.abc import Sequence
from datetime import date, datetime
from decimal import Decimal
from typing import Annotated

from django import forms
from django.utils.translation import gettext_lazy as _

from delivery.models import Delivery, NoticeAnswer
from portal import db
from portal.core import cases, todos
from portal.core.permissions import Permission
from portal.core.rules import Rulebook
from portal.core.transitions import Act, Workflow
from portal.models import Todo
from portal.web.fields import Reason
from rulebook import payments
from rulebook.calendar import at
from rulebook.contracts import ContractRules
from rulebook.text import Text

State = NoticeAnswer.State
NOTICES = Workflow(
    NoticeAnswer, permission=Permission.DECLARE, rules=lambda row, rulebook: rulebook.agreed(row.delivery)
)
_REPLY = forms.CharField(label=_("Reply"), max_length=300, widget=forms.Textarea(attrs={"rows": 3}))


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


def _in_time(row: NoticeAnswer, act: Act) -> None:
    article = act.moment.rulebook.of_exchange(row.exchange_id)["notice_deadline"].article
    act.moment.require_before(row.due_at, article)


@NOTICES.transition(
    "confirm",
    Text("Confirm the notice"),
    done=Text("The notice is confirmed."),
    actors="party_id",
    states=[State.ASKED],
    conditions=[_in_time],
    instead=["object"],
)
def confirm(row: NoticeAnswer, act: Act) -> None:
    cases.move(act.by, row, State.CONFIRMED, Text("{firm} confirmed the Delivery Notice.", firm=row.party_id))


@NOTICES.transition(
    "object",
    Text("Object to the notice"),
    intro=Text("An objection does not put off the payment."),
    done=Text("The exchange has your objection."),
    actors="party_id",
    states=[State.ASKED],
    conditions=[_in_time],
)
def object_to(row: NoticeAnswer, act: Act, *, reason: Reason) -> None:
    """Send the objection to the exchange. The match stands, and so does the time to pay (ZCE 76)."""
    row.reason = reason
    answer = cases.todo(
        row,
        row.exchange_id,
        "answer",
        Text(
            "Answer the objection of {firm} to the Delivery Notice of {delivery}",
            firm=row.party_id,
            delivery=row.timeline,
        ),
        Text(
            "The delivery goes on with the objection unanswered, and the buyer must pay {amount} yuan.",
            amount=row.delivery.payment,
        ),
        act.rules.payment_time(row.delivery.handover_day),
        amount=row.delivery.payment,
    )
    text = Text("{firm} objected to the Delivery Notice: {reason}", firm=row.party_id, reason=reason)
    cases.move(act.by, row, State.OBJECTED, text, answer)


@NOTICES.transition(
    "answer",
    Text("Answer the objection"),
    done=Text("The member has been told."),
    permission=Permission.REVIEW,
    actors="exchange_id",
    states=[State.OBJECTED],
)
def answer(row: NoticeAnswer, act: Act, *, reply: Annotated[str, _REPLY]) -> None:
    text = Text("The exchange answered the objection: {reply}", reply=reply)
    cases.move(act.by, row, State.ANSWERED, text, tell=[row.party_id])


def confirm_silent(exchange: str, rulebook: Rulebook, day: date) -> Text:
    due_at = at(day, rulebook.of_exchange(exchange).value("notice_deadline"))
    rows = list(NoticeAnswer.objects.filter(exchange=exchange, state=State.ASKED, due_at__lte=due_at))
    text = Text("A member did not answer the Delivery Notice, which confirms it.")
    cases.end_all(rows, State.CONFIRMED, text, deadlines=Todo.State.LAPSED)
    return Text("Confirmed by silence: {count}.", count=len(rows))


def notice_deadline(rules: ContractRules, matching_day: date) -> datetime:
    return rules.moment(rules.calendar.add_trading_days(matching_day, 1), "notice_deadline")
