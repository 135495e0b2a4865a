"""Filing and dropping a side's claims, and the fine for a delay (ZCE 91)."""

from datetime import date, timedelta
from decimal import Decimal

from django.core.files import File
from django.db import transaction

from delivery.models.board import OPPOSITE, SELLER, Blame, Claim, Shipment
from delivery.processes.board import checks, progress
from invoicing.models import Kind
from invoicing.services.ledger import Journal, Purse
from portal.core import hours, slips
from portal.core.permissions import Permission, require
from portal.models import User
from portal.models.base import phrase
from rulebook import board
from rulebook.contracts import ContractRules
from rulebook.errors import Refusal
from rulebook.text import Text, trimmed
from rulebook.working import Worked

State, Matter = Claim.State, Claim.Kind
UNDER_WAY = (Shipment.State.LOADING, Shipment.State.CLEARING, Shipment.State.OBJECTED)


def of_another_kind(claim: Claim) -> Text:
    kind = phrase(Matter(claim.kind).label)
    return Text("This is not how {claim} is answered. Its kind is: {kind}.", claim=claim.number, kind=kind)


def enter(claim: Claim, kind: str, *states: str) -> tuple[Shipment, hours.Moment, ContractRules]:
    if claim.kind != kind:
        raise Refusal(of_another_kind(claim))
    return progress.enter_part(claim, *states)


def file_claim(
    by: User,
    row: Shipment,
    rules: ContractRules,
    moment: hours.Moment,
    claim: Claim,
    file: "File[bytes] | None",
) -> Claim:
    claim.exchange_id, claim.shipment, claim.day = row.exchange_id, row, moment.today
    if file:
        claim.attach(file)
    claim.save()
    kind = phrase(Matter(claim.kind).label)
    text = Text(
        "{firm} filed {claim} ({kind}): {reason}",
        firm=by.party_id,
        claim=claim.number,
        kind=kind,
        reason=claim.grounds,
    )
    if claim.amount and claim.kind != Matter.OBJECTION:
        text = Text("{event} (it claims {amount} yuan)", event=text, amount=claim.amount)
    progress.record(by, row, rules, "claim_filed", text, tell=row.sides)
    return claim


def lapse(row: Shipment, *kinds: str) -> None:
    row.claims.filter(kind__in=kinds, state__in=Claim.OPEN).update(state=State.LAPSED)


def answer(by: User, claim: Claim, rules: ContractRules, state: str, text: Text) -> Claim:
    claim.state = state
    claim.save()
    news = Text("{number}: {news}", number=claim.number, news=text)
    progress.record(by, claim.shipment, rules, "claim_answered", news, tell=claim.shipment.sides)
    return claim


def _fine(claim: Claim, rules: ContractRules) -> Worked:
    assert claim.first_day and claim.last_day and claim.tonnes
    return board.late_fine(rules, (claim.last_day - claim.first_day).days + 1, claim.tonnes)


def _require_tonnes(tonnes: Decimal, most: Decimal) -> None:
    if not 0 < tonnes <= most:
        raise Refusal(
            Text("Give more than nothing, and at most {tonnes} t.", tonnes=trimmed(most)), field="tonnes"
        )


def require_started(row: Shipment, _: ContractRules, moment: hours.Moment) -> None:
    if row.start_day and moment.today < row.start_day:
        raise Refusal(Text("The loading starts on {day}, so nothing is late yet.", day=row.start_day))


@transaction.atomic
def claim_fine(
    row: Shipment,
    *,
    by: User,
    first_day: date,
    last_day: date,
    tonnes: Decimal | None,
    grounds: str,
    file: "File[bytes]",
    side: str,
) -> Claim:
    """Days that had different quantities behind are claimed apart, and their fines add up."""
    side = progress.side_of(by, row, side)
    moment, rules = progress.enter(row, *UNDER_WAY)
    require_started(row, rules, moment)
    assert row.start_day
    if not row.start_day <= first_day <= last_day <= moment.today:
        text = Text("The days must lie from {first} to {last}.", first=row.start_day, last=moment.today)
        raise Refusal(text, field="last_day")
    tonnes = row.quantity if tonnes is None else tonnes
    _require_tonnes(tonnes, row.quantity)
    standing = row.claims.filter(kind=Matter.LATE_FINE, side=side, state__in=[*Claim.OPEN, State.UPHELD])
    if earlier := standing.filter(first_day__lte=last_day, last_day__gte=first_day).first():
        raise Refusal(
            Text("This has already been raised, as {number}.", number=earlier.number), field="first_day"
        )
    claim = Claim(
        kind=Matter.LATE_FINE,
        side=side,
        grounds=grounds,
        first_day=first_day,
        last_day=last_day,
        tonnes=tonnes,
    )
    claim.amount = _fine(claim, rules).result
    slips.query(file_claim(by, row, rules, moment, claim, file), checks.of_fine(claim))
    return claim


@transaction.atomic
def charge_fine(claim: Claim, *, by: User, days: int | None, tonnes: Decimal | None) -> Claim:
    """For what the evidence shows, which can be less than was claimed. It is taken even if that leaves a debt."""
    require(by, Permission.REVIEW, claim.exchange_id)
    row, moment, rules = enter(claim, Matter.LATE_FINE, State.REFERRED)
    assert claim.first_day and claim.last_day and claim.tonnes
    if days is not None:
        most = (claim.last_day - claim.first_day).days + 1
        if not 0 < days <= most:
            raise Refusal(Text("Give from 1 to {days} days.", days=most), field="days")
        claim.last_day = claim.first_day + timedelta(days - 1)
    if tonnes is not None:
        _require_tonnes(tonnes, claim.tonnes)
        claim.tonnes = tonnes
    fine, journal = _fine(claim, rules), Journal(row.exchange_id, moment.business_day)
    payee, payer = (row.owner_id, row.buyer_id) if claim.side == SELLER else (row.buyer_id, row.owner_id)
    journal.move(Kind.LATE_FEE, Purse.of(payer), Purse.of(payee), fine, row.number)
    journal.post()
    claim.amount = fine.result
    slips.query(claim, checks.of_fine(claim))
    text = Text(
        "{side} pays the other side for the delay. {working}",
        side=phrase(Blame(OPPOSITE[claim.side]).label),
        working=fine.working[0].text,
    )
    return answer(by, claim, rules, State.UPHELD, text)


def _enter_to_drop(claim: Claim, *states: str) -> ContractRules:
    if claim.kind == Matter.OBJECTION:
        raise Refusal(Text("An objection ends when the buyer confirms, or the exchange sets the payment."))
    return progress.enter_part(claim, *states)[2]


@transaction.atomic
def reject(claim: Claim, *, by: User, reason: str) -> Claim:
    require(by, Permission.REVIEW, claim.exchange_id)
    rules = _enter_to_drop(claim, State.REFERRED)
    claim.reason = reason
    return answer(
        by, claim, rules, State.REJECTED, Text("{firm} said no: {reason}", firm=by.party_id, reason=reason)
    )


@transaction.atomic
def withdraw(claim: Claim, *, by: User) -> Claim:
    require(by, Permission.DECLARE, claim.claimant)
    rules = _enter_to_drop(claim, *Claim.OPEN)
    slips.query(claim, [])
    return answer(by, claim, rules, State.WITHDRAWN, Text("It was withdrawn."))
