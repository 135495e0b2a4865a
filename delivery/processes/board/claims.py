"""Filing and dropping a side's claims, and the fine for a delay (ZCE 91)."""

from datetime import date, timedelta
from decimal import Decimal
from typing import Annotated

from django.core.files import File
from django.utils.translation import gettext_lazy as _

from delivery.models.after_handover import EITHER_SIDE
from delivery.models.board import OPPOSITE, SELLER, Blame, Claim, Shipment
from delivery.processes.board import checks, progress
from delivery.processes.board.fields import EvidenceFile, Grounds, Side
from delivery.processes.board.workflows import CLAIMS, SHIPMENTS
from invoicing.ledger.journal import Journal, Purse
from invoicing.models import Kind
from portal.core import slips
from portal.core.permissions import Permission
from portal.core.transitions import Act, Condition
from portal.models.base import phrase
from portal.web.fields import (
    DayField,
    LotsField,
    QuantityField,
    Reason,
)
from rulebook import board
from rulebook.contracts import ContractRules
from rulebook.errors import Refusal
from rulebook.text import Text, trimmed
from rulebook.working import Worked

State = Claim.State


def of_kind(kind: str) -> Condition:
    """The condition of an action that answers only this kind of claim."""

    def condition(claim: Claim, act: Act) -> Text | None:
        text = Text(
            "This is not how {claim} is answered. Its kind is: {kind}.",
            claim=claim.number,
            kind=phrase(Claim.Kind(claim.kind).label),
        )
        return None if claim.kind == kind else text

    return condition


def require_none_earlier(earlier: Claim | None, field: str = "") -> None:
    if earlier:
        raise Refusal(Text("This has already been raised, as {number}.", number=earlier.number), field=field)


def file_claim(row: Shipment, act: Act, claim: Claim, file: "File[bytes] | None") -> Claim:
    claim.exchange_id = row.exchange_id
    claim.shipment = row
    claim.day = act.today
    if file:
        claim.attach(file)
    claim.save()
    kind = phrase(Claim.Kind(claim.kind).label)
    text = Text(
        "{firm} filed {claim} ({kind}): {reason}",
        firm=act.by.party_id,
        claim=claim.number,
        kind=kind,
        reason=claim.grounds,
    )
    if claim.amount and claim.kind != Claim.Kind.OBJECTION:
        text = Text("{event} (it claims {amount} yuan)", event=text, amount=claim.amount)
    progress.record(act.by, row, act.rules, "claim_filed", text, tell=row.sides)
    return claim


def lapse(row: Shipment, *kinds: str) -> None:
    row.claims.filter(kind__in=kinds, state__in=Claim.OPEN).update(state=State.LAPSED)


def answer(claim: Claim, act: Act, state: str, text: Text) -> None:
    claim.state = state
    claim.save()
    news = Text("{number}: {news}", number=claim.number, news=text)
    progress.record(act.by, claim.shipment, act.rules, "claim_answered", news, tell=claim.shipment.sides)


def _fine(claim: Claim, rules: ContractRules) -> Worked:
    assert claim.first_day and claim.last_day and claim.tonnes
    return board.late_fine(rules, (claim.last_day - claim.first_day).days + 1, claim.tonnes)


def _require_tonnes(tonnes: Decimal, most: Decimal) -> None:
    if not 0 < tonnes <= most:
        raise Refusal(
            Text("Give more than nothing, and at most {tonnes} t.", tonnes=trimmed(most)), field="tonnes"
        )


def _has_started(row: Shipment, act: Act) -> None:
    if row.start_day and act.today < row.start_day:
        raise Refusal(Text("The loading starts on {day}, so nothing is late yet.", day=row.start_day))


@SHIPMENTS.transition(
    "claim-fine",
    Text("Claim a late fine"),
    intro=Text(
        "For a delay that you could not settle with the other side. The exchange checks the evidence."
    ),
    done=Text("The application is filed."),
    actors=EITHER_SIDE,
    states=[Shipment.State.LOADING, Shipment.State.CLEARING, Shipment.State.OBJECTED],
    conditions=[_has_started],
)
def claim_fine(
    row: Shipment,
    act: Act,
    *,
    first_day: Annotated[date, DayField(label=_("First day of delay"))],
    last_day: Annotated[date, DayField(label=_("Last day of delay"))],
    tonnes: Annotated[
        Decimal | None,
        QuantityField(label=_("Tonnes delayed"), required=False, help_text=_("All, if left empty.")),
    ],
    grounds: Grounds,
    file: EvidenceFile,
    side: Side,
) -> Claim:
    """Claim the fine for a run of days. Days that had different quantities behind are claimed apart."""
    side = progress.side_of(act.by, row, side)
    assert row.start_day
    if not row.start_day <= first_day <= last_day <= act.today:
        text = Text("The days must lie from {first} to {last}.", first=row.start_day, last=act.today)
        raise Refusal(text, field="last_day")
    tonnes = row.quantity if tonnes is None else tonnes
    _require_tonnes(tonnes, row.quantity)
    standing = row.claims.filter(kind=Claim.Kind.LATE_FINE, side=side, state__in=[*Claim.OPEN, State.UPHELD])
    require_none_earlier(
        standing.filter(first_day__lte=last_day, last_day__gte=first_day).first(), "first_day"
    )
    claim = Claim(
        kind=Claim.Kind.LATE_FINE,
        side=side,
        grounds=grounds,
        first_day=first_day,
        last_day=last_day,
        tonnes=tonnes,
    )
    claim.amount = _fine(claim, act.rules).result
    slips.query(file_claim(row, act, claim, file), checks.of_fine(claim))
    return claim


_AS_CLAIMED = _("As claimed, if left empty.")


@CLAIMS.transition(
    "charge",
    Text("Charge the late fine"),
    done=Text("The fine is paid."),
    permission=Permission.REVIEW,
    actors="exchange_id",
    states=[State.REFERRED],
    conditions=[of_kind(Claim.Kind.LATE_FINE)],
    confirm=True,
)
def charge_fine(
    claim: Claim,
    act: Act,
    *,
    days: Annotated[int | None, LotsField(label=_("Days of delay"), required=False, help_text=_AS_CLAIMED)],
    tonnes: Annotated[
        Decimal | None, QuantityField(label=_("Tonnes"), required=False, help_text=_AS_CLAIMED)
    ],
) -> None:
    """Charge what the evidence shows, which can be less than was claimed. The payer's balance may go below zero."""
    row = claim.shipment
    assert claim.first_day and claim.last_day and claim.tonnes
    if days is not None:
        most = (claim.last_day - claim.first_day).days + 1
        if not 0 < days <= most:
            raise Refusal(Text("Give from 1 to {days} days.", days=most), field="days")
        claim.last_day = claim.first_day + timedelta(days - 1)
    if tonnes is not None:
        _require_tonnes(tonnes, claim.tonnes)
        claim.tonnes = tonnes
    fine = _fine(claim, act.rules)
    journal = Journal(row.exchange_id, act.moment.business_day)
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
    answer(claim, act, State.UPHELD, text)


def _is_no_objection(claim: Claim, act: Act) -> None:
    if claim.kind == Claim.Kind.OBJECTION:
        raise Refusal(Text("An objection ends when the buyer confirms, or the exchange sets the payment."))


@CLAIMS.transition(
    "reject",
    Text("Reject"),
    done=Text("The application is rejected."),
    permission=Permission.REVIEW,
    actors="exchange_id",
    states=[State.REFERRED],
    conditions=[_is_no_objection],
)
def reject(claim: Claim, act: Act, *, reason: Reason) -> None:
    claim.reason = reason
    answer(claim, act, State.REJECTED, Text("{firm} said no: {reason}", firm=act.by.party_id, reason=reason))


@CLAIMS.transition(
    "withdraw",
    Text("Withdraw"),
    done=Text("It was withdrawn."),
    actors="claimant",
    states=Claim.OPEN,
    conditions=[_is_no_objection],
)
def withdraw(claim: Claim, act: Act) -> None:
    slips.query(claim, [])
    answer(claim, act, State.WITHDRAWN, Text("It was withdrawn."))
