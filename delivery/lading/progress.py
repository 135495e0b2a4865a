"""Where a bill-of-lading delivery stands: what it comes to, who must do what next, and who holds it up."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from datetime import date, datetime
from decimal import Decimal
from typing import NamedTuple

from delivery.models import Default, Lading, LadingPaper
from delivery.selectors.cash import buyers_purse, sellers_purse
from invoicing.services.ledger import Purse, holdings
from portal import clock
from portal.models import Todo, User
from portal.models.base import phrase
from portal.services import cases, hours, todos
from rulebook import lading, payments, weights
from rulebook.calendar import BEIJING, ONE_DAY
from rulebook.charges import Breach
from rulebook.contracts import LADING, ContractRules
from rulebook.prices import Premiums
from rulebook.text import Text, percent
from rulebook.working import ZERO, Line, Worked
from warehouses.models import Dispute
from warehouses.services import inspections

State, Check, Fault = Lading.State, Lading.Check, Lading.Fault
SELLER, BUYER = "seller", "buyer"


def enter(
    row: Lading, *states: str, door: Callable[[str], hours.Moment] = hours.enter_by_day
) -> tuple[hours.Moment, ContractRules]:
    moment = inspections.enter(row.exchange_id, row.number, door)
    cases.lock(row, *states)
    rules = moment.rulebook.of(row.delivery.contract).within(LADING)
    # Doing a thing late takes it off the list, so the lateness is noted first.
    row.buyer_held_up |= any(
        min(task.due_at, final_deadline(row, rules)) <= moment.now for task in _duties(row, rules, BUYER)
    )
    return moment, rules


def last_day(row: Lading, rules: ContractRules) -> date:
    return max(row.postponed_to or date.min, rules.timetable.last_trading_day)


def final_deadline(row: Lading, rules: ContractRules) -> datetime:
    return rules.moment(last_day(row, rules), "lading_notification_deadline")


def parties(row: Lading, rules: ContractRules) -> list[tuple[Text, object]]:
    """The first rows of each of its documents."""
    return [
        (Text("Delivery"), f"{row.delivery.number} · {row.number}"),
        (Text("Product"), Text("{code} {name}", code=rules.code, name=row.product_name)),
        (Text("Seller"), row.owner.label),
        (Text("Buyer"), row.buyer.label),
        (Text("Port"), row.place.label),
    ]


def dry_weight(row: Lading) -> Worked | None:
    if row.letter_tonnes is not None:
        return Worked(row.letter_tonnes, ())
    if row.wet_tonnes is None or row.moisture is None:
        return None
    return weights.dry_weight(row.wet_tonnes, row.moisture)


def priced(row: Lading, rules: ContractRules) -> lading.Priced | None:
    """What the goods come to, once their weight and quality are known. The delivery must still have its own price."""
    if not (dry := dry_weight(row)):
        return None
    quality = row.quality_premium if row.letter_premium is None else row.letter_premium
    result = lading.priced(
        rules,
        row.lots,
        dry.result,
        price=row.delivery.price,
        place_premium=row.delivery.premium,
        premiums=Premiums(Decimal(quality), row.brand.premium if row.brand else ZERO),
        deduction_percent=ZERO if row.by_letter else row.deduction_percent,
        bonded=row.bonded,
    )
    return result._replace(payment=Worked(result.payment.result, dry.working + result.payment.working))


def grading(row: Lading) -> tuple[Line, ...]:
    """The findings that stand: a re-inspection's, or else the report's."""
    if not (row.report and row.report.working):
        return ()
    again = Dispute.objects.filter(first_report=row.report, state=Dispute.State.CLOSED).first()
    return tuple(again.working if again else row.report.working)


def missing_papers(row: Lading, rules: ContractRules) -> list[str]:
    if not rules.asks("lading_documents"):
        return []
    sent = set(row.papers.filter(cargo=row.cargo).values_list("kind", flat=True))
    return [kind for kind in rules.value("lading_documents")[row.way] if kind not in sent]


def top_ups(row: Lading, rules: ContractRules) -> Iterator[tuple[Purse, Worked]]:
    """What each side's purse lacks of its 20% (old Delivery 14)."""
    due = payments.share_of_value(rules, "lading_security_share", row.delivery.price, row.lots)
    held = holdings([row.delivery.number])
    for purse in (buyers_purse(row.delivery), sellers_purse(row.delivery)):
        if held[purse] < due.result:
            already = Line(Text("Already held: {amount}", amount=held[purse]))
            yield purse, Worked(due.result - held[purse], (*due.working, already))


def weight_deadline(row: Lading, rules: ContractRules) -> datetime:
    return rules.day_end(row.weighed_on or date.min)


def quality_deadline(row: Lading, rules: ContractRules) -> datetime:
    assert row.report and row.report.reported_on
    return rules.moment(rules.calendar.add_trading_days(row.report.reported_on, 1))


def after_sampling(row: Lading, rules: ContractRules, period: str) -> datetime:
    assert row.unloading_at
    days = row.unloading_at.astimezone(BEIJING).date(), row.sampled_on or clock.today(), last_day(row, rules)
    return lading.after_sampling(rules, period, *days)


class Task(NamedTuple):
    """One with `silence` is a chance to object, and says what follows if it is not taken."""

    side: str
    action: str
    title: Text
    due_at: datetime
    silence: Text | None = None


def _answer_time(row: Lading, rules: ContractRules) -> datetime:
    return rules.day_end(rules.period_end(row.changed_on or row.delivery.matching_day, "answer_period"))


def open_checks(row: Lading, rules: ContractRules) -> Iterator[Task]:
    """What must still be done before the three can sign (old Delivery 16, Iron Ore 77-78)."""
    assert row.unloading_at
    unloading_day = rules.day_end(row.unloading_at.astimezone(BEIJING).date() + ONE_DAY)
    final = final_deadline(row, rules)
    if missing := missing_papers(row, rules):
        title = Text(
            "Show the brand documents, next: {kind}", kind=phrase(LadingPaper.Kind(missing[0]).label)
        )
        yield Task(SELLER, "add-paper", title, unloading_day)
    elif rules.asks("lading_documents") and not row.brand_check:
        period_end = after_sampling(row, rules, "lading_brand_period") if row.sampled_on else unloading_day
        yield Task(
            BUYER,
            "verify-brand",
            Text("Verify the brand, or dispute it"),
            max(period_end, _answer_time(row, rules)),
        )
    if not row.sampled_on:
        yield Task(BUYER, "sample", Text("Have your agency take samples at the unloading"), unloading_day)
    elif row.deliverable is None:
        yield Task(
            BUYER,
            "page",
            Text("See that your agency files its report"),
            after_sampling(row, rules, "lading_report_period"),
        )
    if row.wet_tonnes is None:
        yield Task(SELLER, "weigh", Text("Enter the weight on the day that the unloading ends"), final)
    if not (row.bonded or row.customs_declaration):
        yield Task(SELLER, "cleared", Text("Clear the goods through customs"), final)


def _objections(row: Lading, rules: ContractRules) -> Iterator[Task]:
    accepted = Text("You are taken to have no objection.")
    if row.wet_tonnes is not None and not row.weight_check:
        yield Task(
            BUYER,
            "confirm-weight",
            Text("Confirm the weight, or object"),
            weight_deadline(row, rules),
            accepted,
        )
    if row.deliverable is not None and not row.quality_check:
        title = Text("Accept the quality report, or ask for a re-inspection")
        yield Task(SELLER, "accept-quality", title, quality_deadline(row, rules), accepted)


def _checking(row: Lading, rules: ContractRules) -> Iterator[Task]:
    yield from (task for task in _objections(row, rules) if clock.now() < task.due_at)
    if row.failed:
        if not row.in_dispute:
            yield Task(
                SELLER,
                "notice",
                Text("Give notice of other goods, as these have failed"),
                final_deadline(row, rules),
            )
        return
    checks = list(open_checks(row, rules))
    yield from checks
    if not checks and not row.in_dispute:
        for side in row.unsigned:
            yield Task(side, "sign", Text("Confirm the Bill of Lading"), _answer_time(row, rules))


def tasks(row: Lading, rules: ContractRules) -> Iterator[Task]:
    next_day = rules.calendar.add_trading_days(row.changed_on or row.delivery.matching_day, 1)
    if row.state == State.MATCHED:
        day = lading.last_notice_day(rules, row.delivery.matching_day)
        yield Task(SELLER, "notice", Text("Send the arrival notice"), rules.moment(day))
    elif row.state == State.ARRIVING and row.arrival_day:
        yield Task(
            SELLER, "call", Text("Tell the buyer the hour of the unloading"), rules.day_end(row.arrival_day)
        )
    elif row.state == State.CHECKING:
        yield from _checking(row, rules)
    elif row.state == State.SIGNED:
        title = Text("File the Handover Confirmation Notification")
        yield Task(SELLER, "notify", title, rules.moment(next_day, "lading_notification_deadline"))
    elif row.state == State.NOTIFIED and row.notified_on:
        silence = (
            Text("The notification lapses.") if row.by_letter else Text("You are taken to have no objection.")
        )
        due_at = rules.moment(row.notified_on, "lading_confirmation_deadline")
        yield Task(BUYER, "confirm", Text("Confirm the Handover Confirmation Notification"), due_at, silence)


def _duties(row: Lading, rules: ContractRules, side: str) -> list[Task]:
    return [task for task in tasks(row, rules) if task.side == side and not task.silence]


def _fault(row: Lading, rules: ContractRules, at: datetime) -> tuple[str, Text] | None:
    if row.finding:
        return row.finding, Text("The exchange found at fault: {side}", side=phrase(Fault(row.finding).label))
    if row.failed:
        fake = row.brand_check == Check.FAKE
        return Fault.SELLER, Text("The brand is fake.") if fake else Text(
            "The goods do not meet the standard."
        )
    if row.buyer_objected and row.state == State.SIGNED:
        return Fault.BUYER, Text(
            "The buyer confirmed the Bill of Lading, and then objected to the notification."
        )
    sellers, buyers = _duties(row, rules, SELLER), _duties(row, rules, BUYER)
    if not sellers and (late := [task for task in buyers if task.due_at <= at]):
        return Fault.BUYER, Text(
            "The buyer did not do this by {time}: {task}", time=late[0].due_at, task=late[0].title
        )
    if sellers and not (buyers or row.buyer_held_up):
        return Fault.SELLER, Text("The seller did not do this: {task}", task=sellers[0].title)
    return None


def breach(row: Lading, rules: ContractRules, at: datetime) -> Breach | None:
    """The default, if no notification has come by then (old Delivery 22, Iron Ore 80).

    Each side could put the blame on the other by its timing. So where the record does not point to one side
    alone, there is no default until the exchange has made its finding.
    """
    if not (found := _fault(row, rules, at)):
        return None
    (fault, why), cause, article = found, Default.Cause.UNCONFIRMED, rules.article("old Delivery 22")
    if row.failed and fault == Fault.SELLER:
        fake = row.brand_check == Check.FAKE
        cause, article = (Default.Cause.BRAND, "Iron Ore 80") if fake else (Default.Cause.QUALITY, article)
    sides = {"buyer": fault != Fault.SELLER, "seller": fault != Fault.BUYER}
    return lading.unconfirmed(
        rules, cause, Line(why, article), price=row.delivery.price, lots=row.lots, **sides
    )


def is_undecided(row: Lading, rules: ContractRules, at: datetime) -> bool:
    """Whether an answer, a ruling or the seller's time to object to a failing report holds any default back."""
    may_object = row.deliverable is False and not row.quality_check and at < quality_deadline(row, rules)
    return bool(row.postponement or row.in_dispute or may_object)


def _todos(row: Lading, rules: ContractRules) -> Iterator[Todo]:
    def todo(
        firm: str, action: str, title: Text, consequence: Text, due_at: datetime, **more: object
    ) -> Todo:
        named = Text("{number}: {news}", number=row.number, news=title)
        return cases.todo(row, firm, action, named, consequence, due_at, **more)  # type: ignore[arg-type]

    final = final_deadline(row, rules)
    at_stake = payments.share_of_value(rules, "damages_share", row.delivery.price, row.lots).result
    default = Text(
        "If the handover is not confirmed by {time}, the side at fault pays {share} of its value.",
        time=final,
        share=percent(rules.value("damages_share")),
    )
    for side, action, title, due_at, silence in tasks(row, rules):
        if silence:
            yield todo(row.firms[side], action, title, silence, due_at)
        else:
            yield todo(row.firms[side], action, title, default, min(due_at, final), amount=at_stake)
    if row.state in Lading.UNCONFIRMED:
        owed: Counter[str] = Counter()
        for purse, amount in () if row.topped_up else top_ups(row, rules):
            owed[purse.party] += amount.result  # type: ignore[assignment]
        for member, total in owed.items():
            title = Text(
                "Have the funds to top up to {share}", share=percent(rules.value("lading_security_share"))
            )
            top_up = todo(
                member,
                "page",
                title,
                Text("It is taken all the same, and leaves a debt."),
                rules.moment(row.top_up_day),
                amount=total,
            )
            top_up.kind = "top_up"
            yield top_up
        waits = Text("The sides wait for an answer.")
        if row.postponement:
            yield todo(
                row.exchange_id,
                "postpone",
                Text("Set the final day of the handover"),
                waits,
                rules.moment(final.date()),
            )
        elif not row.finding and rules.calendar.add_trading_days(clock.today(), 2) >= final.date():
            title, verdict = (
                Text("Check who holds the handover up"),
                Text("A clear case is charged at the close. Any other waits for you."),
            )
            yield todo(
                row.exchange_id, "find-fault", title, verdict, rules.moment(final.date()), amount=at_stake
            )
    elif row.by_letter and row.notified_on and row.state != State.NOTIFIED and not row.letter_received:
        due_at = rules.day_end(rules.period_end(row.notified_on, "lading_letter_period"))
        late = Text("The exchange has no original of what the payment rests on.")
        yield todo(row.member, "page", Text("Get the original of the letter to the exchange"), late, due_at)
        yield todo(
            row.exchange_id, "letter-received", Text("Record the original of the letter"), late, due_at
        )


def update_todos(row: Lading, rules: ContractRules) -> None:
    cases.close_deadlines([row.number])
    todos.open_all(_todos(row, rules))


def move(
    by: User | None, row: Lading, rules: ContractRules, text: Text, *, tell: Iterable[str] = ()
) -> Lading:
    """Save it. Its to-dos all follow from its fields, so they are worked out afresh."""
    if row.state in Lading.UNCONFIRMED:
        row.state = row.stage
    cases.move(by, row, row.state, text, *_todos(row, rules), tell=tell)
    return row
