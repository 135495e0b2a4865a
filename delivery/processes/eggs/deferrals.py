"""The time to object, the re-test, and the replacement of eggs that fail on hygiene (DCE 2013 54 and 133-134)."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from typing import Any

from django.db.models import QuerySet, Sum
from django.dispatch import receiver

from delivery.core.declarations import receipt_owner
from delivery.core.settlement import Outcome
from delivery.models import Default, Deferral, Delivery
from invoicing.ledger.journal import Journal, Purse
from invoicing.models import Kind, Pot
from portal import db
from portal.core import audit, cases, clock, hours, todos
from portal.core.permissions import Permission
from portal.core.rules import Rulebook
from portal.core.transitions import Act, Workflow
from portal.models import Quote, Todo
from portal.web.fields import Agency
from rulebook import payments, storage
from rulebook.charges import Breach
from rulebook.contracts import ContractRules
from rulebook.errors import Refusal
from rulebook.text import Text, percent
from rulebook.working import ZERO, Worked
from warehouses.disputes import objections, rulings
from warehouses.goods import fees, stock
from warehouses.goods.terms import keep_terms
from warehouses.inspection import inspections
from warehouses.load_out import deregistration, gate
from warehouses.models import Dispute, Fee, Inspection, LoadOut, Movement

State = Deferral.State
UNSETTLED = (State.WAITING, State.DISPUTED, State.REPLACING, State.CLEARED)
DEFERRALS = Workflow(
    Deferral,
    permission=Permission.DECLARE,
    rules=lambda row, rulebook: rulebook.agreed(row.delivery),
    lock=inspections.lock_case,
)


def payment(row: Deferral, rules: ContractRules) -> Worked:
    return payments.payment(rules, row.delivery.price, row.delivery.premium, row.lots - row.failed_lots)


def _chance_to_object(row: Deferral, rules: ContractRules) -> Todo:
    amount = payment(row, rules).result
    return cases.todo(
        row,
        row.buyer_member,
        "page",
        Text(
            "Object to the quality of the eggs of {delivery}, if you must, before loading them",
            delivery=row.delivery.number,
        ),
        Text(
            "You can no longer object, and the payment of {amount} yuan is released to the seller.",
            amount=amount,
        ),
        rules.moment(rules.days_after(row.delivery.handover_day, "objection_trading_days")),
        amount=amount,
        optional=True,
    )


def start(deliveries: list[Delivery], rules: ContractRules) -> None:
    if not deliveries:
        return
    rows = db.insert([Deferral(**Deferral.of(one)) for one in deliveries])
    day = deliveries[0].handover_day
    rulebook = Rulebook(day)
    text = Text("The buyer has the eggs, and the payment is held while it can object.")
    audit.record_all(None, "deferred", [(row.number, text) for row in rows])
    keep_terms([row.number for row in rows], rules)
    todos.open_all(_chance_to_object(row, rulebook.agreed(row.delivery)) for row in rows)
    if rules.has_rule("epidemic_replacement"):
        area = stock.in_epidemic(rows[0].product, day)
        why = Text("The eggs lie in an epidemic area, so others must be brought outside it.")
        for row in (row for row in rows if row.place_id in area):
            row.failed_lots = row.lots
            ask_replacement(row, rulebook.agreed(row.delivery), why)


def load_out_of(deferral: Deferral) -> LoadOut | None:
    """Find the eggs' load-out. They were deregistered at the close at which the buyer got them (Egg 40)."""
    rows = LoadOut.objects.filter(
        owner=receipt_owner(deferral.buyer), place=deferral.place_id, product=deferral.product
    )
    return rows.filter(day=deferral.delivery.handover_day).last()


def behind(load_out: LoadOut | None, *states: str) -> list[Deferral]:
    """List the deferrals in these states whose eggs are in the load-out."""
    if not load_out:
        return []
    rows = Deferral.objects.filter(
        place=load_out.place_id,
        product=load_out.product,
        delivery__handover_day=load_out.day,
        state__in=states,
    )
    related = rows.select_related("delivery__contract", "buyer__client").order_by("pk")
    return [row for row in related if receipt_owner(row.buyer) == load_out.owner_id]


def _handed_over(row: Deferral) -> QuerySet[Movement]:
    return Movement.objects.filter(subject=row.delivery.number, kind=Movement.Kind.TRANSFERRED).order_by("pk")


def _lots_disputed(row: Deferral, dispute: Dispute) -> int:
    """Count the seller's lots that went out under the report in dispute. It answers only for those."""
    own = _handed_over(row).filter(registration__report=dispute.first_report)
    return int(own.aggregate(total=Sum("lots", default=0))["total"])


@receiver(gate.weighing)
def _hold_back(load_out: LoadOut, counted: Decimal, rules: ContractRules, **_: Any) -> None:
    """Refuse to load eggs that may yet go back to the seller."""
    rows = behind(load_out, *UNSETTLED) if rules.has_rule("objections_end_at_close") else []
    if not rows:
        return
    disputed = load_out.disputes.filter(kind=Dispute.Kind.QUALITY, state__in=Dispute.UNDECIDED)
    kept = sum(one.quantity for one in disputed) + rules.quantity(
        sum(max(row.failed_lots, row.untested_lots) for row in rows)
    )
    if kept and counted > load_out.left - kept:
        text = Text(
            "{quantity} must stay until the re-test or the replacement is over.",
            quantity=load_out.with_unit(kept),
        )
        raise Refusal(text, article="DCE 2013 134", field="weighed")


def postpone(delivery: Delivery, rules: ContractRules, name: str, delay: int = 0) -> date:
    """Put the seller's payment off to the end of the period that this parameter gives."""
    day = rules.calendar.add_trading_days(delivery.handover_day, rules.value(name) + delay)
    delivery.pay_day = max(delivery.pay_day or date.min, day)
    delivery.save(update_fields=["pay_day"])
    return delivery.pay_day


@receiver(objections.filing)
def _suspend(dispute: Dispute, moment: hours.Moment, **_: Any) -> None:
    """Hold all that a buyer who objects to the quality owes its sellers at that warehouse."""
    if dispute.kind != Dispute.Kind.QUALITY:
        return
    for row in behind(dispute.load_out, State.WAITING, State.CLEARED):
        day = postpone(row.delivery, moment.rulebook.agreed(row.delivery), "retest_trading_days")
        dispute.result_by = day
        if not dispute.other_side_id and _lots_disputed(row, dispute):
            dispute.other_side_id = row.member
        text = Text("The buyer objected to the quality. The result is due by {day}.", day=day)
        cases.move(None, row, State.DISPUTED, text, tell=[row.member])


def ask_replacement(row: Deferral, rules: ContractRules, why: Text, result_by: date | None = None) -> None:
    """Tell the seller to replace the failed eggs. A result that comes after `result_by` takes none of its time."""
    delay = 0
    while result_by and rules.calendar.add_trading_days(result_by, delay) < clock.today():
        delay += 1
    while (
        rules.moment(last_day := postpone(row.delivery, rules, "replacement_trading_days", delay))
        <= clock.now()
    ):
        delay += 1
    damages = payments.share_of_value(rules, "damages_share", row.delivery.price, row.failed_lots).result
    replace = cases.todo(
        row,
        row.member,
        "replace",
        Text(
            "Replace {lots} lots of eggs for {delivery}, and have them inspected",
            lots=row.failed_lots,
            delivery=row.delivery.number,
        ),
        Text(
            "You are in default on the failed eggs. They come back to you unpaid, "
            "and you pay the buyer {share} of their value: {amount} yuan.",
            amount=damages,
            share=percent(rules.value("damages_share")),
        ),
        rules.moment(last_day),
        amount=damages,
    )
    cases.move(None, row, State.REPLACING, why, replace, tell=row.sides)


@receiver(rulings.ended)
def _on_result(dispute: Dispute, moment: hours.Moment, **_: Any) -> None:
    """Ask the sellers to replace eggs that failed on hygiene. Any other failure is the warehouse's to put right."""
    load_out = dispute.load_out
    failed = dispute.quantity if dispute.hygiene_failed else ZERO
    still_open = (
        load_out and load_out.disputes.filter(state__in=Dispute.UNDECIDED).exclude(pk=dispute.pk).exists()
    )
    for row in behind(load_out, State.DISPUTED, State.REPLACING):
        rules = moment.rulebook.agreed(row.delivery)
        lots = min(int(failed // rules.quantity(1)), _lots_disputed(row, dispute), row.lots - row.failed_lots)
        row.failed_lots += lots
        failed -= rules.quantity(lots)
        if lots:
            text = Text("{lots} lots failed on hygiene.", lots=row.failed_lots)
            ask_replacement(row, rules, text, dispute.result_by)
        elif row.state == State.DISPUTED and not still_open:
            cases.move(
                None, row, State.CLEARED, Text("Nothing was found against the seller."), tell=row.sides
            )


@DEFERRALS.transition(
    "replace",
    Text("Replace the eggs"),
    intro=Text(
        "Bring new eggs to the warehouse, or where you and the buyer agree. The agency must pass them in time."
    ),
    done=Text("The agency has the job."),
    actors="member",
    states=[State.REPLACING],
    before=lambda row, rules: rules.moment(row.delivery.pay_day),
    article="DCE 2013 54",
)
def replace(deferral: Deferral, act: Act, *, agency: Agency) -> Inspection:
    """Order the inspection of new eggs. They count once the agency has passed them on every indicator."""
    inspections.cancel([deferral.number], but=deferral.test)
    purpose = Inspection.Purpose.HANDOVER
    quantity = act.rules.quantity(deferral.failed_lots)
    deferral.report = inspections.order(
        act.by, deferral, act.rules, agency, purpose, quantity, act.today, due_day=deferral.delivery.pay_day
    )
    deferral.save()
    return deferral.report


def take_replacement_report(row: Deferral, inspection: Inspection) -> None:
    if inspection.deliverable:
        row.failed_lots = 0
        cases.move(None, row, State.CLEARED, Text("The eggs have been replaced."), tell=row.sides)
    else:
        text = Text(
            "The new eggs failed their inspection. Others must pass by the close of {day}, "
            "or the seller is in default.",
            day=row.delivery.pay_day,
        )
        cases.note(None, row, "failed", text, tell=row.sides)


def _is_amendable(report: Inspection) -> bool:
    """Allow an amendment only where the new eggs failed. After any other report, eggs or money have moved."""
    return Deferral.objects.filter(report=report, state=State.REPLACING).exists()


inspections.AMENDABLE[Deferral.prefix] = _is_amendable


def outcome(row: Deferral, rules: ContractRules) -> Outcome | None:
    if row.state == State.DISPUTED or row.untested_lots:
        return None
    breach = None
    if row.failed_lots:
        charge = payments.share_of_value(rules, "damages_share", row.delivery.price, row.failed_lots)
        breach = Breach(Default.Cause.QUALITY, False, True, row.failed_lots, charge)
    return Outcome(row.delivery, payment(row, rules), breach)


def _loss_price(delivery: Delivery, rules: ContractRules, registered: date) -> Decimal:
    """The settlement price of the day before the registration, or the delivery price after the last trading day."""
    if registered > rules.timetable.last_trading_day:
        return delivery.price
    day = rules.calendar.add_trading_days(registered, -1)
    quote = Quote.objects.filter(contract=delivery.contract, day=day).first()
    return quote.settle if quote and quote.settle else delivery.price


def weight_losses(row: Deferral, rules: ContractRules) -> Iterator[Worked]:
    """What the seller owes the warehouse for the weight that each registration's eggs lost."""
    lots = row.lots - row.failed_lots
    for registered, moved in _handed_over(row).values_list("registration__day", "lots"):
        part = min(moved, lots)
        lots -= part
        price = _loss_price(row.delivery, rules, registered)
        yield storage.weight_loss(rules, part, registered, row.delivery.handover_day, price)


def conclude(row: Deferral, rules: ContractRules, journal: Journal) -> None:
    """Return eggs that were never replaced, and charge the seller for the weight that the others lost."""
    load_out = load_out_of(row)
    delivery = row.delivery
    inspections.cancel([row.number])
    if load_out and row.failed_lots:
        deregistration.return_to_seller(load_out, row.failed_lots, row.owner, rules, journal.day)
    for loss in weight_losses(row, rules):
        journal.move(
            Kind.WEIGHT_LOSS, Purse.of(row.owner_id), Purse(Pot.FUNDS, row.operator), loss, delivery.number
        )
        if load_out and loss.result:
            fees.unsaved(
                load_out, Fee.Kind.WEIGHT_LOSS, Worked(-loss.result, loss.working), journal.day
            ).save()
