"""Late fines, deferral and termination, which a side applies for (ZCE 91 and 93)."""

from datetime import date, timedelta
from decimal import Decimal

from django.core.files import File
from django.db import transaction

from delivery.board import figures, opening, progress, terms
from delivery.models import Default
from delivery.models.board import OPPOSITE, SELLER, Batch, Blame, Claim, Shipment
from invoicing.models import Kind
from invoicing.services.ledger import Journal, Purse
from portal.models import User
from portal.models.base import phrase
from portal.permissions import Permission, require
from portal.services import hours
from rulebook import board, payments
from rulebook.calendar import years_later
from rulebook.contracts import ContractRules
from rulebook.errors import Refusal
from rulebook.text import Text, trimmed
from rulebook.working import Line, Worked

State, Matter = Claim.State, Claim.Kind
UNDER_WAY = (Shipment.State.LOADING, Shipment.State.CLEARING, Shipment.State.OBJECTED)


def enter(claim: Claim, kind: str, *states: str) -> tuple[Shipment, hours.Moment, ContractRules]:
    if claim.kind != kind:
        raise Refusal(Text("This does not apply here."))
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
    progress.record(by, row, rules, "claim_filed", text, tell=row.sides)
    return claim


def lapse(row: Shipment, *kinds: str) -> None:
    row.claims.filter(kind__in=kinds, state__in=Claim.OPEN).update(state=State.LAPSED)


def _answer(by: User, claim: Claim, rules: ContractRules, state: str, text: Text) -> Claim:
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
    return file_claim(by, row, rules, moment, claim, file)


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
    return _answer(by, claim, rules, State.UPHELD, fine.working[0].text)


def _require_later(row: Shipment, rules: ContractRules, today: date, last_day: date) -> None:
    after = max(figures.last_day(row, rules), today - timedelta(1))
    if not after < last_day <= years_later(today, 1):
        raise Refusal(Text("Give a day after {day}, and within a year.", day=after), field="last_day")


@transaction.atomic
def ask_deferral(
    row: Shipment, *, by: User, last_day: date, grounds: str, file: "File[bytes] | None", side: str
) -> Claim:
    side = progress.side_of(by, row, side)
    moment, rules = progress.enter(row, Shipment.State.LOADING)
    _require_later(row, rules, moment.today, last_day)
    if earlier := row.claims.filter(kind=Matter.DEFERRAL, state__in=Claim.OPEN).first():
        raise Refusal(Text("This has already been raised, as {number}.", number=earlier.number))
    claim = Claim(kind=Matter.DEFERRAL, side=side, grounds=grounds, last_day=last_day)
    return file_claim(by, row, rules, moment, claim, file)


@transaction.atomic
def defer(row: Shipment, *, by: User, last_day: date, reason: str) -> Shipment:
    """It grants any application for a deferral, and ends any for termination."""
    require(by, Permission.REVIEW, row.exchange_id)
    moment, rules = progress.enter(row, Shipment.State.LOADING)
    _require_later(row, rules, moment.today, last_day)
    row.last_day = last_day
    opening.put_off_invoice(row, rules)
    row.claims.filter(kind=Matter.DEFERRAL, state__in=Claim.OPEN).update(state=State.UPHELD, reason=reason)
    lapse(row, Matter.TERMINATION)
    text = Text("The exchange deferred the last delivery day to {day}: {reason}", day=last_day, reason=reason)
    return progress.record(by, row, rules, "deferred", text, tell=row.sides)


def _require_overdue(row: Shipment, rules: ContractRules, moment: hours.Moment) -> None:
    if moment.now < (final := figures.final_deadline(row, rules)):
        raise Refusal(
            Text("The sides have until {time} to complete the delivery.", time=final), article="ZCE 93"
        )
    if not figures.missing_lots(row, rules):
        raise Refusal(Text("The whole quantity has been loaded."))


def _require_no_open_batch(row: Shipment) -> None:
    if waiting := figures.batches(row, *Batch.OPEN):
        raise Refusal(Text("{batch} must first be confirmed or struck.", batch=waiting[0].number))


@transaction.atomic
def ask_termination(
    row: Shipment, *, by: User, grounds: str, amicable: bool, file: "File[bytes]", side: str
) -> Claim:
    """With every batch decided, both sides know what the application would cost."""
    side = progress.side_of(by, row, side)
    moment, rules = progress.enter(row, Shipment.State.LOADING)
    _require_overdue(row, rules, moment)
    _require_no_open_batch(row)
    if earlier := progress.termination(row):
        raise Refusal(Text("This has already been raised, as {number}.", number=earlier.number))
    damages = payments.share_of_value(
        rules, "damages_share", row.delivery.price, figures.missing_lots(row, rules)
    )
    claim = Claim(kind=Matter.TERMINATION, side=side, grounds=grounds, amicable=amicable, state=State.FILED)
    claim.amount = None if amicable else damages.result
    # A side that has asked the exchange for more time has objected already.
    if row.claims.filter(kind=Matter.DEFERRAL, side=OPPOSITE[side], state__in=Claim.OPEN).exists():
        claim.state = State.REFERRED
    return file_claim(by, row, rules, moment, claim, file)


def _cause(row: Shipment, blame: str) -> str:
    failed = blame == Blame.SELLER and figures.batches(row, Batch.State.FAILED)
    return Default.Cause.QUALITY if failed else Default.Cause.NOT_LOADED


def terminate(by: User | None, claim: Claim, rules: ContractRules, text: Text) -> Claim:
    row, blame = claim.shipment, Blame.NEITHER if claim.amicable else OPPOSITE[claim.side]
    claim.state = State.UPHELD
    claim.save()
    terms.end_early(by, row, rules, blame, _cause(row, blame), Line(text, "ZCE 93"))
    return claim


def _enter_to_answer(by: User, claim: Claim) -> ContractRules:
    require(by, Permission.DECLARE, claim.respondent)
    _, moment, rules = enter(claim, Matter.TERMINATION, State.FILED)
    moment.require_before(progress.termination_deadline(claim, rules), "ZCE 93")
    return rules


@transaction.atomic
def agree(claim: Claim, *, by: User) -> Claim:
    return terminate(
        by, claim, _enter_to_answer(by, claim), Text("The application to end the delivery was confirmed.")
    )


@transaction.atomic
def contest(claim: Claim, *, by: User, reason: str) -> Claim:
    rules = _enter_to_answer(by, claim)
    claim.reason = reason
    return _answer(
        by, claim, rules, State.REFERRED, Text("{firm} said no: {reason}", firm=by.party_id, reason=reason)
    )


def _enter_to_drop(claim: Claim, *states: str) -> ContractRules:
    if claim.kind == Matter.OBJECTION:
        raise Refusal(Text("An objection ends when the buyer confirms, or the exchange sets the payment."))
    return progress.enter_part(claim, *states)[2]


@transaction.atomic
def reject(claim: Claim, *, by: User, reason: str) -> Claim:
    require(by, Permission.REVIEW, claim.exchange_id)
    rules = _enter_to_drop(claim, State.REFERRED)
    claim.reason = reason
    return _answer(
        by, claim, rules, State.REJECTED, Text("{firm} said no: {reason}", firm=by.party_id, reason=reason)
    )


@transaction.atomic
def withdraw(claim: Claim, *, by: User) -> Claim:
    require(by, Permission.DECLARE, claim.claimant)
    return _answer(by, claim, _enter_to_drop(claim, *Claim.OPEN), State.WITHDRAWN, Text("It was withdrawn."))


@transaction.atomic
def end(row: Shipment, *, by: User, blame: str, reason: str) -> Shipment:
    """The exchange's finding on a form in dispute, or on a delivery that is past its last day."""
    require(by, Permission.REVIEW, row.exchange_id)
    moment, rules = progress.enter(row, Shipment.State.SENT_BACK, Shipment.State.LOADING)
    progress.require_paid(row)
    if row.state == Shipment.State.SENT_BACK:
        terms.require_form_in_dispute(row, rules, moment)
        cause, article = Default.Cause.UNCONFIRMED.value, rules.parameter("board_form_deadline").article
    else:
        _require_overdue(row, rules, moment)
        _require_no_open_batch(row)
        cause, article = _cause(row, blame), "ZCE 93"
    if claim := progress.termination(row):
        claim.state = State.REJECTED if blame == claim.side else State.UPHELD
        claim.save()
    text = Text(
        "The exchange ended the delivery. At fault: {side}. {reason}",
        side=phrase(Blame(blame).label),
        reason=reason,
    )
    return terms.end_early(by, row, rules, blame, cause, Line(text, article))
