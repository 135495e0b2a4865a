"""Deposits and withdrawals that the approver should look at twice. The limits are the portal's choice."""

from collections.abc import Iterator
from decimal import Decimal

from django.db.models import Max, Q, Sum

from invoicing.ledger import balances
from invoicing.models import FundsRequest, Kind
from portal.core.slips import Doubt
from portal.models import Todo
from rulebook.text import Text
from rulebook.working import ZERO

HUGE_YUAN = Decimal(1_000_000_000)
# From this sum on, a transfer is held against the firm's largest earlier one.
LARGE_YUAN = Decimal(10_000_000)
USUAL_GROWTH = 50

State = FundsRequest.State


def _on_size(request: FundsRequest) -> Iterator[Doubt]:
    if request.amount >= HUGE_YUAN:
        text = Text(
            "{amount} yuan is very large. A transfer is expected to be under {limit} yuan.",
            amount=request.amount,
            limit=HUGE_YUAN,
        )
        yield Doubt(text, "amount")
    elif request.amount >= LARGE_YUAN and request.kind == Kind.DEPOSIT:
        earlier = FundsRequest.objects.filter(
            exchange=request.exchange_id, member=request.member_id, state=State.APPROVED
        )
        largest = earlier.aggregate(largest=Max("amount"))["largest"]
        if largest and request.amount > largest * USUAL_GROWTH:
            text = Text(
                "{amount} yuan is more than {times} times this firm's largest transfer so far, {largest} yuan.",
                amount=request.amount,
                times=USUAL_GROWTH,
                largest=largest,
            )
            yield Doubt(text, "amount")


def _on_repeats(request: FundsRequest) -> Iterator[Doubt]:
    """Query a transfer that looks like another. The member can read this, so it names no other firm's."""
    same = FundsRequest.objects.filter(exchange=request.exchange_id, kind=request.kind, amount=request.amount)
    twin = same.filter(
        Q(member=request.member_id, state=State.PENDING)
        | Q(bank_reference=request.bank_reference, state__in=[State.PENDING, State.APPROVED])
    )
    if not (earlier := twin.exclude(pk=request.pk).first()):
        return
    if earlier.member_id == request.member_id:
        text = Text(
            "{number}, for the same firm and the same {amount} yuan, still awaits approval.",
            number=earlier.number,
            amount=request.amount,
        )
        yield Doubt(text, "amount")
    else:
        text = Text(
            "Bank reference {reference} was already entered with the same amount for another firm.",
            reference=request.bank_reference,
        )
        yield Doubt(text, "bank_reference")


def _on_what_is_left(request: FundsRequest) -> Iterator[Doubt]:
    exchange = request.exchange_id
    member = request.member_id
    total = Sum("amount", default=ZERO)
    leaving = FundsRequest.objects.filter(
        exchange=exchange, member=member, kind=Kind.WITHDRAWAL, state=State.PENDING
    )
    payments = Todo.objects.filter(exchange=exchange, party=member, kind="pay", state=Todo.State.OPEN)
    left = balances.funds(exchange, member) - leaving.aggregate(total=total)["total"]
    if left < (due := payments.aggregate(total=total)["total"]):
        text = Text(
            "The withdrawals that await approval would leave {left} yuan, and the firm has {due} yuan to pay.",
            left=left,
            due=due,
        )
        yield Doubt(text, "amount")


def doubts(request: FundsRequest) -> list[Doubt]:
    """List the doubts about a request that has just been saved."""
    found = [*_on_size(request), *_on_repeats(request)]
    return [*found, *_on_what_is_left(request)] if request.kind == Kind.WITHDRAWAL else found
