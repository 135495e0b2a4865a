"""The site's work: the day, each truck, the evidence, and the quality report."""

from datetime import date
from decimal import Decimal
from typing import Any

from django.core.files import File
from django.db import transaction
from django.dispatch import receiver

from delivery.fot import offers
from delivery.models import Evidence, Handover, Load
from portal import db
from portal.models import Party, User
from portal.models.base import phrase
from portal.permissions import Permission, require
from portal.services import cases, hours
from rulebook import fot
from rulebook.contracts import ContractRules
from rulebook.errors import Refusal
from rulebook.text import Text
from warehouses.models import Dispute, Inspection
from warehouses.selectors import stock
from warehouses.services import inspections

State = Handover.State


def enter(handover: Handover, *states: str) -> tuple[hours.Moment, ContractRules]:
    moment = inspections.enter(handover.exchange_id, handover.number, hours.enter)
    cases.lock(handover, *states)
    return moment, moment.rulebook.of(handover.delivery.contract)


def _require_no_ruling(handover: Handover, kind: str) -> None:
    if ruling := Dispute.objects.filter(
        subject=handover.number, kind=kind, state=Dispute.State.CLOSED
    ).first():
        raise Refusal(Text("The result of {number} is final.", number=ruling.number))


@transaction.atomic
def reschedule(handover: Handover, *, by: User, day: date) -> Handover:
    require(by, Permission.RUN_SITE, handover.operator)
    moment, _ = enter(handover, State.PLANNED, State.LOADING)
    if not (handover.delivery.handover_day < day <= handover.last_day and day >= moment.today):
        text = Text(
            "Choose a day after {first}, up to {last}, that has not passed.",
            first=handover.delivery.handover_day,
            last=handover.last_day,
        )
        raise Refusal(text, field="day")
    db.lock(f"place {handover.place_id}")
    offers.require_room(handover.place_id, handover.product, day, handover.quantity, but=handover)
    handover.day = day
    handover.save()
    cases.note(
        by, handover, "rescheduled", Text("Loading is planned for {day}.", day=day), tell=handover.sides
    )
    return handover


@transaction.atomic
def arrive(handover: Handover, *, by: User, vehicle: str) -> Load:
    require(by, Permission.RUN_SITE, handover.operator)
    moment, rules = enter(handover, State.LOADING)
    stock.require_no_epidemic(rules, handover.place_id, moment.today)
    load = handover.loads.create(exchange_id=handover.exchange_id, vehicle=vehicle, arrived_at=moment.now)
    cases.note(by, load, "arrived", Text("{vehicle} arrived.", vehicle=vehicle))
    return load


def keep(by: User, handover: Handover, kind: str, file: "File[bytes]", note: str = "") -> Evidence:
    evidence = Evidence(
        exchange_id=handover.exchange_id, handover=handover, kind=kind, note=note, sender=by.party
    )
    evidence.attach(file)
    evidence.save()
    return evidence


def _add_up(handover: Handover) -> None:
    handover.weighed = sum(
        (load.net or 0 for load in handover.loads.filter(state=Load.State.WEIGHED)), Decimal(0)
    )
    handover.save()


@transaction.atomic
def weigh(load: Load, *, by: User, tare: Decimal, gross: Decimal, file: "File[bytes] | None") -> Load:
    require(by, Permission.RUN_SITE, load.operator)
    handover = load.handover
    _, rules = enter(handover, State.LOADING)
    cases.lock(load, Load.State.ARRIVED)
    _require_no_ruling(handover, Dispute.Kind.WEIGHT)
    if not handover.deliverable:
        raise Refusal(
            Text("These goods failed their inspection. Have other goods inspected before you load.")
        )
    if gross <= tare:
        raise Refusal(Text("The loaded truck must weigh more than the empty one."), field="gross")
    if gross - tare > (room := fot.bounds(rules, handover.lots).most - handover.weighed):
        text = Text("At most {room} more can be loaded, with the tolerance.", room=handover.with_unit(room))
        raise Refusal(text, field="gross")
    load.tare, load.gross = tare, gross
    if file:
        keep(by, handover, Evidence.Kind.SLIP, file, load.vehicle)
    text = Text("Weighed {vehicle}: {weight}", vehicle=load.vehicle, weight=handover.with_unit(gross - tare))
    cases.move(by, load, Load.State.WEIGHED, text)
    _add_up(handover)
    return load


@transaction.atomic
def strike_out(load: Load, *, by: User, reason: str) -> Load:
    require(by, Permission.TAKE_PART, load.operator, load.exchange_id)
    handover = load.handover
    enter(handover, State.LOADING)
    cases.lock(load, Load.State.ARRIVED, Load.State.WEIGHED)
    if load.state == Load.State.WEIGHED:
        _require_no_ruling(handover, Dispute.Kind.WEIGHT)
    load.reason = reason
    cases.move(
        by,
        load,
        Load.State.VOID,
        Text("Struck out the weighing of {vehicle}: {reason}", vehicle=load.vehicle, reason=reason),
    )
    if load.net:
        _add_up(handover)
    return load


@transaction.atomic
def add_evidence(handover: Handover, *, by: User, kind: str, note: str, file: "File[bytes]") -> Evidence:
    require(by, Permission.TAKE_PART, *handover.sides, handover.operator)
    enter(handover, State.LOADING, State.SIGNING, State.DISPUTED)
    cases.note(by, handover, "evidence", Text("Sent: {kind}", kind=phrase(Evidence.Kind(kind).label)))
    return keep(by, handover, kind, file, note)


@transaction.atomic
def order_inspection(handover: Handover, *, by: User, agency: Party | None) -> Inspection:
    """With no agency, the site grades the goods itself. It cannot do that where the exchange has named one."""
    require(by, Permission.RUN_SITE, handover.operator)
    moment, rules = enter(handover, State.LOADING)
    _require_no_ruling(handover, Dispute.Kind.QUALITY)
    if (named := handover.place.agency) and agency != named:
        raise Refusal(
            Text("The exchange has named {agency} for this site.", agency=named.label), field="agency"
        )
    inspections.cancel([handover.number])
    purpose = Inspection.Purpose.HANDOVER if agency else Inspection.Purpose.CERTIFICATE
    due_day = max(handover.last_day, moment.today)
    handover.report = inspections.order(
        by, handover, rules, agency or by.party, purpose, handover.quantity, moment.today, due_day=due_day
    )
    handover.save()
    return handover.report


@receiver(inspections.reported)
def _take_grade(inspection: Inspection, **_: Any) -> None:
    Handover.objects.filter(report=inspection).update(
        deliverable=inspection.deliverable,
        quality_premium=inspection.premium,
        deduction_percent=inspection.deduction_percent,
    )
