"""The Confirmation Form, and what comes between it and the loading (ZCE 80 and 83-86)."""

from datetime import date
from decimal import Decimal

from django.db import transaction

from delivery.core import signatures
from delivery.models.board import BUYER, SELLER, Blame, Shipment
from delivery.processes.board import checks, figures, opening, papers, progress, stakes
from portal.core import cases, hours, slips
from portal.core.permissions import Permission, require
from portal.models import Party, User
from rulebook import board
from rulebook.contracts import ContractRules
from rulebook.errors import Refusal
from rulebook.text import Text
from rulebook.working import Line
from warehouses.inspection import inspections
from warehouses.models import Inspection

State = Shipment.State


def require_time_to_file(row: Shipment, rules: ContractRules, moment: hours.Moment) -> None:
    name = "board_form_deadline"
    moment.require_before(figures.form_deadline(row, rules, name), rules.parameter(name).article)


def require_time_to_answer(row: Shipment, rules: ContractRules, moment: hours.Moment) -> None:
    name = "board_confirm_deadline"
    moment.require_before(figures.form_deadline(row, rules, name), rules.parameter(name).article)


def _require_start(row: Shipment, rules: ContractRules, today: date, start_day: date) -> None:
    first = max(today, row.delivery.handover_day)
    last, article = board.latest_start(rules, row.notice_day, row.last_day)
    if not first <= start_day <= last:
        text = Text("The delivery must start from {first} to {last}.", first=first, last=last)
        raise Refusal(text, article=article, field="start_day")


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


@transaction.atomic
def file_form(
    row: Shipment,
    *,
    by: User,
    conveyance: str,
    start_day: date,
    point: str,
    ships: int | None,
    daily_tonnes: Decimal | None,
    agency: Party | None,
    clearing: str,
) -> Shipment:
    """A form that awaits the seller cannot be changed, so the seller confirms what it has read."""
    require(by, Permission.DECLARE, row.buyer_member)
    moment, rules = progress.enter(row, State.MATCHED, State.SENT_BACK)
    require_time_to_file(row, rules, moment)
    _require_start(row, rules, moment.today, start_day)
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
    usual = rules.parameters.get("board_daily_tonnes")
    row.conveyance, row.ships = conveyance, _ships(row, rules, conveyance, ships)
    row.start_day, row.point, row.agency = start_day, point or row.place_id, agency
    row.daily_tonnes = daily_tonnes or (usual.value if usual else None)
    row.state, row.reason = State.PROPOSED, ""
    signatures.sign(row, [BUYER], by, moment.now)
    slips.query(row, checks.of_form(row), topic="form")
    return progress.record(by, row, rules, "form_filed", Text("The buyer filed the Confirmation Form."))


def _agree(by: User, row: Shipment, rules: ContractRules, moment: hours.Moment, text: Text) -> Shipment:
    assert row.start_day
    signatures.sign(row, [SELLER], by, moment.now)
    row.agreed_on, row.reason = moment.today, ""
    row.start_day = max(row.start_day, moment.today)
    row.last_day = max(row.last_day, row.start_day)
    row.state = State.LOADING if row.exchange_clears else State.CLOSING
    papers.confirmation_form(row)
    return progress.record(by, row, rules, "form_confirmed", text, tell=[*row.sides])


@transaction.atomic
def confirm_form(row: Shipment, *, by: User) -> Shipment:
    """A seller that has sent the form back can still think better of it."""
    require(by, Permission.DECLARE, row.member)
    moment, rules = progress.enter(row, State.PROPOSED, State.SENT_BACK)
    require_time_to_answer(row, rules, moment)
    return _agree(by, row, rules, moment, Text("The seller confirmed the Confirmation Form."))


@transaction.atomic
def send_back(row: Shipment, *, by: User, reason: str) -> Shipment:
    """From here the record no longer shows who is at fault, so only the exchange can charge a default."""
    require(by, Permission.DECLARE, row.member)
    moment, rules = progress.enter(row, State.PROPOSED)
    require_time_to_answer(row, rules, moment)
    row.state, row.reason = State.SENT_BACK, reason
    text = Text("The seller sent the Confirmation Form back: {reason}", reason=reason)
    return progress.record(by, row, rules, "form_sent_back", text, tell=row.sides)


def require_form_in_dispute(row: Shipment, rules: ContractRules, moment: hours.Moment) -> None:
    if moment.now < (deadline := figures.form_deadline(row, rules, "board_form_deadline")):
        raise Refusal(Text("The buyer has until {time} to file the form again.", time=deadline))


def require_may_uphold(row: Shipment, rules: ContractRules, moment: hours.Moment) -> None:
    require_form_in_dispute(row, rules, moment)
    if not row.exchange_clears:
        raise Refusal(
            Text("Only both sides together can do without the exchange's clearing."), article="ZCE 79"
        )


@transaction.atomic
def uphold_form(row: Shipment, *, by: User, reason: str) -> Shipment:
    """Without an agreement, the seller must follow a choice that the rules give the buyer (ZCE 84)."""
    require(by, Permission.REVIEW, row.exchange_id)
    moment, rules = progress.enter(row, State.SENT_BACK)
    require_may_uphold(row, rules, moment)
    return _agree(
        by, row, rules, moment, Text("The exchange let the Confirmation Form stand: {reason}", reason=reason)
    )


def require_not_arrived(row: Shipment, rules: ContractRules, *_: object) -> None:
    if not rules.has_rule("board_arrival_period"):
        raise Refusal(Text("Notice of arrival is given only for coal."), article="ZCE 86")
    if row.arrived_on:
        raise Refusal(Text("Notice of arrival was already given on {day}.", day=row.arrived_on))


@transaction.atomic
def arrive(row: Shipment, *, by: User, carrier: str) -> Shipment:
    require(by, Permission.DECLARE, row.buyer_member)
    moment, rules = progress.enter(row, State.LOADING, door=hours.begin)
    require_not_arrived(row, rules)
    row.arrived_on = moment.today
    text = Text("The buyer gave notice that {carrier} has arrived.", carrier=carrier)
    return progress.record(by, row, rules, "arrived", text, tell=row.sides)


def who_readies(row: Shipment, rules: ContractRules) -> list[str]:
    if row.ready_on:
        return []
    return (
        [row.member]
        if rules.has_rule("board_port_period")
        else row.sides
        if rules.has_rule("board_transit_period")
        else []
    )


def require_not_ready(row: Shipment, rules: ContractRules, *_: object) -> None:
    if row.ready_on:
        raise Refusal(Text("This was already recorded on {day}.", day=row.ready_on))
    if not who_readies(row, rules):
        raise Refusal(Text("This product needs no port application or transit agreement."))


@transaction.atomic
def ready(row: Shipment, *, by: User, reference: str) -> Shipment:
    require(by, Permission.DECLARE, *row.sides)
    moment, rules = progress.enter(row, State.LOADING, door=hours.begin)
    require_not_ready(row, rules)
    require(by, Permission.DECLARE, *who_readies(row, rules))
    row.ready_on = moment.today
    text = (
        Text("The seller applied to the port for loading: {reference}", reference=reference)
        if rules.has_rule("board_port_period")
        else Text("The transit agreement is signed: {reference}", reference=reference)
    )
    return progress.record(by, row, rules, "ready", text, tell=row.sides)


def _leave_time_to_load(by: User, row: Shipment, rules: ContractRules, waits_until: date) -> None:
    """The seller must not miss the last day because the buyer kept it waiting."""
    if (day := rules.period_end(waits_until, "board_port_period")) > row.last_day:
        text = Text("The last delivery day moved from {old} to {new}.", old=row.last_day, new=day)
        cases.note(by, row, "last_day_moved", text, tell=row.sides)
        row.last_day = day
        opening.put_off_invoice(row, rules)


def require_may_inspect(row: Shipment, rules: ContractRules, moment: hours.Moment) -> None:
    if not row.agency_id or row.report_id or figures.standing(row):
        raise Refusal(Text("Coal can be inspected once, before its loading starts."), article="ZCE 85")
    moment.require_before(figures.final_deadline(row, rules), "ZCE 93")


@transaction.atomic
def inspect_first(row: Shipment, *, by: User) -> Shipment:
    """Once, before anything is loaded, and at the buyer's own cost."""
    require(by, Permission.DECLARE, row.buyer_member)
    moment, rules = progress.enter(row, State.LOADING)
    require_may_inspect(row, rules, moment)
    assert row.agency
    row.report = inspections.order(
        by, row, rules, row.agency, Inspection.Purpose.HANDOVER, row.quantity, moment.today
    )
    _leave_time_to_load(by, row, rules, row.report.due_day)
    text = Text("The buyer has the goods inspected before they are loaded.")
    return progress.record(by, row, rules, "inspecting", text, tell=row.sides)


def require_may_waive(row: Shipment, rules: ContractRules, moment: hours.Moment) -> None:
    if row.report_waived:
        raise Refusal(Text("The buyer has already taken the coal that failed."))
    if not figures.report_fails(row):
        raise Refusal(Text("No inspection before loading has failed these goods."))
    moment.require_before(figures.waiver_deadline(row, rules), "ZCE 85")


@transaction.atomic
def waive(row: Shipment, *, by: User) -> Shipment:
    require(by, Permission.DECLARE, row.buyer_member)
    moment, rules = progress.enter(row, State.LOADING)
    require_may_waive(row, rules, moment)
    row.report_waived = True
    _leave_time_to_load(by, row, rules, moment.today)
    text = Text("The buyer takes the coal although it failed. It is priced as it is found at the loading.")
    return progress.record(by, row, rules, "waived", text, tell=row.sides)


def end_early(
    by: User | None, row: Shipment, rules: ContractRules, blame: str, cause: str, why: Line
) -> Shipment:
    """The next close pays for the confirmed batches, and charges `blame` on the rest."""
    row.state, row.blame, row.cause, row.ending, row.reason = State.CLOSING, Blame(blame), cause, (why,), ""
    text = stakes.both(why.text, stakes.of_ending(row, rules, blame))
    return progress.record(by, row, rules, "ending", text, tell=row.sides)
