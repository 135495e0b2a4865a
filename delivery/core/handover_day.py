"""The handover day: the buyer's money, the receipts, and the seller's first payment (Delivery 16 and 24)."""

from collections.abc import Iterable
from datetime import date
from decimal import Decimal
from itertools import groupby
from operator import attrgetter
from typing import Any

from django.db.models import QuerySet
from django.dispatch import receiver

from delivery.core import bonded, certificates, declarations, defaults, settlement
from delivery.core.cash import buyers_purse, for_auction, in_order_of_payment, settled_between_the_sides
from delivery.core.qualification import lacking
from delivery.models import Default, Delivery
from delivery.processes.auctions import choices
from delivery.processes.board import opening as board
from delivery.processes.eggs import deferrals
from delivery.processes.fot import handovers
from delivery.processes.lading import payment as lading_payment
from invoicing.models import Kind
from invoicing.selectors import balances
from invoicing.services import billing
from invoicing.services.ledger import Journal
from portal import db
from portal.core import audit, steps, todos
from portal.core.rules import Rulebook
from portal.models import Contract, Todo
from rulebook import charges, payments
from rulebook.contracts import LADING, ONE_OFF, ContractRules
from rulebook.text import Text
from rulebook.working import ZERO, Worked
from warehouses.models import BondedSale
from warehouses.receipts import bonded_sales, receipts


def _known_premium(delivery: Delivery, rules: ContractRules) -> Decimal:
    """A buyer that is matched at the close by which it must pay cannot default on its place's premium.

    That is taken from its funds at the handover, even if it leaves a debt (DCE 2013 51).
    """
    unknown = delivery.process == ONE_OFF and rules.has_rule("match_on_last_delivery_day")
    return min(delivery.premium, ZERO) if unknown else delivery.premium


def _due(exchange: str, day: date) -> QuerySet[Delivery]:
    return Delivery.objects.filter(
        contract__exchange=exchange, state=Delivery.State.MATCHED, handover_day__lte=day
    )


def collect(exchange: str, rulebook: Rulebook, day: date) -> Text:
    """Take what each member owes from its funds. It runs first in a close, so no income of that close counts."""
    if not _due(exchange, day).exists():
        return Text("Payments due: {due}. Short: {short}.", due=0, short=0)
    due = in_order_of_payment(_due(exchange, day))
    journal = Journal(exchange, day, [one.number for one in due])
    free, unqualified = balances.funds_by_member(exchange, day), lacking(due, rulebook.of)
    own_way = settled_between_the_sides(due) | for_auction(due, rulebook.of)
    outcomes: dict[str, list[str]] = {Todo.State.DONE: [], Todo.State.MISSED: [], Todo.State.LAPSED: []}
    for one in due:
        purse = buyers_purse(one)
        # Nothing is owed on a delivery that ended for want of a certificate, that the sides settle
        # themselves, or whose receipts go to an auction.
        excused = unqualified[one.pk] or one.pk in own_way
        rules = rulebook.agreed(one)
        known = _known_premium(one, rules)
        payment = (
            one.payment
            if known == one.premium
            else payments.payment(rules, one.price, known, one.lots).result
        )
        owed = ZERO if excused else max(payment - journal.held[purse], ZERO)
        taken = min(owed, max(free[purse.party], ZERO))
        free[purse.party] -= taken
        text = Text(
            "Due: payment {payment} − held {held} = {owed}",
            payment=payment,
            held=journal.held[purse],
            owed=owed,
        )
        if taken < owed:
            text = Text("{due}; the funds covered {taken}", due=text, taken=taken)
        journal.move(
            Kind.BALANCE_PAYMENT,
            purse.owners_funds,
            purse,
            Worked.of(taken, text, article=rules.article("Clearing 66")),
            one.number,
        )
        outcomes[
            Todo.State.LAPSED if excused else Todo.State.DONE if taken == owed else Todo.State.MISSED
        ].append(one.number)
    journal.post()
    Delivery.objects.filter(pk__in=[one.pk for one in due]).update(state=Delivery.State.COLLECTED)
    for state, numbers in outcomes.items():
        todos.close("pay", numbers, state)
    todos.close(
        "certificate",
        [certificates.subject(one, code) for one in due for code in unqualified[one.pk]],
        Todo.State.MISSED,
    )
    steps.schedule("handover", {one.contract for one in due}, rulebook)
    return Text("Payments due: {due}. Short: {short}.", due=len(due), short=len(outcomes[Todo.State.MISSED]))


def hand_over(contract: Contract, rules: ContractRules, day: date) -> Text:
    rows = Delivery.objects.filter(contract=contract, state=Delivery.State.COLLECTED, handover_day__lte=day)
    due = list(rows.select_related("contract", "run").defer("run__snapshot").order_by("pk"))
    rulebook, by_receipt = Rulebook(day), [one for one in due if one.process != LADING]
    failures = 0
    for _, same in groupby(by_receipt, attrgetter("agreed_settings")):
        deliveries = list(same)
        failures += _hand_over_receipts(contract, rulebook.agreed(deliveries[0]), day, deliveries)
    done = sum(bool(one.delivered_lots) and not one.fot for one in by_receipt)
    report = Text("Handed over: {done}. Defaults: {defaults}.", done=done, defaults=failures)
    if ladings := [one for one in due if one.process == LADING]:
        lading_payment.pay(ladings, day)
        report = Text("{report} Bills of lading settled: {count}.", report=report, count=len(ladings))
    return report


def _hand_over_receipts(
    contract: Contract, rules: ContractRules, day: date, deliveries: list[Delivery]
) -> int:
    """For deliveries that were agreed on the same rules. Gives the number of defaults."""
    journal = Journal(contract.exchange_id, day, [one.number for one in deliveries])
    unqualified = lacking(deliveries, lambda _: rules)
    own_way, failures, paid = settled_between_the_sides(deliveries), [], {}
    auctioned = for_auction(deliveries, lambda _: rules)
    for one in deliveries:
        failed = (
            []
            if one.pk in own_way
            else _defaults(one, rules, journal, unqualified[one.pk], one.pk in auctioned)
        )
        one.delivered_lots = one.lots - sum(default.lots for default in failed)
        failures += failed
        if one.pk in own_way:
            one.state, paid[one.number] = Delivery.State.COMPLETE, ZERO
        elif one.pay_day and one.delivered_lots:
            one.state = Delivery.State.HELD
        else:
            paid[one.number] = _pay_seller(one, rules, journal, one.delivered_lots)
            one.state = Delivery.State.HANDED_OVER if one.delivered_lots else Delivery.State.ENDED
        if one.number in paid:
            settlement.conclude(one, rules, day, paid[one.number])
    defaults.enforce(contract, failures, journal, lambda one: choices.sequel(one, rules))
    remedies = choices.offer(failures, rules, journal)
    for one in deliveries:
        if one.state == Delivery.State.HELD:
            _refund_excess(one, rules, journal)
        else:
            settlement.empty_purses(one, journal)
    journal.post()
    owners = declarations.takers({one.buyer_id for one in deliveries})
    choices.keep_receipts(remedies)
    receipts.transfer(
        [
            receipts.Transfer(one.number, one.delivered_lots or 0, owners[one.buyer_id])
            for one in deliveries
            if one.place_id and not one.fot
        ]
    )
    db.update_rows(deliveries, *settlement.OUTCOME_FIELDS)
    billing.hand_over(paid, rules)
    if by_truck := [one for one in deliveries if one.fot]:
        (board if rules.has_rule("board_delivery") else handovers).start(by_truck, rules, day)
    deferrals.start([one for one in deliveries if one.state == Delivery.State.HELD and not one.fot], rules)
    done = [one for one in deliveries if one.delivered_lots and not one.fot]
    bonded_sales.record(rules, [_bonded_sale(one, rules) for one in done if one.bonded], day)
    audit.record_all(
        None,
        "handed_over",
        [
            (
                one.number,
                Text(
                    "Receipts for {lots} lots went to the buyer, against {amount} yuan.",
                    lots=one.delivered_lots,
                    amount=payments.payment(rules, one.price, one.premium, one.delivered_lots or 0).result,
                ),
            )
            for one in done
        ],
    )
    return len(failures)


def _defaults(
    one: Delivery, rules: ContractRules, journal: Journal, unqualified: set[str], auctioned: bool
) -> list[Default]:
    if auctioned:
        breaches = [charges.Breach(Default.Cause.OVERSEAS, True, False, one.lots, Worked(ZERO, ()))]
    elif unqualified:
        lacks = {"buyer_lacks": one.buyer_id in unqualified, "seller_lacks": one.seller_id in unqualified}
        breaches = [charges.certificate_breach(rules, price=one.price, lots=one.lots, **lacks)]
    else:
        paid = journal.held[buyers_purse(one)]
        breaches = charges.shortfall_breaches(
            rules,
            price=one.price,
            premium=_known_premium(one, rules),
            lots=one.lots,
            paid=paid,
            has_goods=bool(one.place_id),
        )
    return [
        defaults.from_breach(breach, one.contract, journal.day, one.buyer_id, one.seller_id, one)
        for breach in breaches
    ]


def _pay_seller(one: Delivery, rules: ContractRules, journal: Journal, lots: int) -> Decimal:
    payment = payments.payment(rules, one.price, one.premium, lots)
    shown = Worked(payment.result, payment.working if lots < one.lots else ())
    billing.pay_seller(journal, rules, buyers_purse(one), one.seller_id, shown, bonded=one.bonded)
    return payment.result


def _refund_excess(one: Delivery, rules: ContractRules, journal: Journal) -> None:
    purse, kept = buyers_purse(one), payments.payment(rules, one.price, one.premium, one.delivered_lots or 0)
    journal.move(
        Kind.REFUND, purse, purse.owners_funds, max(journal.held[purse] - kept.result, ZERO), one.number
    )


def _bonded_sale(one: Delivery, rules: ContractRules) -> BondedSale:
    lots = one.delivered_lots or 0
    payment = payments.payment(rules, one.price, one.premium, lots)
    return bonded.sale(one, lots, Worked(payment.result, one.working[:-1] + payment.working))


@receiver(billing.settled)
def _complete(numbers: Iterable[str], **_: Any) -> None:
    Delivery.objects.all_numbered(numbers).update(state=Delivery.State.COMPLETE)
