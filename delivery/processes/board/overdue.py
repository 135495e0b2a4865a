"""A delivery that is not done by its last day: its deferral or its termination (ZCE 93)."""

from datetime import date, timedelta
from typing import Annotated

from django.core.files import File
from django.forms import BooleanField, ChoiceField
from django.utils.translation import gettext_lazy as _

from delivery.models import Default
from delivery.models.after_handover import EITHER_SIDE
from delivery.models.board import Batch, Blame, Claim, Shipment
from delivery.processes.board import checks, claims, figures, opening, progress, stakes, terms
from delivery.processes.board.fields import EvidenceFile, Grounds, Side
from delivery.processes.board.workflows import CLAIMS, SHIPMENTS
from portal.core import slips
from portal.core.permissions import Permission
from portal.core.transitions import Act
from portal.models import User
from portal.models.base import phrase
from portal.web.fields import (
    DayField,
    Reason,
    attachment_field,
)
from rulebook.calendar import years_later
from rulebook.contracts import ContractRules
from rulebook.errors import Refusal
from rulebook.text import Text
from rulebook.working import Line

State = Claim.State
NewLastDay = Annotated[date, DayField(label=_("New last delivery day"))]


def _require_later(row: Shipment, act: Act, last_day: date) -> None:
    after = max(figures.last_day(row, act.rules), act.today - timedelta(1))
    if not after < last_day <= years_later(act.today, 1):
        raise Refusal(Text("Give a day after {day}, and within a year.", day=after), field="last_day")


@SHIPMENTS.transition(
    "ask-deferral",
    Text("Ask for a deferral"),
    done=Text("The application is filed."),
    actors=EITHER_SIDE,
    states=[Shipment.State.LOADING],
    conditions=[lambda row, act: claims.require_none_earlier(figures.deferral(row))],
)
def ask_deferral(
    row: Shipment,
    act: Act,
    *,
    last_day: NewLastDay,
    grounds: Grounds,
    file: Annotated["File[bytes] | None", attachment_field(required=False, label=_("The evidence"))],
    side: Side,
) -> Claim:
    side = progress.side_of(act.by, row, side)
    _require_later(row, act, last_day)
    claim = Claim(kind=Claim.Kind.DEFERRAL, side=side, grounds=grounds, last_day=last_day)
    claims.file_claim(row, act, claim, file)
    slips.query(claim, checks.of_deferral(figures.last_day(row, act.rules), last_day))
    return claim


def _is_overdue(row: Shipment, act: Act) -> None:
    if act.now < (final := figures.final_deadline(row, act.rules)):
        text = Text("The sides have until {time} to complete the delivery.", time=final)
        raise Refusal(text, article="ZCE 93")
    if not figures.missing_lots(row, act.rules):
        raise Refusal(Text("The whole quantity has been loaded."))
    if waiting := figures.batches(row, *Batch.OPEN):
        raise Refusal(Text("{batch} must first be confirmed or struck.", batch=waiting[0].number))


@SHIPMENTS.transition(
    "ask-termination",
    Text("Apply to end the delivery"),
    intro=Text(
        "The confirmed goods are paid for. The other side pays damages on the rest, unless it objects."
    ),
    done=Text("The application is filed."),
    actors=EITHER_SIDE,
    states=[Shipment.State.LOADING],
    conditions=[_is_overdue, lambda row, act: claims.require_none_earlier(figures.termination(row))],
)
def ask_termination(
    row: Shipment,
    act: Act,
    *,
    grounds: Grounds,
    file: EvidenceFile,
    side: Side,
    amicable: Annotated[
        bool, BooleanField(label=_("We have agreed on the rest, and I claim no damages"), required=False)
    ],
) -> Claim:
    """Apply to end the delivery once every batch is decided, so that both sides know what it would cost."""
    side = progress.side_of(act.by, row, side)
    claim = Claim(kind=Claim.Kind.TERMINATION, side=side, grounds=grounds, amicable=amicable)
    claim.amount = None if amicable else figures.damages(row, act.rules)
    # A side that has asked the exchange for more time has objected already.
    asked = figures.deferral(row)
    claim.state = State.REFERRED if asked and asked.side != side else State.FILED
    return claims.file_claim(row, act, claim, file)


@SHIPMENTS.transition(
    "defer",
    Text("Defer the last delivery day"),
    done=Text("The delivery is deferred."),
    permission=Permission.REVIEW,
    actors="exchange_id",
    states=[Shipment.State.LOADING],
)
def defer(row: Shipment, act: Act, *, last_day: NewLastDay, reason: Reason) -> None:
    """Put the last day off. That grants any application for a deferral, and ends any for termination."""
    _require_later(row, act, last_day)
    slips.query(row, checks.of_deferral(figures.last_day(row, act.rules), last_day), topic="deferral")
    row.last_day = last_day
    opening.put_off_invoice(row, act.rules)
    row.claims.filter(kind=Claim.Kind.DEFERRAL, state__in=Claim.OPEN).update(
        state=State.UPHELD, reason=reason
    )
    claims.lapse(row, Claim.Kind.TERMINATION)
    text = Text("The exchange deferred the last delivery day to {day}: {reason}", day=last_day, reason=reason)
    progress.record(act.by, row, act.rules, "deferred", text, tell=row.sides)


def end_early(
    by: User | None, row: Shipment, rules: ContractRules, blame: str, cause: str, why: Line
) -> None:
    """Have the next close pay for the confirmed batches, and charge `blame` on the rest."""
    row.state = Shipment.State.CLOSING
    row.blame = Blame(blame)
    row.cause = cause
    row.ending = (why,)
    row.reason = ""
    text = stakes.both(why.text, stakes.of_ending(row, rules, blame))
    progress.record(by, row, rules, "ending", text, tell=row.sides)


def _cause(row: Shipment, blame: str) -> str:
    failed = blame == Blame.SELLER and figures.batches(row, Batch.State.FAILED)
    return Default.Cause.QUALITY if failed else Default.Cause.NOT_LOADED


def terminate(by: User | None, claim: Claim, rules: ContractRules, text: Text) -> None:
    row = claim.shipment
    blame = claim.blamed
    claim.state = State.UPHELD
    claim.save()
    end_early(by, row, rules, blame, _cause(row, blame), Line(text, "ZCE 93"))


# Only an application to end the delivery is ever `FILED`. Other claims go straight to the exchange.
@CLAIMS.transition(
    "agree",
    Text("Confirm the termination"),
    done=Text("It is settled at the next close."),
    actors="respondent",
    states=[State.FILED],
    before=figures.termination_deadline,
    article="ZCE 93",
    instead=["contest"],
)
def agree(claim: Claim, act: Act) -> None:
    terminate(act.by, claim, act.rules, Text("The application to end the delivery was confirmed."))


@CLAIMS.transition(
    "contest",
    Text("Object to the termination"),
    done=Text("The exchange will decide."),
    actors="respondent",
    states=[State.FILED],
    before=figures.termination_deadline,
    article="ZCE 93",
)
def contest(claim: Claim, act: Act, *, reason: Reason) -> None:
    claim.reason = reason
    text = Text("{firm} said no: {reason}", firm=act.by.party_id, reason=reason)
    claims.answer(claim, act, State.REFERRED, text)


def _may_end(row: Shipment, act: Act) -> None:
    progress.require_paid(row)
    if row.state == Shipment.State.SENT_BACK:
        terms.require_form_in_dispute(row, act)
    else:
        _is_overdue(row, act)


@SHIPMENTS.transition(
    "end",
    Text("End the delivery"),
    done=Text("It is settled at the next close."),
    permission=Permission.REVIEW,
    actors="exchange_id",
    states=[Shipment.State.SENT_BACK, Shipment.State.LOADING],
    conditions=[_may_end],
    confirm=True,
)
def end(
    row: Shipment,
    act: Act,
    *,
    blame: Annotated[str, ChoiceField(label=_("At fault"), choices=[("", _("Choose…")), *Blame.choices])],
    reason: Reason,
) -> None:
    """Rule on a form in dispute, or on a delivery that is past its last day."""
    if row.state == Shipment.State.SENT_BACK:
        cause = Default.Cause.UNCONFIRMED.value
        article = act.rules.parameter("board_form_deadline").article
    else:
        cause = _cause(row, blame)
        article = "ZCE 93"
    if claim := figures.termination(row):
        claim.state = State.REJECTED if blame == claim.side else State.UPHELD
        claim.save()
    text = Text(
        "The exchange ended the delivery. At fault: {side}. {reason}",
        side=phrase(Blame(blame).label),
        reason=reason,
    )
    end_early(act.by, row, act.rules, blame, cause, Line(text, article))
