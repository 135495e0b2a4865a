"""What comes between the Confirmation Form and the loading (ZCE 85-86)."""

from datetime import date
from typing import Annotated

from django.utils.translation import gettext_lazy as _

from delivery.models.after_handover import EITHER_SIDE
from delivery.models.board import Shipment
from delivery.processes.board import figures, opening, progress
from delivery.processes.board.fields import words_field
from delivery.processes.board.workflows import SHIPMENTS
from portal.core import cases
from portal.core.permissions import Permission, require
from portal.core.transitions import Act
from rulebook.errors import Refusal
from rulebook.text import Text
from warehouses.inspection import inspections
from warehouses.models import Inspection

State = Shipment.State


def _awaits_arrival(row: Shipment, act: Act) -> None:
    if not act.rules.has_rule("board_arrival_period"):
        raise Refusal(Text("Notice of arrival is given only for coal."), article="ZCE 86")
    if row.arrived_on:
        raise Refusal(Text("Notice of arrival was already given on {day}.", day=row.arrived_on))


@SHIPMENTS.transition(
    "arrive",
    Text("Give notice of arrival"),
    done=Text("The seller has been told."),
    actors="buyer_member",
    states=[State.LOADING],
    conditions=[_awaits_arrival],
    any_hour=True,
)
def arrive(row: Shipment, act: Act, *, carrier: Annotated[str, words_field(_("Ship or vehicles"))]) -> None:
    row.arrived_on = act.today
    text = Text("The buyer gave notice that {carrier} has arrived.", carrier=carrier)
    progress.record(act.by, row, act.rules, "arrived", text, tell=row.sides)


def _awaits_port_or_transit(row: Shipment, act: Act) -> None:
    if row.ready_on:
        raise Refusal(Text("This was already recorded on {day}.", day=row.ready_on))
    if act.rules.has_rule("board_port_period"):
        require(act.by, Permission.DECLARE, row.member)
    elif not act.rules.has_rule("board_transit_period"):
        raise Refusal(Text("This product needs no port application or transit agreement."))


@SHIPMENTS.transition(
    "ready",
    Text("Record the port application or transit agreement"),
    done=Text("It is recorded."),
    actors=EITHER_SIDE,
    states=[State.LOADING],
    conditions=[_awaits_port_or_transit],
    any_hour=True,
)
def ready(
    row: Shipment, act: Act, *, reference: Annotated[str, words_field(_("Its number, and with whom"))]
) -> None:
    row.ready_on = act.today
    text = (
        Text("The seller applied to the port for loading: {reference}", reference=reference)
        if act.rules.has_rule("board_port_period")
        else Text("The transit agreement is signed: {reference}", reference=reference)
    )
    progress.record(act.by, row, act.rules, "ready", text, tell=row.sides)


def _leave_time_to_load(row: Shipment, act: Act, waits_until: date) -> None:
    """Put the last delivery day off, so that the seller does not miss it because the buyer kept it waiting."""
    if (day := act.rules.period_end(waits_until, "board_port_period")) > row.last_day:
        text = Text("The last delivery day moved from {old} to {new}.", old=row.last_day, new=day)
        cases.note(act.by, row, "last_day_moved", text, tell=row.sides)
        row.last_day = day
        opening.put_off_invoice(row, act.rules)


def _is_untouched_coal(row: Shipment, act: Act) -> None:
    if not row.agency_id or row.report_id or figures.standing(row):
        raise Refusal(Text("Coal can be inspected once, before its loading starts."), article="ZCE 85")


@SHIPMENTS.transition(
    "inspect",
    Text("Inspect before loading"),
    intro=Text(
        "You pay the agency. If the coal fails, the seller is in default unless you take it all the same."
    ),
    done=Text("The agency has the order."),
    actors="buyer_member",
    states=[State.LOADING],
    conditions=[_is_untouched_coal],
    before=figures.final_deadline,
    article="ZCE 93",
)
def inspect_first(row: Shipment, act: Act) -> None:
    assert row.agency
    row.report = inspections.order(
        act.by, row, act.rules, row.agency, Inspection.Purpose.HANDOVER, row.quantity, act.today
    )
    _leave_time_to_load(row, act, row.report.due_day)
    text = Text("The buyer has the goods inspected before they are loaded.")
    progress.record(act.by, row, act.rules, "inspecting", text, tell=row.sides)


@SHIPMENTS.transition(
    "waive",
    Text("Take the coal all the same"),
    done=Text("The loading can go ahead."),
    actors="buyer_member",
    states=[State.LOADING],
    unless={
        lambda row: row.report_waived: Text("The buyer has already taken the coal that failed."),
        lambda row: not figures.report_fails(row): Text(
            "No inspection before loading has failed these goods."
        ),
    },
    before=figures.waiver_deadline,
    article="ZCE 85",
)
def waive(row: Shipment, act: Act) -> None:
    row.report_waived = True
    _leave_time_to_load(row, act, act.today)
    text = Text("The buyer takes the coal although it failed. It is priced as it is found at the loading.")
    progress.record(act.by, row, act.rules, "waived", text, tell=row.sides)
