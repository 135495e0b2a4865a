"""Each truck at the site: its arrival, its two weights, and their correction."""

from decimal import Decimal
from typing import Annotated

from django.core.files import File

from delivery.models import Evidence, Handover, Load
from delivery.processes.fot import doubts, site
from delivery.processes.fot.workflows import FOT_HANDOVERS, TRUCKS
from portal.core import cases, slips
from portal.core.permissions import Permission
from portal.core.transitions import Act
from portal.web.fields import (
    Reason,
    vehicle_field,
)
from rulebook import fot
from rulebook.contracts import ContractRules
from rulebook.errors import Refusal
from rulebook.text import Text
from warehouses.goods import stock
from warehouses.models import Dispute


def _can_take_a_truck(row: Handover, act: Act) -> Text | None:
    stock.require_no_epidemic(act.rules, row.place_id, act.today)
    return site.final_result(row, Dispute.Kind.WEIGHT)


@FOT_HANDOVERS.transition(
    "arrive",
    Text("A truck has arrived"),
    done=Text("The arrival is recorded."),
    permission=Permission.RUN_SITE,
    actors="operator",
    states=[Handover.State.LOADING],
    conditions=[_can_take_a_truck],
    any_hour=True,
)
def arrive(row: Handover, act: Act, *, vehicle: Annotated[str, vehicle_field()]) -> Load:
    load = row.loads.create(exchange_id=row.exchange_id, vehicle=vehicle, arrived_at=act.now)
    slips.query(load, doubts.of_arrival(load), topic="arrival")
    cases.note(act.by, load, "arrived", Text("{vehicle} arrived.", vehicle=vehicle))
    return load


def _can_be_changed(load: Load, act: Act) -> Text | None:
    if why := site.why_relied_on(load.handover):
        return why
    return site.final_result(load.handover, Dispute.Kind.WEIGHT) if load.state == Load.State.WEIGHED else None


def _can_be_loaded(load: Load, act: Act) -> Text | None:
    if load.state == Load.State.WEIGHED:
        return None
    if not load.handover.deliverable:
        return Text("These goods failed their inspection. Have other goods inspected before you load.")
    return site.final_result(load.handover, Dispute.Kind.WEIGHT)


def _add_up(row: Handover, act: Act) -> None:
    row.weighed = sum((load.net or 0 for load in row.loads.filter(state=Load.State.WEIGHED)), Decimal(0))
    site.save_figures(act.by, row, act.moment, act.rules)


def _require_possible(load: Load, rules: ContractRules, tare: Decimal, gross: Decimal | None) -> None:
    row = load.handover
    for field, figure in (("tare", tare), ("gross", gross)):
        if figure and figure % 1 and rules.value("unit") == "sheet":
            raise Refusal(Text("Sheets are counted. Enter a whole number."), field=field)
    if gross is None:
        return
    if gross <= tare:
        raise Refusal(Text("The loaded truck must weigh more than the empty one."), field="gross")
    if gross - tare > (room := fot.bounds(rules, row.lots).most - row.weighed + (load.net or 0)):
        text = Text("At most {room} more can be loaded, with the tolerance.", room=row.with_unit(room))
        raise Refusal(text, field="gross")


@TRUCKS.transition(
    "weigh",
    Text("Weigh"),
    intro=Text(
        "You can save the empty weight now and add the loaded one later. "
        "New figures replace those recorded, until a side signs or objects."
    ),
    done=Text("The weight is recorded."),
    actors="operator",
    states=[Load.State.ARRIVED, Load.State.WEIGHED],
    conditions=[_can_be_changed, _can_be_loaded],
    any_hour=True,
)
def weigh(
    load: Load, act: Act, *, tare: Decimal | None, gross: Decimal | None, file: "File[bytes] | None"
) -> None:
    """Record a truck's weights. One that is left out stays as it was, and one given again is amended."""
    old = (load.tare, load.gross)
    before = load.weights
    tare = load.tare if tare is None else tare
    gross = load.gross if gross is None else gross
    if tare is None:
        raise Refusal(Text("Enter the weight of the empty truck."), field="tare")
    _require_possible(load, act.rules, tare, gross)
    if (tare, gross) != old:
        load.tare = tare
        load.gross = gross
        if old[0] is None or old == (tare, None):
            text = Text("Weighed {vehicle}: {weight}", vehicle=load.vehicle, weight=load.weights)
        else:
            text = Text(
                "Amended the weighing of {vehicle} from {old} to {new}",
                vehicle=load.vehicle,
                old=before,
                new=load.weights,
            )
        cases.move(act.by, load, Load.State.ARRIVED if gross is None else Load.State.WEIGHED, text)
        _add_up(load.handover, act)
        slips.query(load, doubts.of_weights(load, act.rules), topic="weights")
    if file:
        site.keep_evidence(act.by, load.handover, Evidence.Kind.SLIP, file, load.vehicle)


@TRUCKS.transition(
    "strike-out",
    Text("Strike out"),
    done=Text("The weighing no longer counts."),
    permission=Permission.TAKE_PART,
    actors=["operator", "exchange_id"],
    states=[Load.State.ARRIVED, Load.State.WEIGHED],
    conditions=[_can_be_changed],
    any_hour=True,
)
def strike_out(load: Load, act: Act, *, reason: Reason) -> None:
    load.reason = reason
    text = Text("Struck out the weighing of {vehicle}: {reason}", vehicle=load.vehicle, reason=reason)
    cases.move(act.by, load, Load.State.VOID, text)
    for topic in ("arrival", "weights"):
        slips.query(load, (), topic=topic)
    _add_up(load.handover, act)
