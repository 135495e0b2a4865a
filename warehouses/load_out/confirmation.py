"""The end of a pick-up: the warehouse confirms it, and then the owner (Iron Ore 43-44, LPG 30-31)."""

from datetime import date
from decimal import Decimal

from portal.core import cases, todos
from portal.core.permissions import Permission
from portal.core.rules import Rulebook
from portal.core.transitions import Act
from portal.models import User
from portal.web.fields import Reason
from rulebook.contracts import ContractRules
from rulebook.errors import Refusal
from rulebook.text import Text, trimmed
from warehouses.goods.terms import rules_of
from warehouses.inspection import inspections
from warehouses.load_out import consignments, disputed, gate, load_outs
from warehouses.load_out.workflows import PICKUPS
from warehouses.models import Appointment, Dispute, Inspection, LoadOut, Pickup

State = Pickup.State


def _has_its_samples(pickup: Pickup, act: Act) -> None:
    """Require the samples that a re-inspection would need. Exchange staff can confirm without them."""
    if not pickup.quantity or act.by.is_exchange:
        return
    load_out = pickup.load_out
    rule = "factory_takes_samples"
    if load_out.place.is_factory and act.rules.has_rule(rule) and not pickup.samples.exists():
        raise Refusal(Text("Seal a sample of these goods first."), article=act.rules.parameter(rule).article)
    booked = load_out.appointments.filter(
        state=Appointment.State.CONFIRMED, sampler__isnull=False, day=pickup.day
    )
    if booked.exists() and not load_out.samples.filter(day__gte=pickup.day).exists():
        text = Text("The owner ordered samples. Seal one first, or call the appointment off and say why.")
        raise Refusal(text, article=act.rules.article("LPG 30"))


@PICKUPS.transition(
    "finish",
    Text("Confirm the load-out"),
    intro=Text("This ends the pick-up. Anything left needs a new code."),
    done=Text("Confirmed. The owner's member has been asked to confirm too."),
    permission=Permission.TAKE_PART,
    actors=["operator", "exchange_id"],
    states=[State.LOADING],
    conditions=[_has_its_samples],
    any_hour=True,
)
def finish(pickup: Pickup, act: Act) -> None:
    """Confirm for the warehouse. A pick-up that took nothing needs no confirmation by the owner."""
    load_out = pickup.load_out
    if not pickup.quantity:
        text = Text("The pick-up ended with nothing loaded.")
        cases.move(act.by, pickup, State.CONFIRMED, text, tell=[pickup.member])
        todos.open_all([load_outs.pick_up_todo(load_out, act.rules)])
        return
    if load_out.place.is_factory and not load_out.certificate_id:
        factory = load_out.place.operator
        purpose = Inspection.Purpose.CERTIFICATE
        load_out.certificate = inspections.order(
            act.by, load_out, act.rules, factory, purpose, load_out.quantity, act.today
        )
        load_out.save()
    pickup.reason = ""
    figures = {"quantity": trimmed(pickup.quantity), "unit": act.rules.unit}
    text = (
        Text("The exchange confirmed {quantity} {unit} in the warehouse's place.", **figures)
        if act.by.is_exchange
        else Text("The warehouse confirmed {quantity} {unit}.", **figures)
    )
    cases.move(act.by, pickup, State.LOADED, text)
    ask_owner(pickup, act.rules, act.today)
    todos.close("page", [load_out.number], party=load_out.member)


def ask_owner(pickup: Pickup, rules: ContractRules, today: date) -> None:
    pickup.confirm_by = rules.period_end(today, "answer_period")
    pickup.save()
    title = Text(
        "Confirm the pick-up of {quantity} {unit} for {number}",
        quantity=trimmed(pickup.quantity),
        unit=rules.unit,
        number=pickup.timeline,
    )
    silence = Text(
        "If you neither confirm nor object, {quantity} count as picked up, and you can no longer "
        "object to their weight.",
        quantity=pickup.with_unit(pickup.quantity),
    )
    if owed := disputed.owed_for_excess(pickup):
        debt = Text(
            "The owner owes the warehouse {amount} yuan for the {quantity} beyond what was due.",
            amount=owed,
            quantity=pickup.with_unit(pickup.excess),
        )
        silence = Text("{event} {next}", event=silence, next=debt)
    due_at = rules.moment(pickup.confirm_by)
    todos.open_all([cases.todo(pickup, pickup.member, "page", title, silence, due_at)])


def require_undisputed(pickup: Pickup, act: Act) -> None:
    if dispute := pickup.disputes.filter(state__in=Dispute.UNDECIDED).first():
        raise Refusal(
            Text("The weight waits for the result of {number}.", number=dispute.number), article="Iron Ore 44"
        )


@PICKUPS.transition(
    "confirm",
    Text("Confirm the pick-up"),
    intro=Text(
        "You confirm the weights and any seals, and the weights are then final. You can still ask for"
        " a re-inspection of quality within its time."
    ),
    done=Text("The pick-up is confirmed."),
    permission=Permission.TAKE_PART,
    actors=["member", "exchange_id"],
    states=[State.LOADED],
    conditions=[require_undisputed],
    any_hour=True,
    instead=["send-back"],
)
def confirm(pickup: Pickup, act: Act, *, quantity: Decimal | None = None) -> None:
    """Confirm for the owner. `quantity` is the weight that the user saw, which may have been amended since."""
    if quantity is not None and quantity != pickup.quantity:
        text = Text(
            "The pick-up now comes to {now}, not {seen}. Check it again before you confirm.",
            now=pickup.with_unit(pickup.quantity),
            seen=pickup.with_unit(quantity),
        )
        raise Refusal(text)
    _confirm(act.by, pickup, act.rules, Text("{firm} confirmed the pick-up.", firm=act.by.party_id))


def _confirm(by: User | None, pickup: Pickup, rules: ContractRules, text: Text) -> None:
    load_out = pickup.load_out
    cases.move(by, pickup, State.CONFIRMED, text, tell=[pickup.member])
    if load_out.left:
        todos.open_all([load_outs.pick_up_todo(load_out, rules)])
    else:
        last_day = max(consignments.loaded_by_day(load_out))
        load_outs.end(
            by, load_out, LoadOut.State.COMPLETE, Text("All the goods have been loaded out."), last_day
        )


@PICKUPS.transition(
    "send-back",
    Text("Send back to the warehouse"),
    done=Text("The warehouse has been asked to correct it."),
    permission=Permission.OWN_GOODS,
    actors="member",
    states=[State.LOADED],
    conditions=[require_undisputed],
    any_hour=True,
)
def send_back(pickup: Pickup, act: Act, *, reason: Reason) -> None:
    """Ask the warehouse to correct what it recorded. Exchange staff confirm if the two cannot agree."""
    correct = gate.loading_todo(pickup, act.rules, act.moment.business_day)
    cases.reject(act.by, pickup, State.LOADING, reason, correct, tell=[pickup.exchange_id])


def confirm_unanswered(exchange: str, rulebook: Rulebook, day: date) -> int:
    overdue = Pickup.objects.filter(exchange=exchange, state=State.LOADED, confirm_by__lte=day)
    pickups = list(
        overdue.exclude(disputes__state__in=Dispute.UNDECIDED).select_related("place", "load_out__place")
    )
    for pickup in pickups:
        text = Text(
            "The owner did not object in time, so the pick-up of {quantity} counts as confirmed.",
            quantity=pickup.with_unit(pickup.quantity),
        )
        _confirm(None, pickup, rules_of(pickup.load_out, rulebook), text)
    return len(pickups)
