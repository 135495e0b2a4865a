"""Members' deposits, withdrawals and debts."""

import re
from datetime import date, datetime
from decimal import Decimal

from django.db import transaction
from django.urls import reverse

from invoicing.funds import doubts
from invoicing.ledger import balances
from invoicing.ledger.journal import Journal, Purse
from invoicing.models import FundsRequest, Kind, Pot
from portal import db
from portal.access import vouching
from portal.core import audit, hours, slips, steps, todos
from portal.core.permissions import Permission, require
from portal.core.rules import Rulebook
from portal.core.transitions import Act, Workflow
from portal.models import Case, Party, Todo, User
from portal.web.fields import Reason
from rulebook.calendar import at
from rulebook.errors import Refusal
from rulebook.text import Text
from rulebook.working import Worked


def require_free(exchange: str, member: str, amount: Decimal) -> None:
    """Lock the member's funds for this transaction, and refuse to take more than it has."""
    steps.require_caught_up(exchange)
    db.lock(f"funds {member}")
    free = balances.funds(exchange, member)
    if amount > free:
        raise Refusal(
            Text(
                "{member} has {free} yuan of free funds, less than {amount}.",
                member=member,
                free=free,
                amount=amount,
            ),
            field="amount",
        )


def _described(request: FundsRequest) -> Text:
    if request.kind == Kind.DEPOSIT:
        return Text("Deposit of {amount} yuan by {member}", amount=request.amount, member=request.member_id)
    return Text("Withdrawal of {amount} yuan by {member}", amount=request.amount, member=request.member_id)


@transaction.atomic
def record(*, by: User, member: Party, kind: str, amount: Decimal, bank_reference: str) -> FundsRequest:
    require(by, Permission.KEEP_LEDGER)
    exchange = by.party_id
    moment = hours.begin(exchange)
    db.lock(f"funds {member.pk}")
    if amount <= 0:
        raise Refusal(Text("The amount must be above zero."), field="amount")
    if kind == Kind.WITHDRAWAL:
        require_free(exchange, member.pk, amount)
    standing = FundsRequest.objects.filter(
        exchange=exchange, member=member, state__in=[FundsRequest.State.PENDING, FundsRequest.State.APPROVED]
    )
    # A spreadsheet may have dropped the zeros in front of a reference.
    same = f"^0*{re.escape(bank_reference.lstrip('0'))}$"
    if earlier := standing.filter(bank_reference__iregex=same).first():
        raise Refusal(
            Text("This bank reference was already entered, as {number}.", number=earlier.number),
            field="bank_reference",
        )
    request = FundsRequest.objects.create(
        exchange_id=exchange,
        member=member,
        kind=kind,
        amount=amount,
        bank_reference=bank_reference,
        entered_by=by,
    )
    slips.query(request, doubts.doubts(request))
    todo = Todo(
        exchange_id=exchange,
        party_id=exchange,
        kind="approve_funds",
        subject=request.number,
        title=Text("Approve or reject: {request}", request=_described(request)),
        consequence=Text(
            "The {amount} yuan do not count when payments are next collected, so the member may default.",
            amount=amount,
        )
        if kind == Kind.DEPOSIT
        else Text(
            "The {amount} yuan stay in the member's funds, where a payment may take them.", amount=amount
        ),
        due_at=_next_collection(exchange, moment),
        amount=amount,
        url=reverse("funds-approve", args=[request.number]),
    )
    todos.open_all([todo])
    audit.record(by, "funds_entered", request.number, Text("Entered: {request}", request=_described(request)))
    return request


def _next_collection(exchange: str, moment: hours.Moment) -> datetime:
    parameters = moment.rulebook.of_exchange(exchange)
    close = at(moment.business_day, parameters.value("market_close"))
    early = at(moment.business_day, parameters.get("payment_deadline", parameters["market_close"]).value)
    return early if moment.now < early else close


def _lock(request: FundsRequest) -> None:
    db.lock(f"funds {request.member_id}")
    request.refresh_from_db()


REQUESTS = Workflow(
    FundsRequest,
    permission=Permission.KEEP_LEDGER,
    lock=_lock,
    at_another_stage=lambda request: Text("{number} has already been decided.", number=request.number),
)


def _by_a_second_user(request: FundsRequest, act: Act) -> Text | None:
    if request.entered_by_id == act.by.pk:
        return Text("You entered this, so a colleague must approve it.")
    return vouching.why_not_second(act.by, request.entered_by)


def _decide(by: User, request: FundsRequest, state: str) -> None:
    request.state = state
    request.decided_by = by
    request.save()
    todos.close("approve_funds", [request.number])


@REQUESTS.transition(
    "approve",
    Text("Approve"),
    done=Text("Approved and posted."),
    actors="exchange_id",
    states=[FundsRequest.State.PENDING],
    conditions=[_by_a_second_user],
    any_hour=True,
    instead=["reject"],
    route="funds-approve",
)
def approve(request: FundsRequest, act: Act) -> None:
    """Post the deposit or withdrawal. After a close, it counts from the next trading day."""
    _decide(act.by, request, FundsRequest.State.APPROVED)
    journal = Journal(request.exchange_id, act.moment.business_day)
    purses = [journal.exchanges(Pot.BANK), Purse(Pot.FUNDS, request.member_id)]
    if request.kind == Kind.WITHDRAWAL:
        require_free(request.exchange_id, request.member_id, request.amount)
        purses.reverse()
    worked = Worked.of(request.amount, Text("Bank reference {reference}", reference=request.bank_reference))
    journal.move(Kind(request.kind), purses[0], purses[1], worked, request.number)
    journal.post()
    text = Text("Approved: {request}", request=_described(request))
    audit.record(act.by, "funds_approved", request.number, text)
    show_debts(request.exchange_id, act.moment.rulebook, journal.day)


@REQUESTS.transition(
    "reject",
    Text("Reject"),
    done=Text("Rejected."),
    actors="exchange_id",
    states=[FundsRequest.State.PENDING],
    any_hour=True,
    route="funds-reject",
)
def reject(request: FundsRequest, act: Act, *, reason: Reason) -> None:
    request.reason = reason
    _decide(act.by, request, FundsRequest.State.REJECTED)
    text = Text("Rejected: {request}. {reason}", request=_described(request), reason=reason)
    audit.record(act.by, "funds_rejected", request.number, text)
    url = request.get_absolute_url()
    todos.open_all(
        [todos.notice(request.exchange_id, request.member_id, "funds_rejected", request.number, text, url)]
    )


def review_debts(exchange: str, rulebook: Rulebook, day: date) -> Text:
    count = show_debts(exchange, rulebook, rulebook.calendar.add_trading_days(day, 1))
    return Text("Members in debt: {count}.", count=count)


def show_debts(exchange: str, rulebook: Rulebook, due_day: date) -> int:
    """Keep each negative balance on the member's to-dos and the exchange's, and count the members in debt."""
    db.lock(f"debts {exchange}")
    debts = {member: -total for member, total in balances.funds_by_member(exchange).items() if total < 0}
    due_at = at(due_day, rulebook.of_exchange(exchange).value("market_close"))
    todos.replace(
        "debt",
        f"{exchange} ",
        [
            Todo(
                exchange_id=exchange,
                party_id=party,
                kind="debt",
                subject=f"{exchange} {member}",
                title=Text(
                    "{member} owes {amount} yuan that its funds did not cover", member=member, amount=amount
                ),
                consequence=Text(
                    "The {amount} yuan are taken first from any money that comes in, so later deliveries may default.",
                    amount=amount,
                ),
                due_at=due_at,
                amount=amount,
                url=f"{reverse('statement')}?member={member}&exchange={exchange}",
            )
            for member, amount in debts.items()
            for party in (member, exchange)
        ],
    )
    return len(debts)


def hold(row: Case, purse: Purse, kind: Kind, amount: Worked, day: date) -> None:
    """Hold a deposit, an advance or a payment for a case, out of the member's free funds."""
    require_free(row.exchange_id, purse.party, amount.result)
    journal = Journal(row.exchange_id, day)
    journal.move(kind, purse.owners_funds, purse, amount, row.number)
    journal.post()


steps.register(steps.StepKind("debts", Text("Review debts"), "market_close", 90, review_debts))
