"""Receipts that change hands outside a delivery. One member proposes, and the other accepts (LPG 17)."""

from datetime import date

from django.db import transaction

from portal.models import Account, User
from portal.permissions import Permission, require
from portal.services import cases
from rulebook.errors import Refusal
from rulebook.matching import Stock
from rulebook.text import Text
from warehouses.models import Transfer
from warehouses.selectors import stock
from warehouses.services import holds, receipts, registration

State = Transfer.State


@transaction.atomic
def propose(
    *, by: User, owner: Account, product: str, place: Stock, lots: int, batch: int | None, buyer: Account
) -> Transfer:
    require(by, Permission.OWN_GOODS, owner.member_id)
    transfer, moment, rules = holds.open_case(Transfer, owner, product, place, lots)
    if buyer == owner:
        raise Refusal(Text("The buyer already owns these receipts."), field="buyer")
    if place.bonded:
        raise Refusal(
            Text("Bonded receipts are transferred through the exchange."),
            article="Iron Ore 57",
            field="place",
        )
    registration.require_may_hold(buyer, "buyer")
    stock.qualification(owner.pk, rules, moment.today)
    transfer.buyer, transfer.last_day = buyer, rules.period_end(moment.today, "answer_period")
    transfer.save()
    holds.freeze_for(transfer, batch, moment)
    answer = cases.todo(
        transfer,
        transfer.buyer_member,
        "accept",
        Text("Accept or decline a transfer to {buyer}: {goods}", buyer=buyer.pk, goods=transfer.described),
        Text("The transfer lapses."),
        rules.moment(transfer.last_day),
    )
    text = Text("Proposed to {buyer}: {goods}", buyer=buyer.pk, goods=transfer.described)
    cases.note(by, transfer, "transfer_proposed", text, answer)
    return transfer


@transaction.atomic
def accept(transfer: Transfer, *, by: User) -> Transfer:
    require(by, Permission.OWN_GOODS, transfer.buyer_member)
    moment = cases.enter(transfer, State.PROPOSED)
    rules = moment.rulebook.of_goods(transfer.product)
    moment.require_before(rules.moment(transfer.last_day), "")
    for account in (transfer.owner_id, transfer.buyer_id):
        stock.qualification(account, rules, moment.today)
    receipts.transfer([receipts.Transfer(transfer.number, transfer.lots, transfer.buyer_id)])
    text = Text("{goods} went to {buyer}.", goods=transfer.described, buyer=transfer.buyer_id)
    cases.move(by, transfer, State.DONE, text, tell=[transfer.member, transfer.operator])
    return transfer


@transaction.atomic
def decline(transfer: Transfer, *, by: User, reason: str) -> Transfer:
    both = transfer.member, transfer.buyer_member
    require(by, Permission.OWN_GOODS, *both)
    cases.enter(transfer, State.PROPOSED)
    receipts.release([transfer.number])
    cases.reject(by, transfer, State.DECLINED, reason, tell=both)
    return transfer


def lapse(exchange: str, day: date) -> int:
    overdue = list(Transfer.objects.filter(exchange=exchange, state=State.PROPOSED, last_day__lte=day))
    if overdue:
        receipts.release(one.number for one in overdue)
        cases.end_all(
            overdue, State.LAPSED, Text("The transfer lapsed unanswered."), "member", "buyer_member"
        )
    return len(overdue)
