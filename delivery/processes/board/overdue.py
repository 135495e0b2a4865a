"""A delivery that is not done by its last day: its deferral or its termination (ZCE 93)."""

from datetime import date, timedelta

from django.core.files import File
from django.db import transaction

from delivery.models import Default
from delivery.models.board import OPPOSITE, Batch, Blame, Claim, Shipment
from delivery.processes.board import checks, claims, figures, opening, progress, terms
from portal.core import hours, slips
from portal.core.permissions import Permission, require
from portal.models import User
from portal.models.base import phrase
from rulebook.calendar import years_later
from rulebook.contracts import ContractRules
from rulebook.errors import Refusal
from rulebook.text import Text
from rulebook.working import Line

State, Matter = Claim.State, Claim.Kind


def _require_later(row: Shipment, rules: ContractRules, today: date, last_day: date) -> None:
    after = max(figures.last_day(row, rules), today - timedelta(1))
    if not after < last_day <= years_later(today, 1):
        raise Refusal(Text("Give a day after {day}, and within a year.", day=after), field="last_day")


def require_no_deferral_asked(row: Shipment, *_: object) -> None:
    if earlier := row.claims.filter(kind=Matter.DEFERRAL, state__in=Claim.OPEN).first():
        raise Refusal(Text("This has already been raised, as {number}.", number=earlier.number))


@transaction.atomic
def ask_deferral(
    row: Shipment, *, by: User, last_day: date, grounds: str, file: "File[bytes] | None", side: str
) -> Claim:
    side = progress.side_of(by, row, side)
    moment, rules = progress.enter(row, Shipment.State.LOADING)
    _require_later(row, rules, moment.today, last_day)
    require_no_deferral_asked(row)
    claim = Claim(kind=Matter.DEFERRAL, side=side, grounds=grounds, last_day=last_day)
    claims.file_claim(by, row, rules, moment, claim, file)
    slips.query(claim, checks.of_deferral(figures.last_day(row, rules), last_day))
    return claim


@transaction.atomic
def defer(row: Shipment, *, by: User, last_day: date, reason: str) -> Shipment:
    """It grants any application for a deferral, and ends any for termination."""
    require(by, Permission.REVIEW, row.exchange_id)
    moment, rules = progress.enter(row, Shipment.State.LOADING)
    _require_later(row, rules, moment.today, last_day)
    slips.query(row, checks.of_deferral(figures.last_day(row, rules), last_day), topic="deferral")
    row.last_day = last_day
    opening.put_off_invoice(row, rules)
    row.claims.filter(kind=Matter.DEFERRAL, state__in=Claim.OPEN).update(state=State.UPHELD, reason=reason)
    claims.lapse(row, Matter.TERMINATION)
    text = Text("The exchange deferred the last delivery day to {day}: {reason}", day=last_day, reason=reason)
    return progress.record(by, row, rules, "deferred", text, tell=row.sides)


def _require_overdue(row: Shipment, rules: ContractRules, moment: hours.Moment) -> None:
    if moment.now < (final := figures.final_deadline(row, rules)):
        raise Refusal(
            Text("The sides have until {time} to complete the delivery.", time=final), article="ZCE 93"
        )
    if not figures.missing_lots(row, rules):
        raise Refusal(Text("The whole quantity has been loaded."))
    if waiting := figures.batches(row, *Batch.OPEN):
        raise Refusal(Text("{batch} must first be confirmed or struck.", batch=waiting[0].number))


def require_may_ask_termination(row: Shipment, rules: ContractRules, moment: hours.Moment) -> None:
    _require_overdue(row, rules, moment)
    if earlier := figures.termination(row):
        raise Refusal(Text("This has already been raised, as {number}.", number=earlier.number))


@transaction.atomic
def ask_termination(
    row: Shipment, *, by: User, grounds: str, amicable: bool, file: "File[bytes]", side: str
) -> Claim:
    """With every batch decided, both sides know what the application would cost."""
    side = progress.side_of(by, row, side)
    moment, rules = progress.enter(row, Shipment.State.LOADING)
    require_may_ask_termination(row, rules, moment)
    claim = Claim(kind=Matter.TERMINATION, side=side, grounds=grounds, amicable=amicable, state=State.FILED)
    claim.amount = None if amicable else figures.damages(row, rules)
    # A side that has asked the exchange for more time has objected already.
    if row.claims.filter(kind=Matter.DEFERRAL, side=OPPOSITE[side], state__in=Claim.OPEN).exists():
        claim.state = State.REFERRED
    return claims.file_claim(by, row, rules, moment, claim, file)


def _cause(row: Shipment, blame: str) -> str:
    failed = blame == Blame.SELLER and figures.batches(row, Batch.State.FAILED)
    return Default.Cause.QUALITY if failed else Default.Cause.NOT_LOADED


def terminate(by: User | None, claim: Claim, rules: ContractRules, text: Text) -> Claim:
    row, blame = claim.shipment, claim.blamed
    claim.state = State.UPHELD
    claim.save()
    terms.end_early(by, row, rules, blame, _cause(row, blame), Line(text, "ZCE 93"))
    return claim


def require_time_to_answer(claim: Claim, rules: ContractRules, moment: hours.Moment) -> None:
    moment.require_before(figures.termination_deadline(claim, rules), "ZCE 93")


def _enter_to_answer(by: User, claim: Claim) -> ContractRules:
    require(by, Permission.DECLARE, claim.respondent)
    _, moment, rules = claims.enter(claim, Matter.TERMINATION, State.FILED)
    require_time_to_answer(claim, rules, moment)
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
    return claims.answer(
        by, claim, rules, State.REFERRED, Text("{firm} said no: {reason}", firm=by.party_id, reason=reason)
    )


def require_may_end(row: Shipment, rules: ContractRules, moment: hours.Moment) -> None:
    progress.require_paid(row)
    if row.state == Shipment.State.SENT_BACK:
        terms.require_form_in_dispute(row, rules, moment)
    else:
        _require_overdue(row, rules, moment)


@transaction.atomic
def end(row: Shipment, *, by: User, blame: str, reason: str) -> Shipment:
    """The exchange's finding on a form in dispute, or on a delivery that is past its last day."""
    require(by, Permission.REVIEW, row.exchange_id)
    moment, rules = progress.enter(row, Shipment.State.SENT_BACK, Shipment.State.LOADING)
    require_may_end(row, rules, moment)
    if row.state == Shipment.State.SENT_BACK:
        cause, article = Default.Cause.UNCONFIRMED.value, rules.parameter("board_form_deadline").article
    else:
        cause, article = _cause(row, blame), "ZCE 93"
    if claim := figures.termination(row):
        claim.state = State.REJECTED if blame == claim.side else State.UPHELD
        claim.save()
    text = Text(
        "The exchange ended the delivery. At fault: {side}. {reason}",
        side=phrase(Blame(blame).label),
        reason=reason,
    )
    return terms.end_early(by, row, rules, blame, cause, Line(text, article))
