"""An open load-out: what is due, by when, and how it ends (Iron Ore 42-49, LPG 29-35)."""

from datetime import date
from decimal import Decimal
from typing import Annotated

from django import forms
from django.core.files import File
from django.db.models import Q, Sum
from django.utils.translation import gettext_lazy as _

from portal.core import cases, slips
from portal.core.permissions import Permission
from portal.core.transitions import Act
from portal.models import Todo, User
from portal.web.fields import QuantityField, attachment_field
from rulebook import factories, standards, storage, weights
from rulebook.calendar import ONE_DAY
from rulebook.contracts import ContractRules
from rulebook.errors import Refusal
from rulebook.text import Text, trimmed
from rulebook.working import Worked, line, to_fen
from warehouses.goods import due_times, fees
from warehouses.goods.terms import rules_of
from warehouses.inspection import inspections
from warehouses.load_in import papers
from warehouses.load_out import cargoes, clearances, consignments, disputed
from warehouses.load_out.workflows import LOAD_OUTS
from warehouses.models import Appointment, Fee, Inspection, LoadOut, Paper, Pickup
from warehouses.receipts import premiums

State = LoadOut.State
record_fee = fees.declare_recording(LOAD_OUTS, [Fee.Kind.LOAD_OUT, Fee.Kind.SAMPLING, Fee.Kind.SERVICE])
# A daily quantity below this share of the one before is queried. This is the portal's choice, and no rule.
LEAST_USUAL_SPEED = Decimal("0.2")


def add_weight(load_out: LoadOut, rules: ContractRules, added: Worked) -> None:
    """Add the weight that a later report finds due. A load-out that was complete opens again for that alone."""
    cases.lock(load_out)
    if not added.result or load_out.state == State.ENDED:
        return
    if load_out.state == State.COMPLETE and load_out.left:
        waived = Text("Left behind: {left} {unit}", left=trimmed(load_out.left), unit=rules.unit)
        load_out.quantity = load_out.loaded
        load_out.working = (*(load_out.working or ()), line(waived))
    load_out.quantity = load_out.quantity + added.result
    load_out.addition = load_out.addition + added.result
    load_out.working = (*(load_out.working or ()), *added.working)
    load_out.finished_on = None
    load_out.late_fee_due = False
    if load_out.daily_speed and not load_out.agreed_speed:
        load_out.daily_speed = load_out.quantity
    todo = pick_up_todo(load_out, rules)
    both = [load_out.member, load_out.operator]
    cases.move(None, load_out, State.OPEN, added.working[-1].text, todo, tell=both)


def pick_up_period(load_out: LoadOut) -> str:
    return "factory_pickup_period" if load_out.place.is_factory else "storage_pickup_period"


def cost_of_delay(load_out: LoadOut, rules: ContractRules, day: date) -> tuple[Text, Decimal | None]:
    """Say what follows if the rest is still there after `day`, and the most that this costs for a day."""
    left = load_out.with_unit(load_out.left)
    if not load_out.place.is_factory:
        if "storage_fee" not in rules.parameters:
            return Text("The warehouse goes on charging you for the storage of {left}.", left=left), None
        amount = to_fen(storage.daily_rate(rules, day).result * load_out.left)
        text = Text(
            "The warehouse goes on charging you for the storage of {left}: {amount} yuan a day at the exchange's rate.",
            left=left,
            amount=amount,
        )
        return text, amount
    if "late_pickup_fee" not in rules.parameters:
        return Text("You owe the factory a fee for each day that you are behind."), None
    # An expiry opens many load-outs at once, and none of them has trucks to look up.
    loaded = consignments.loaded_by_day(load_out) if load_out.loaded else {}
    consignment = factories.Consignment(rules, load_out.day, load_out.quantity, loaded)
    last = consignment.last_day_of_liability
    if consignment.started_too_late(day) and not consignments.excused_days(load_out):
        text = Text(
            "The pick-up did not start by {day}, so you owe the factory a flat {amount} yuan when it ends.",
            day=last,
            amount=(amount := consignments.late_fee(load_out, rules, day).result),
        )
        return text, amount
    raised = rules.parameters.get("overdue_pickup_fee") if day > last else None
    rate = (raised or rules.parameter("late_pickup_fee")).value
    text = Text(
        "You owe the factory {rate} yuan a day for each {unit} that you are behind: up to {amount} yuan a day.",
        rate=rate,
        unit=rules.unit,
        amount=(amount := to_fen(rate * (load_out.left - min(load_out.addition, load_out.left)))),
    )
    if not load_out.loaded and day <= last:
        text = Text(
            "{fee} If you have not started by {day}, you owe a flat {amount} yuan, and the factory no"
            " longer answers for the goods' quality.",
            fee=text,
            day=last,
            amount=factories.late_fee(consignment, None, last + ONE_DAY).result,
        )
    return text, amount


def due_day(load_out: LoadOut) -> date:
    """Give the last day to pick up. Once a factory's consignment has started, its schedule gives the day."""
    if not (load_out.agreed_speed and load_out.loaded):
        return load_out.last_day
    start = min([load_out.last_day, *consignments.loaded_by_day(load_out)])
    return factories.final_day(load_out.quantity, load_out.agreed_speed, start)


def pick_up_todo(load_out: LoadOut, rules: ContractRules) -> Todo:
    """Ask the owner to pick up the rest. One that is late has until the day ends, and then pays for another."""
    last = due_day(load_out)
    due_at = due_times.end_of(rules, last)
    cost, amount = cost_of_delay(load_out, rules, due_at.date())
    if due_at.date() > last:
        cost = Text("The time to pick up ended on {day}. {cost}", day=last, cost=cost)
    title = Text(
        "Pick up {quantity} {unit} of {product} at {place}",
        quantity=trimmed(load_out.left),
        unit=rules.unit,
        product=load_out.product_name,
        place=load_out.place_id,
    )
    return cases.todo(load_out, load_out.member, "page", title, cost, due_at, amount=amount)


def require_no_pickup(load_out: LoadOut) -> None:
    if pickup := load_out.pickups.exclude(state=Pickup.State.CONFIRMED).first():
        raise Refusal(Text("Pick-up {number} must be finished and confirmed first.", number=pickup.number))


def end(by: User | None, load_out: LoadOut, state: str, text: Text, day: date) -> None:
    """End the load-out and cancel its unused appointments. The next close charges any late fee."""
    load_out.finished_on = day
    load_out.code_hash = ""
    load_out.late_fee_due = load_out.place.is_factory
    cases.move(by, load_out, state, text, tell=[load_out.member, load_out.operator])
    unused = Q(state=Appointment.State.PENDING) | Q(state=Appointment.State.CONFIRMED, day__gt=day)
    load_out.appointments.filter(unused).update(state=Appointment.State.CANCELLED)
    cases.close_deadlines([one.number for one in load_out.appointments.all()], Todo.State.LAPSED)
    clearances.restate(load_out)


def take_back_premiums(load_out: LoadOut, rules: ContractRules, day: date) -> None:
    """Take back the premiums on the goods that are left, because those are refunded."""
    kinds = [Fee.Kind.QUALITY_PREMIUM, Fee.Kind.BRAND_PREMIUM, Fee.Kind.POINT_PREMIUM, Fee.Kind.PLACE_PREMIUM]
    if cargoes.applies(rules):
        kinds.append(Fee.Kind.OVERAGE)  # the deduction for moisture
    totals = (
        Fee.objects.filter(subject=load_out.number, kind__in=kinds)
        .values_list("kind")
        .annotate(total=Sum("amount"))
    )
    for kind, total in totals:
        amount = to_fen(-total * load_out.left / load_out.quantity)
        fees.unsaved(load_out, kind, Worked.of(amount, Text("The rest was refunded.")), day).save()


def _rest_can_be_left(load_out: LoadOut, act: Act) -> None:
    require_no_pickup(load_out)
    if cargoes.applies(act.rules):
        cargoes.require_tolerated(load_out, act.rules)
    elif load_out.left >= act.rules.quantity(1):
        raise Refusal(
            Text(
                "Only less than one lot can be left behind, and {left} {unit} are left.",
                left=trimmed(load_out.left),
                unit=act.rules.unit,
            )
        )
    if not load_out.loaded:
        raise Refusal(Text("No truck has been weighed yet."))


@LOAD_OUTS.transition(
    "waive-rest",
    Text("Leave the remainder"),
    intro=Text(
        "This ends the load-out, and what is left can no longer be picked up. The exchange refunds "
        "nothing: settle it with the warehouse."
    ),
    done=Text("The load-out is complete."),
    actors="member",
    states=[State.OPEN],
    conditions=[_rest_can_be_left],
)
def waive_rest(load_out: LoadOut, act: Act) -> None:
    """Give up a remainder too small to send a truck for. Owner and warehouse settle it themselves."""
    settle = cargoes.record_shortage if cargoes.applies(act.rules) else premiums.record_shortage
    settle(load_out, act.rules, act.today)
    text = Text("The owner leaves the last {left} {unit}.", left=trimmed(load_out.left), unit=act.rules.unit)
    end(act.by, load_out, State.COMPLETE, text, max(consignments.loaded_by_day(load_out)))


@LOAD_OUTS.transition(
    "agree-speed",
    Text("Agree a slower schedule"),
    done=Text("Late fees now go by the new daily quantity."),
    permission=Permission.RUN_WAREHOUSE,
    actors="operator",
    states=[State.OPEN],
    unless={lambda row: not row.daily_speed: Text("Only a factory's load-out has a daily schedule.")},
)
def agree_speed(
    load_out: LoadOut,
    act: Act,
    *,
    quantity: Annotated[Decimal, QuantityField(label=_("Agreed daily quantity"))],
) -> None:
    """Let the owner take less each day than the factory could consign."""
    speed = load_out.agreed_speed or load_out.daily_speed or Decimal(0)
    if not 0 < quantity < speed:
        text = Text(
            "A factory can only lower the daily quantity, which is now {speed}.", speed=trimmed(speed)
        )
        raise Refusal(text, field="quantity")
    load_out.agreed_speed = quantity
    load_out.save()
    figures = {"quantity": load_out.with_unit(quantity), "speed": load_out.with_unit(speed)}
    doubt = Text("{quantity} a day is far below the present {speed}, and cannot be raised again.", **figures)
    doubts = [slips.Doubt(doubt, "quantity")] if quantity < speed * LEAST_USUAL_SPEED else []
    slips.query(load_out, doubts, topic="speed")
    text = Text("The factory agreed to {quantity} a day, in place of {speed}.", **figures)
    todo = pick_up_todo(load_out, act.rules)
    cases.note(act.by, load_out, "speed_agreed", text, todo, tell=[load_out.member])


@LOAD_OUTS.transition(
    "add-paper",
    Text("Send a document"),
    done=Text("The document is filed."),
    permission=Permission.RUN_WAREHOUSE,
    actors="operator",
    any_hour=True,
)
def add_paper(
    load_out: LoadOut,
    act: Act,
    *,
    kind: Annotated[str, forms.ChoiceField(label=_("Kind"), choices=Paper.Kind.choices)],
    file: Annotated["File[bytes]", attachment_field(required=True)],
) -> Paper:
    """Give the owner a paper of the goods that are loaded out (Iron Ore 40)."""
    return papers.file_paper(act.by, load_out, kind, file)


@inspections.on_report(LoadOut)
def _record_certified_premium(load_out: LoadOut, inspection: Inspection, filing: inspections.Filing) -> None:
    """Record the quality premium by a factory's own certificate (Iron Ore 46, LPG 29), and any weight to add."""
    cases.lock(load_out)
    rules = rules_of(load_out, filing.moment.rulebook)
    if cargoes.applies(rules):
        cargoes.record_certificate(load_out, rules, filing.moment.today)
    quantity = load_out.loaded if load_out.state == State.ENDED else load_out.quantity - load_out.addition
    # Opening stock was charged its registered premium at deregistration, so only the difference is left.
    charged = 0 if standards.has_stages(rules) else disputed.registered_premium(load_out)
    rate = (inspection.premium or 0) - charged if inspection.deliverable else 0
    if rate and not load_out.bonded:
        # The article that gives the time to start also makes the certificate decide.
        article = rules.parameter("factory_pickup_period").article
        amount = fees.premium(rules, Decimal(rate), quantity, article)
        fees.unsaved(load_out, Fee.Kind.QUALITY_PREMIUM, amount, filing.moment.today).save()
    if inspection.deduction_percent and standards.has_stages(rules):
        added = weights.addition(rules, quantity, inspection.deduction_percent, inspection.number)
        add_weight(load_out, rules, added)
