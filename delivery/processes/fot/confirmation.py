"""The Handover Confirmation of an FOT delivery: drawn up by the site, and signed by all three or sent back."""

from datetime import date, datetime
from decimal import Decimal

from delivery.core import signatures
from delivery.models import Handover, Load
from delivery.models.after_handover import EITHER_SIDE
from delivery.processes.fot import figures, loading, record
from delivery.processes.fot.workflows import FOT_HANDOVERS
from portal.core import cases, todos
from portal.core.permissions import Permission
from portal.core.rules import Rulebook
from portal.core.transitions import Act
from portal.models import Todo, User
from portal.web.fields import Reason
from rulebook import fot
from rulebook.contracts import ContractRules
from rulebook.errors import Refusal
from rulebook.text import Text
from warehouses.goods import stock
from warehouses.inspection import inspections
from warehouses.models import Inspection

State = Handover.State
has_yet_to_sign = signatures.only_once(Text("Your side has already signed."))


def ask_to_sign(by: User | None, row: Handover, rules: ContractRules, today: date, text: Text) -> None:
    row.sign_by = rules.period_end(today, "answer_period")
    goods = loading.described(row)
    due_at = rules.moment(row.sign_by)
    title = (
        Text("Sign or object to the handover of {goods}", goods=goods)
        if row.deliverable
        else Text("Sign or object to the finding that the goods failed: {goods}", goods=goods)
    )
    silence = Text(
        "The confirmation counts as signed, and you can no longer object. {verdict}",
        verdict=figures.verdict(row, rules),
    )
    breach = figures.breach(row, rules)
    amount = breach.charge.result if breach else figures.payment(row, rules).result
    work = [
        cases.todo(row, member, "page", title, silence, due_at, amount=amount)
        for member in signatures.unsigned(row).values()
    ]
    cases.move(by, row, State.SIGNING, text, *work)


def is_short(row: Handover, rules: ContractRules) -> bool:
    return row.deliverable and row.weighed < fot.bounds(rules, row.lots).least


def possible_faults(row: Handover, rules: ContractRules, now: datetime) -> list[Handover.Fault]:
    """What can be given as the reason for a short weight just now."""
    Fault = Handover.Fault
    faults = [Fault.SELLER, Fault.BUYER, Fault.BOTH] if now >= rules.day_end(row.last_day) else []
    epidemic = row.place_id in stock.in_epidemic(row.product, min(now.date(), row.last_day))
    return [*faults, Fault.NOBODY] if epidemic else faults


def _still_loading(row: Handover) -> Text:
    return Text("The weight is short, and the sides have until {day} to load.", day=row.last_day)


def _loading_is_over(row: Handover, act: Act) -> Text | None:
    if load := row.loads.filter(state=Load.State.ARRIVED).first():
        return Text("Weigh {vehicle} first, or strike it out.", vehicle=load.vehicle)
    if is_short(row, act.rules) and not possible_faults(row, act.rules, act.now):
        return _still_loading(row)
    return None


def _is_graded(row: Handover, act: Act) -> Text | None:
    """Make the site wait for the agency's report. Exchange staff need not."""
    waits = row.report and row.report.state == Inspection.State.ORDERED and row.weighed
    return Text("These goods have no quality report yet.") if waits and not act.by.is_exchange else None


@FOT_HANDOVERS.transition(
    "draw-up",
    Text("Draw up and sign"),
    done=Text("The confirmation is drawn up."),
    permission=Permission.TAKE_PART,
    actors=["operator", "exchange_id"],
    states=[State.LOADING],
    conditions=[_loading_is_over, _is_graded],
    any_hour=True,
)
def draw_up(row: Handover, act: Act, *, at_fault: str) -> None:
    """Sign for the site, and ask the sides to sign. When exchange staff do it in its place, their word is final."""
    if is_short(row, act.rules) != bool(at_fault):
        text = Text("Say who is at fault if, and only if, the weight is short by more than the tolerance.")
        raise Refusal(text, field="at_fault")
    if at_fault and at_fault not in possible_faults(row, act.rules, act.now):
        if at_fault == Handover.Fault.NOBODY:
            raise Refusal(Text("{place} lies in no epidemic area.", place=row.place_id), field="at_fault")
        raise Refusal(_still_loading(row))
    inspections.cancel([row.number])
    row.at_fault = at_fault
    row.reason = ""
    signatures.sign(row, ["site"], act.by, act.now, **record.signed_figures(row))
    text = Text(
        "{firm} drew up the confirmation, for {weight}.",
        firm=act.by.party_id,
        weight=row.with_unit(row.handed_over),
    )
    if act.by.is_exchange:
        _conclude(act.by, row, act.rules, text)
    else:
        ask_to_sign(act.by, row, act.rules, act.today, text)


@FOT_HANDOVERS.transition(
    "sign",
    Text("Sign the confirmation"),
    intro=Text("Once you have signed, you can no longer object to the weight or the quality."),
    done=Text("Signed."),
    actors=EITHER_SIDE,
    states=[State.SIGNING],
    conditions=[has_yet_to_sign],
    any_hour=True,
    instead=["object", "send-back"],
)
def sign(row: Handover, act: Act, *, weight: Decimal | None = None, payment: Decimal | None = None) -> None:
    """Sign for one side, unless the `weight` or the `payment` that the user saw has been amended since.

    A member that acts for both clients signs twice.
    """
    side = signatures.left_for(row, act.by)[0]
    weighed = row.with_unit(row.weighed)
    if weight not in (None, row.weighed):
        raise Refusal(
            Text("The weight is now {weight}. Open the confirmation again before you sign.", weight=weighed)
        )
    if payment not in (None, figures.payment(row, act.rules).result):
        text = Text(
            "The result has changed. {verdict} Open the confirmation again before you sign.",
            verdict=figures.verdict(row, act.rules),
        )
        raise Refusal(text)
    signatures.sign(row, [side], act.by, act.now, **record.signed_figures(row))
    row.save()
    text = (
        Text("The seller signed, for {weight}.", weight=weighed)
        if side == "seller"
        else Text("The buyer signed, for {weight}.", weight=weighed)
    )
    cases.note(act.by, row, "signed", text)
    if not signatures.unsigned(row):
        text = (
            Text("All three have signed.")
            if record.is_current(row, "site")
            else Text(
                "The seller and the buyer have signed the new figures. The site signed the earlier ones."
            )
        )
        _conclude(act.by, row, act.rules, text)
    elif not signatures.left_for(row, act.by):
        todos.close("page", [row.number], party=act.by.party_id)


def _conclude(by: User | None, row: Handover, rules: ContractRules, text: Text) -> None:
    breach = figures.breach(row, rules)
    row.default_lots += breach.lots if breach else 0
    text = Text("{event} {verdict}", event=text, verdict=figures.verdict(row, rules))
    if row.weighed and not row.deliverable:
        text = Text(
            "{event} The goods stay the seller's, and the buyer must give back what was loaded.",
            event=text,
        )
    cases.move(by, row, State.SIGNED, text, tell=[*row.sides, row.operator])
    record.issue(row, rules, text)


@FOT_HANDOVERS.transition(
    "send-back",
    Text("Send back to the site"),
    done=Text("The site has been asked to correct it."),
    actors=EITHER_SIDE,
    states=[State.SIGNING],
    conditions=[has_yet_to_sign],
    any_hour=True,
)
def send_back(row: Handover, act: Act, *, reason: Reason) -> None:
    """Have the site correct a slip or a wrong finding of fault. Exchange staff are told, and can do it instead."""
    row.signatures = {}
    row.at_fault = ""
    work = loading.loading_todos(row, act.rules, act.now)
    cases.reject(act.by, row, State.LOADING, reason, *work, tell=[*row.sides, row.exchange_id])


def apply_deadlines(exchange: str, rulebook: Rulebook, day: date) -> None:
    """Count silence as a signature, and ask exchange staff to chase each site that is late."""
    rows = Handover.objects.filter(exchange=exchange).select_related("place", "delivery__contract")
    for row in rows.filter(state=State.SIGNING, sign_by__lte=day):
        text = Text("No objection came by {day}, so the confirmation stands.", day=row.sign_by)
        _conclude(None, row, rulebook.agreed(row.delivery), text)
    late = list(rows.filter(state=State.LOADING, last_day__lt=day))
    asked = Todo.objects.filter(
        subject__in=[one.number for one in late], kind="page", party=exchange, state=Todo.State.OPEN
    )
    known = set(asked.values_list("subject", flat=True))
    soonest = rulebook.calendar.add_trading_days(day, 1)
    todos.open_all(
        cases.todo(
            row,
            exchange,
            "page",
            Text(
                "The site has not concluded {number}. Chase it, or draw it up yourself",
                number=row.number,
            ),
            Text("The seller cannot be paid, and the buyer's payment and the seller's margin stay held."),
            rulebook.agreed(row.delivery).moment(max(row.delivery.pay_day or soonest, soonest)),
        )
        for row in late
        if row.number not in known
    )
