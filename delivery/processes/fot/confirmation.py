"""The handover confirmation: drawn up by the site, and signed by all three or sent back."""

from datetime import date, datetime
from decimal import Decimal

from django.db import transaction

from delivery.core import signatures
from delivery.models import Handover, Load
from delivery.processes.fot import handovers, record
from delivery.processes.fot.site import enter
from portal.core import cases, hours, todos
from portal.core.permissions import Permission, require
from portal.core.rules import Rulebook
from portal.models import Todo, User
from rulebook import fot
from rulebook.contracts import ContractRules
from rulebook.errors import Refusal
from rulebook.text import Text
from warehouses.goods import stock
from warehouses.inspection import inspections
from warehouses.models import Inspection

State = Handover.State


def ask_to_sign(by: User | None, handover: Handover, rules: ContractRules, today: date, text: Text) -> None:
    handover.sign_by = rules.period_end(today, "answer_period")
    goods, due_at = handovers.described(handover), rules.moment(handover.sign_by)
    title = (
        Text("Sign or object to the handover of {goods}", goods=goods)
        if handover.deliverable
        else Text("Sign or object to the finding that the goods failed: {goods}", goods=goods)
    )
    silence = Text(
        "The confirmation counts as signed, and you can no longer object. {verdict}",
        verdict=handovers.verdict(handover, rules),
    )
    breach = handovers.breach(handover, rules)
    amount = breach.charge.result if breach else handovers.payment(handover, rules).result
    work = [
        cases.todo(handover, member, "page", title, silence, due_at, amount=amount)
        for member in signatures.unsigned(handover).values()
    ]
    cases.move(by, handover, State.SIGNING, text, *work)


def is_short(handover: Handover, rules: ContractRules) -> bool:
    return handover.deliverable and handover.weighed < fot.bounds(rules, handover.lots).least


def possible_faults(handover: Handover, rules: ContractRules, now: datetime) -> list[Handover.Fault]:
    """What can be given as the reason for a short weight just now."""
    Fault = Handover.Fault
    faults = [Fault.SELLER, Fault.BUYER, Fault.BOTH] if now >= rules.day_end(handover.last_day) else []
    epidemic = handover.place_id in stock.in_epidemic(handover.product, min(now.date(), handover.last_day))
    return [*faults, Fault.NOBODY] if epidemic else faults


def still_loading(handover: Handover) -> Text:
    return Text("The weight is short, and the sides have until {day} to load.", day=handover.last_day)


def unweighed(handover: Handover) -> Text | None:
    load = handover.loads.filter(state=Load.State.ARRIVED).first()
    return Text("Weigh {vehicle} first, or strike it out.", vehicle=load.vehicle) if load else None


def unreported(handover: Handover, by: User) -> Text | None:
    """Exchange staff need not wait for the agency."""
    report = handover.report
    waits = report and report.state == Inspection.State.ORDERED and handover.weighed and not by.is_exchange
    return Text("These goods have no quality report yet.") if waits else None


def _require_complete(handover: Handover, rules: ContractRules, moment: hours.Moment, at_fault: str) -> None:
    if why := unweighed(handover):
        raise Refusal(why)
    if is_short(handover, rules) != bool(at_fault):
        text = Text("Say who is at fault if, and only if, the weight is short by more than the tolerance.")
        raise Refusal(text, field="at_fault")
    if at_fault and at_fault not in possible_faults(handover, rules, moment.now):
        if at_fault == Handover.Fault.NOBODY:
            text = Text("{place} lies in no epidemic area.", place=handover.place_id)
            raise Refusal(text, field="at_fault")
        raise Refusal(still_loading(handover))


@transaction.atomic
def draw_up(handover: Handover, *, by: User, at_fault: str) -> Handover:
    """The site signs by drawing it up. When exchange staff do it in its place, their word is final."""
    require(by, Permission.TAKE_PART, handover.operator, handover.exchange_id)
    moment, rules = enter(handover, State.LOADING)
    _require_complete(handover, rules, moment, at_fault)
    if why := unreported(handover, by):
        raise Refusal(why)
    inspections.cancel([handover.number])
    handover.at_fault, handover.reason = at_fault, ""
    signatures.sign(handover, ["site"], by, moment.now, **record.figures(handover))
    text = Text(
        "{firm} drew up the confirmation, for {weight}.",
        firm=by.party_id,
        weight=handover.with_unit(handover.handed_over),
    )
    if by.is_exchange:
        _conclude(by, handover, rules, text)
    else:
        ask_to_sign(by, handover, rules, moment.today, text)
    return handover


def own_side(by: User, handover: Handover) -> str:
    """A member that acts for both clients signs twice."""
    if not (sides := signatures.left_for(handover, by)):
        raise Refusal(Text("Your side has already signed."))
    return sides[0]


@transaction.atomic
def sign(
    handover: Handover, *, by: User, weight: Decimal | None = None, payment: Decimal | None = None
) -> Handover:
    """`weight` and `payment` are those that the user saw, which may have been amended since."""
    require(by, Permission.DECLARE, *handover.sides)
    moment, rules = enter(handover, State.SIGNING)
    side, weighed = own_side(by, handover), handover.with_unit(handover.weighed)
    if weight not in (None, handover.weighed):
        raise Refusal(
            Text("The weight is now {weight}. Open the confirmation again before you sign.", weight=weighed)
        )
    if payment not in (None, handovers.payment(handover, rules).result):
        text = Text(
            "The result has changed. {verdict} Open the confirmation again before you sign.",
            verdict=handovers.verdict(handover, rules),
        )
        raise Refusal(text)
    signatures.sign(handover, [side], by, moment.now, **record.figures(handover))
    handover.save()
    text = (
        Text("The seller signed, for {weight}.", weight=weighed)
        if side == "seller"
        else Text("The buyer signed, for {weight}.", weight=weighed)
    )
    cases.note(by, handover, "signed", text)
    if not signatures.unsigned(handover):
        text = (
            Text("All three have signed.")
            if record.is_current(handover, "site")
            else Text(
                "The seller and the buyer have signed the new figures. The site signed the earlier ones."
            )
        )
        _conclude(by, handover, rules, text)
    elif not signatures.left_for(handover, by):
        todos.close("page", [handover.number], party=by.party_id)
    return handover


def _conclude(by: User | None, handover: Handover, rules: ContractRules, text: Text) -> None:
    breach = handovers.breach(handover, rules)
    handover.default_lots += breach.lots if breach else 0
    text = Text("{event} {verdict}", event=text, verdict=handovers.verdict(handover, rules))
    if handover.weighed and not handover.deliverable:
        text = Text(
            "{event} The goods stay the seller's, and the buyer must give back what was loaded.",
            event=text,
        )
    cases.move(by, handover, State.SIGNED, text, tell=[*handover.sides, handover.operator])
    record.issue(handover, rules, text)


@transaction.atomic
def send_back(handover: Handover, *, by: User, reason: str) -> Handover:
    """For a slip of the site's, or a wrong finding of fault. Exchange staff are told, and can draw it up themselves."""
    require(by, Permission.DECLARE, *handover.sides)
    moment, rules = enter(handover, State.SIGNING)
    own_side(by, handover)
    handover.signatures, handover.at_fault = {}, ""
    work = handovers.loading_todos(handover, rules, moment.now)
    cases.reject(by, handover, State.LOADING, reason, *work, tell=[*handover.sides, handover.exchange_id])
    return handover


def apply_deadlines(exchange: str, rulebook: Rulebook, day: date) -> None:
    rows = Handover.objects.filter(exchange=exchange).select_related("place", "delivery__contract")
    for handover in rows.filter(state=State.SIGNING, sign_by__lte=day):
        text = Text("No objection came by {day}, so the confirmation stands.", day=handover.sign_by)
        _conclude(None, handover, rulebook.agreed(handover.delivery), text)
    late = list(rows.filter(state=State.LOADING, last_day__lt=day))
    asked = Todo.objects.filter(
        subject__in=[one.number for one in late], kind="page", party=exchange, state=Todo.State.OPEN
    )
    known, soonest = set(asked.values_list("subject", flat=True)), rulebook.calendar.add_trading_days(day, 1)
    todos.open_all(
        cases.todo(
            handover,
            exchange,
            "page",
            Text(
                "The site has not concluded {number}. Chase it, or draw it up yourself",
                number=handover.number,
            ),
            Text("The seller cannot be paid, and the buyer's payment and the seller's margin stay held."),
            rulebook.agreed(handover.delivery).moment(max(handover.delivery.pay_day or soonest, soonest)),
        )
        for handover in late
        if handover.number not in known
    )
