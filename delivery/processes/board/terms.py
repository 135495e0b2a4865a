"""The Confirmation Form, in which the sides agree how the goods are delivered (ZCE 80 and 83-84)."""

from datetime import date
from decimal import Decimal

from delivery.core import signatures
from delivery.models.board import BUYER, SELLER, Shipment
from delivery.processes.board import checks, figures, papers, progress
from delivery.processes.board.workflows import SHIPMENTS
from portal.core import slips
from portal.core.permissions import Permission
from portal.core.transitions import Act, Condition
from portal.models import Party
from portal.web.fields import Reason
from rulebook import board
from rulebook.contracts import ContractRules
from rulebook.errors import Refusal
from rulebook.text import Text

State = Shipment.State


def _before(name: str) -> Condition:
    """The condition that this deadline of the form has not passed."""
    return lambda row, act: act.moment.require_before(
        figures.form_deadline(row, act.rules, name), act.rules.parameter(name).article
    )


def start_days(row: Shipment, act: Act) -> tuple[date, date, str]:
    """The first and the last day on which the delivery may start, and the article."""
    last, article = board.latest_start(act.rules, row.notice_day, row.last_day)
    return max(act.today, row.delivery.handover_day), last, article


def _ships(row: Shipment, rules: ContractRules, conveyance: str, ships: int | None) -> int | None:
    if conveyance != Shipment.Conveyance.SHIP or not rules.has_rule("board_agency_inspects"):
        if ships:
            raise Refusal(Text("Ships are counted only for coal that goes by ship."), field="ships")
        return None
    if ships is not None and not 0 < ships * rules.value("coal_weight_tolerance") < row.quantity:
        raise Refusal(
            Text("{tonnes} cannot go in {ships} ships.", tonnes=row.with_unit(row.quantity), ships=ships),
            field="ships",
        )
    return ships or 1


@SHIPMENTS.transition(
    "file-form",
    Text("File the Confirmation Form"),
    intro=Text(
        "Enter what you have agreed with the seller. It cannot be changed unless the seller sends it back."
    ),
    done=Text("The form is filed. The seller must now confirm it."),
    actors="buyer_member",
    states=[State.MATCHED, State.SENT_BACK],
    conditions=[_before("board_form_deadline")],
    confirm=True,
)
def file_form(
    row: Shipment,
    act: Act,
    *,
    conveyance: str,
    start_day: date,
    point: str,
    ships: int | None,
    daily_tonnes: Decimal | None,
    agency: Party | None,
    clearing: str,
) -> None:
    """File and sign the buyer's form. It cannot change while it waits, so the seller confirms what it has read."""
    rules = act.rules
    first, last, article = start_days(row, act)
    if not first <= start_day <= last:
        text = Text("The delivery must start from {first} to {last}.", first=first, last=last)
        raise Refusal(text, article=article, field="start_day")
    if rules.has_rule("board_point_fixed") and point not in ("", row.place_id):
        text = Text("{product} is delivered at {place} only.", product=row.product_name, place=row.place_id)
        raise Refusal(text, article=rules.parameter("board_point_fixed").article, field="point")
    if daily_tonnes is not None and daily_tonnes < 1:
        raise Refusal(Text("Give at least a tonne a day, or leave this empty."), field="daily_tonnes")
    row.exchange_clears = clearing != "sides"
    if agency and not rules.has_rule("board_agency_inspects"):
        raise Refusal(Text("The sides inspect this product themselves."), article="ZCE 87", field="agency")
    if not agency and rules.has_rule("board_agency_inspects") and row.exchange_clears:
        raise Refusal(
            Text("Choose the agency that weighs and samples the goods."), article="ZCE 87", field="agency"
        )
    row.conveyance = conveyance
    row.ships = _ships(row, rules, conveyance, ships)
    row.start_day = start_day
    row.point = point or row.place_id
    row.agency = agency
    row.daily_tonnes = daily_tonnes or figures.usual_daily_tonnes(rules)
    row.state = State.PROPOSED
    row.reason = ""
    signatures.sign(row, [BUYER], act.by, act.now)
    slips.query(row, checks.of_form(row, rules), topic="form")
    progress.record(act.by, row, rules, "form_filed", Text("The buyer filed the Confirmation Form."))


def _agree(row: Shipment, act: Act, text: Text) -> None:
    assert row.start_day
    signatures.sign(row, [SELLER], act.by, act.now)
    row.agreed_on = act.today
    row.reason = ""
    row.start_day = max(row.start_day, act.today)
    row.last_day = max(row.last_day, row.start_day)
    row.state = State.LOADING if row.exchange_clears else State.CLOSING
    papers.confirmation_form(row)
    progress.record(act.by, row, act.rules, "form_confirmed", text, tell=row.sides)


@SHIPMENTS.transition(
    "confirm-form",
    Text("Confirm the Confirmation Form"),
    done=Text("The form is confirmed."),
    actors="member",
    states=[State.PROPOSED, State.SENT_BACK],
    conditions=[_before("board_confirm_deadline")],
    instead=["send-back"],
)
def confirm_form(row: Shipment, act: Act) -> None:
    _agree(row, act, Text("The seller confirmed the Confirmation Form."))


@SHIPMENTS.transition(
    "send-back",
    Text("Send the form back"),
    intro=Text(
        "If no form is confirmed in time, the exchange lets this one stand or decides who is at fault."
    ),
    done=Text("The form is sent back."),
    actors="member",
    states=[State.PROPOSED],
    conditions=[_before("board_confirm_deadline")],
)
def send_back(row: Shipment, act: Act, *, reason: Reason) -> None:
    """Refuse the form. The record then no longer shows who is at fault, so only the exchange can charge a default."""
    row.state = State.SENT_BACK
    row.reason = reason
    text = Text("The seller sent the Confirmation Form back: {reason}", reason=reason)
    progress.record(act.by, row, act.rules, "form_sent_back", text, tell=row.sides)


def require_form_in_dispute(row: Shipment, act: Act) -> None:
    if act.now < (deadline := figures.form_deadline(row, act.rules, "board_form_deadline")):
        raise Refusal(Text("The buyer has until {time} to file the form again.", time=deadline))


def _exchange_clears(row: Shipment, act: Act) -> None:
    if not row.exchange_clears:
        text = Text("Only both sides together can do without the exchange's clearing.")
        raise Refusal(text, article="ZCE 79")


@SHIPMENTS.transition(
    "uphold-form",
    Text("Let the form stand"),
    done=Text("The form stands."),
    permission=Permission.REVIEW,
    actors="exchange_id",
    states=[State.SENT_BACK],
    conditions=[require_form_in_dispute, _exchange_clears],
    confirm=True,
)
def uphold_form(row: Shipment, act: Act, *, reason: Reason) -> None:
    """Sign in the place of a seller that must follow a choice which the rules give the buyer (ZCE 84)."""
    _agree(row, act, Text("The exchange let the Confirmation Form stand: {reason}", reason=reason))
