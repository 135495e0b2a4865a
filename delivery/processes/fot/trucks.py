"""Each truck at the site: its arrival, its two weights, and their correction."""

from decimal import Decimal

from django.core.files import File
from django.db import transaction

from delivery.models import Evidence, Handover, Load
from delivery.processes.fot import doubts, site
from portal.core import cases, hours, slips
from portal.core.permissions import Permission, require
from portal.models import User
from rulebook import fot
from rulebook.contracts import ContractRules
from rulebook.errors import Refusal
from rulebook.text import Text
from warehouses.goods import stock
from warehouses.models import Dispute

State = Handover.State


@transaction.atomic
def arrive(handover: Handover, *, by: User, vehicle: str) -> Load:
    require(by, Permission.RUN_SITE, handover.operator)
    moment, rules = site.enter(handover, State.LOADING)
    stock.require_no_epidemic(rules, handover.place_id, moment.today)
    load = handover.loads.create(exchange_id=handover.exchange_id, vehicle=vehicle, arrived_at=moment.now)
    slips.query(load, doubts.of_arrival(load), topic="arrival")
    cases.note(by, load, "arrived", Text("{vehicle} arrived.", vehicle=vehicle))
    return load


def why_unchangeable(load: Load) -> Text | None:
    handover = load.handover
    if load.state == Load.State.VOID:
        return cases.at_another_stage(load)
    if why := site.why_relied_on(handover):
        return why
    return site.final_result(handover, Dispute.Kind.WEIGHT) if load.state == Load.State.WEIGHED else None


def why_not_weigh(load: Load) -> Text | None:
    if (why := why_unchangeable(load)) or load.state == Load.State.WEIGHED:
        return why
    if not load.handover.deliverable:
        return Text("These goods failed their inspection. Have other goods inspected before you load.")
    return site.final_result(load.handover, Dispute.Kind.WEIGHT)


def _enter(load: Load) -> tuple[hours.Moment, ContractRules]:
    handover = load.handover
    entered = site.enter(handover)
    cases.lock(load)
    load.handover = handover
    return entered


def _add_up(by: User, handover: Handover, moment: hours.Moment, rules: ContractRules) -> None:
    handover.weighed = sum(
        (load.net or 0 for load in handover.loads.filter(state=Load.State.WEIGHED)), Decimal(0)
    )
    site.save_figures(by, handover, moment, rules)


def _require_possible(load: Load, rules: ContractRules, tare: Decimal, gross: Decimal | None) -> None:
    handover = load.handover
    for field, figure in (("tare", tare), ("gross", gross)):
        if figure and figure % 1 and rules.value("unit") == "sheet":
            raise Refusal(Text("Sheets are counted. Enter a whole number."), field=field)
    if gross is None:
        return
    if gross <= tare:
        raise Refusal(Text("The loaded truck must weigh more than the empty one."), field="gross")
    if gross - tare > (room := fot.bounds(rules, handover.lots).most - handover.weighed + (load.net or 0)):
        text = Text("At most {room} more can be loaded, with the tolerance.", room=handover.with_unit(room))
        raise Refusal(text, field="gross")


@transaction.atomic
def weigh(
    load: Load, *, by: User, tare: Decimal | None, gross: Decimal | None, file: "File[bytes] | None"
) -> Load:
    """The empty weight can come first. A weight that is left out stays as it was, and one given again amends it."""
    require(by, Permission.RUN_SITE, load.operator)
    moment, rules = _enter(load)
    if why := why_not_weigh(load):
        raise Refusal(why)
    handover, old, before = load.handover, (load.tare, load.gross), load.weights
    tare, gross = load.tare if tare is None else tare, load.gross if gross is None else gross
    if tare is None:
        raise Refusal(Text("Enter the weight of the empty truck."), field="tare")
    _require_possible(load, rules, tare, gross)
    if (tare, gross) != old:
        load.tare, load.gross = tare, gross
        if old[0] is None or old == (tare, None):
            text = Text("Weighed {vehicle}: {weight}", vehicle=load.vehicle, weight=load.weights)
        else:
            text = Text(
                "Amended the weighing of {vehicle} from {old} to {new}",
                vehicle=load.vehicle,
                old=before,
                new=load.weights,
            )
        cases.move(by, load, Load.State.ARRIVED if gross is None else Load.State.WEIGHED, text)
        _add_up(by, handover, moment, rules)
        slips.query(load, doubts.of_weights(load, rules), topic="weights")
    if file:
        site.keep(by, handover, Evidence.Kind.SLIP, file, load.vehicle)
    return load


@transaction.atomic
def strike_out(load: Load, *, by: User, reason: str) -> Load:
    require(by, Permission.TAKE_PART, load.operator, load.exchange_id)
    moment, rules = _enter(load)
    if why := why_unchangeable(load):
        raise Refusal(why)
    load.reason = reason
    text = Text("Struck out the weighing of {vehicle}: {reason}", vehicle=load.vehicle, reason=reason)
    cases.move(by, load, Load.State.VOID, text)
    for topic in ("arrival", "weights"):
        slips.query(load, (), topic=topic)
    _add_up(by, load.handover, moment, rules)
    return load
