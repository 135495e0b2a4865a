"""The handover confirmation: drawn up by the site, signed by all three, or objected to."""

from datetime import date
from typing import Any

from django.db import transaction
from django.db.models import Q
from django.dispatch import receiver

from delivery.fot import handovers
from delivery.fot.site import enter
from delivery.models import Default, Handover, Load
from portal.models import Todo, User
from portal.models.base import phrase
from portal.permissions import Permission, require
from portal.selectors.rules import Rulebook
from portal.services import cases, documents, hours, todos
from rulebook import fot, grading
from rulebook.contracts import ContractRules
from rulebook.errors import Refusal
from rulebook.text import Text
from warehouses.models import Dispute, Inspection
from warehouses.selectors import stock
from warehouses.services import inspections, objections, rulings

State = Handover.State


def _ask_to_sign(by: User | None, handover: Handover, rules: ContractRules, today: date, text: Text) -> None:
    handover.sign_by = rules.period_end(today, "answer_period")
    title = Text("Sign or object to the handover of {goods}", goods=handovers.described(handover))
    amount, due_at = handovers.payment(handover, rules).result, rules.moment(handover.sign_by)
    work = [
        cases.todo(handover, member, "page", title, Text("It counts as signed."), due_at, amount=amount)
        for member in handover.unsigned.values()
    ]
    cases.move(by, handover, State.SIGNING, text, *work)


def _require_complete(handover: Handover, rules: ContractRules, moment: hours.Moment, at_fault: str) -> None:
    if load := handover.loads.filter(state=Load.State.ARRIVED).first():
        raise Refusal(Text("Weigh {vehicle} first, or strike it out.", vehicle=load.vehicle))
    short = handover.deliverable and handover.weighed < fot.bounds(rules, handover.lots).least
    if short != bool(at_fault):
        text = Text("Say who is at fault if, and only if, the weight is short by more than the tolerance.")
        raise Refusal(text, field="at_fault")
    if at_fault == Handover.Fault.NOBODY:
        if handover.place_id not in stock.in_epidemic(handover.product, min(moment.today, handover.last_day)):
            raise Refusal(
                Text("{place} lies in no epidemic area.", place=handover.place_id), field="at_fault"
            )
    elif short and moment.now < rules.day_end(handover.last_day):
        raise Refusal(
            Text("The weight is short, and the sides have until {day} to load.", day=handover.last_day)
        )


@transaction.atomic
def draw_up(handover: Handover, *, by: User, at_fault: str) -> Handover:
    """The site signs by drawing it up. When exchange staff do it in its place, their word is final."""
    require(by, Permission.TAKE_PART, handover.operator, handover.exchange_id)
    moment, rules = enter(handover, State.LOADING)
    _require_complete(handover, rules, moment, at_fault)
    report = handover.report
    if report and report.state == Inspection.State.ORDERED and handover.weighed and not by.is_exchange:
        raise Refusal(Text("These goods have no quality report yet."))
    inspections.cancel([handover.number])
    handover.at_fault, handover.reason, handover.signatures = (
        at_fault,
        "",
        {"site": cases.signature(by, moment)},
    )
    text = Text(
        "{firm} drew up the confirmation, for {weight}.",
        firm=by.party_id,
        weight=handover.with_unit(handover.handed_over),
    )
    if by.is_exchange:
        _conclude(by, handover, rules, text)
    else:
        _ask_to_sign(by, handover, rules, moment.today, text)
    return handover


def _own_side(by: User, handover: Handover) -> str:
    """A member that acts for both clients signs twice."""
    side = next((side for side, member in handover.unsigned.items() if member == by.party_id), None)
    if not side:
        raise Refusal(Text("Your side has already signed."))
    return side


@transaction.atomic
def sign(handover: Handover, *, by: User) -> Handover:
    require(by, Permission.DECLARE, *handover.sides)
    moment, rules = enter(handover, State.SIGNING)
    side = _own_side(by, handover)
    handover.signatures[side] = cases.signature(by, moment)
    handover.save()
    cases.note(
        by, handover, "signed", Text("The seller signed.") if side == "seller" else Text("The buyer signed.")
    )
    if not handover.unsigned:
        _conclude(by, handover, rules, Text("All three have signed."))
    elif by.party_id not in handover.unsigned.values():
        todos.close("page", [handover.number], party=by.party_id)
    return handover


def _conclude(by: User | None, handover: Handover, rules: ContractRules, text: Text) -> None:
    everyone = [*handover.sides, handover.operator]
    if handover.weighed and not handover.deliverable:
        text = Text(
            "{event} The goods failed, and stay the seller's. The buyer must give back what was loaded.",
            event=text,
        )
    cases.move(by, handover, State.SIGNED, text, tell=everyone)
    payment, breach, delivery = (
        handovers.payment(handover, rules),
        handovers.breach(handover, rules),
        handover.delivery,
    )
    public = [
        (Text("Contract"), Text("{code} {name}", code=delivery.contract_id, name=handover.product_name)),
        (Text("FOT site"), handover.place.label),
        (Text("Actual quantity"), handover.with_unit(handover.handed_over)),
        (Text("Payment (yuan)"), payment.result),
    ]
    trucks = [
        (
            Text("{value}", value=load.vehicle),
            Text("{gross} − {tare} = {net}", gross=load.gross, tare=load.tare, net=load.net),
        )
        for load in handover.loads.filter(state=Load.State.WEIGHED)
    ]
    facts = [
        (Text("Delivery"), f"{delivery.number} · {handover.number}"),
        (Text("Seller"), handover.owner.label),
        (Text("Buyer"), handover.buyer.label),
        *public,
        *trucks,
        (
            Text("Quality"),
            handover.report.number if handover.report and handover.report.working else Text("Not inspected"),
        ),
        *([(Text("Cause"), phrase(Default.Cause(breach.cause).label))] if breach else []),
        *(
            [(Text("Why the weight is short"), phrase(Handover.Fault(handover.at_fault).label))]
            if handover.at_fault
            else []
        ),
        *(
            (
                label,
                Text("{user} of {firm}, {at}", **handover.signatures[side])
                if side in handover.signatures
                else Text("Not signed"),
            )
            for side, label in (
                ("site", Text("Signed for the site")),
                ("seller", Text("Signed for the seller")),
                ("buyer", Text("Signed for the buyer")),
            )
        ),
    ]
    working = payment.working + (breach.charge.working if breach else ())
    title = Text("Handover Confirmation")
    documents.file_all(
        documents.sheet(
            handover.exchange_id,
            handover.number,
            "handover_confirmation",
            title,
            everyone,
            facts,
            working,
            [text],
            public,
        )
    )


@transaction.atomic
def send_back(handover: Handover, *, by: User, reason: str) -> Handover:
    """For a slip of the site's, or a wrong finding of fault. Exchange staff are told, and can draw it up themselves."""
    require(by, Permission.DECLARE, *handover.sides)
    moment, rules = enter(handover, State.SIGNING)
    _own_side(by, handover)
    handover.signatures, handover.at_fault = {}, ""
    again = handovers.loading_todos(handover, rules)[-1]
    again.due_at = rules.moment(rules.calendar.add_trading_days(max(handover.last_day, moment.today), 1))
    cases.reject(by, handover, State.LOADING, reason, again, tell=[*handover.sides, handover.exchange_id])
    return handover


@transaction.atomic
def object_to(handover: Handover, *, by: User, kind: str, indicators: list[str], grounds: str) -> Dispute:
    """It asks for a re-inspection, and holds the payment until that is decided."""
    require(by, Permission.DECLARE, *handover.sides)
    moment, rules = enter(handover, State.SIGNING)
    side = "buyer" if handover.unsigned.get("buyer") == by.party_id else _own_side(by, handover)
    if not handover.weighed:
        raise Refusal(
            Text("Nothing was weighed, so there is nothing to inspect. Send the confirmation back instead.")
        )
    # A withdrawn objection still counts against its own side, or it could put the payment off for ever.
    owner = handover.buyer_id if side == "buyer" else handover.owner_id
    standing = Dispute.objects.filter(
        Q(owner=owner) | ~Q(state=Dispute.State.WITHDRAWN), subject=handover.number, kind=kind
    )
    if earlier := standing.first():
        raise Refusal(Text("This has already been raised, as {number}.", number=earlier.number))
    if kind == Dispute.Kind.QUALITY:
        objections.require_indicators(rules, indicators)
    cases.move(by, handover, State.DISPUTED, Text("An objection holds the payment until it is decided."))
    return objections.file_dispute(
        by,
        handover,
        moment,
        kind,
        "inspection_advance",
        None,
        owner_id=owner,
        other_side_id=handover.member if side == "buyer" else handover.buyer_member,
        indicators=indicators if kind == Dispute.Kind.QUALITY else [grading.WEIGHT],
        first_report=handover.report,
        quantity=handover.weighed,
        grounds=grounds,
    )


@receiver(rulings.ended)
def _resume(dispute: Dispute, moment: hours.Moment, grade: grading.Grade | None, **_: Any) -> None:
    """Whoever had signed other figures signs again."""
    handover = Handover.objects.numbered(dispute.subject).filter(state=State.DISPUTED).first()
    if not handover:
        return
    if dispute.warehouse_at_fault:
        handover.signatures = {"site": handover.signatures["site"]}
        if grade:
            handover.deliverable, handover.quality_premium = grade.deliverable, grade.premium
            handover.deduction_percent = grade.deduction_percent
        elif dispute.inspection:
            handover.weighed = round(dispute.inspection.measured[grading.WEIGHT], 3)
    rules = moment.rulebook.of(handover.delivery.contract)
    if handover.weighed >= fot.bounds(rules, handover.lots).least:
        handover.at_fault = ""
    _ask_to_sign(
        None,
        handover,
        rules,
        moment.today,
        Text("{number} has ended, and the confirmation can be signed.", number=dispute.number),
    )


def apply_deadlines(exchange: str, rulebook: Rulebook, day: date) -> None:
    rows = Handover.objects.filter(exchange=exchange).select_related("place", "delivery__contract")
    for handover in rows.filter(state=State.SIGNING, sign_by__lte=day):
        text = Text("No objection came by {day}, so the confirmation stands.", day=handover.sign_by)
        _conclude(None, handover, rulebook.of(handover.delivery.contract), text)
    overdue: list[Todo] = [
        cases.todo(
            handover,
            exchange,
            "page",
            Text(
                "The site has not concluded {number}. Chase it, or draw it up yourself",
                number=handover.number,
            ),
            Text("The seller cannot be paid."),
            rulebook.of(handover.delivery.contract).moment(handover.delivery.pay_day or day),
        )
        for handover in rows.filter(state=State.LOADING, last_day__lt=day)
    ]
    todos.open_all(overdue)
