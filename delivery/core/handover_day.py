"""The handover day: the buyer's money, the receipts, and the seller's first payment (Delivery 16 and 24)."""

from collections import defaultdict
from collections.abc import Container, Iterable, Mapping, Sequence
from datetime import date
from decimal import Decimal
from itertools import groupby
from operator import attrgetter
from typing import Any

from django.dispatch import receiver

from delivery.core import bonded, certificates, declarations, defaults, registry, settlement
from delivery.core.cash import buyers_purse, turn
from delivery.models import Default, Delivery
from invoicing.invoices import billing
from invoicing.ledger import balances
from invoicing.ledger.journal import Journal
from invoicing.models import Kind
from portal import db
from portal.core import audit, steps, todos
from portal.core.rules import Rulebook
from portal.models import Contract, Todo
from rulebook import charges, payments
from rulebook.charges import Breach
from rulebook.contracts import ContractRules
from rulebook.text import Text
from rulebook.working import ZERO, Worked
from warehouses.models import BondedSale
from warehouses.receipts import bonded_sales, receipts

State = Delivery.State


def collect(exchange: str, rulebook: Rulebook, day: date) -> Text:
    """Take what each member owes from its funds. It runs first in a close, so no income of that close counts."""
    rows = Delivery.objects.filter(contract__exchange=exchange, state=State.MATCHED, handover_day__lte=day)
    if not (due := sorted(rows.select_related("contract"), key=turn)):
        return Text("Payments due: {due}. Short: {short}.", due=0, short=0)
    journal = Journal(exchange, day, [one.number for one in due])
    free = balances.funds_by_member(exchange, day)
    unqualified = certificates.lacking(due, rulebook.of)
    excused = registry.excused(due, rulebook.agreed)
    outcomes: dict[str, list[str]] = {Todo.State.DONE: [], Todo.State.MISSED: [], Todo.State.LAPSED: []}
    for one in due:
        if unqualified[one.pk] or one.pk in excused:
            outcomes[Todo.State.LAPSED].append(one.number)
        else:
            in_full = _take_payment(one, rulebook.agreed(one), journal, free)
            outcomes[Todo.State.DONE if in_full else Todo.State.MISSED].append(one.number)
    journal.post()
    Delivery.objects.filter(pk__in=[one.pk for one in due]).update(state=State.COLLECTED)
    for state, numbers in outcomes.items():
        todos.close("pay", numbers, state)
    uncertified = [certificates.subject(one, code) for one in due for code in unqualified[one.pk]]
    todos.close("certificate", uncertified, Todo.State.MISSED)
    steps.schedule("handover", {one.contract for one in due}, rulebook)
    return Text("Payments due: {due}. Short: {short}.", due=len(due), short=len(outcomes[Todo.State.MISSED]))


def _take_payment(one: Delivery, rules: ContractRules, journal: Journal, free: dict[str, Decimal]) -> bool:
    """Take what the buyer owes out of its member's `free` funds, and say whether they covered it."""
    purse = buyers_purse(one)
    known = registry.maker_of(one).known_premium(one, rules)
    payment = (
        one.payment if known == one.premium else payments.payment(rules, one.price, known, one.lots).result
    )
    held = journal.held[purse]
    owed = max(payment - held, ZERO)
    taken = min(owed, max(free[purse.party], ZERO))
    free[purse.party] -= taken
    text = Text("Due: payment {payment} − held {held} = {owed}", payment=payment, held=held, owed=owed)
    if taken < owed:
        text = Text("{due}; the funds covered {taken}", due=text, taken=taken)
    amount = Worked.of(taken, text, article=rules.article("Clearing 66"))
    journal.move(Kind.BALANCE_PAYMENT, purse.owners_funds, purse, amount, one.number)
    return taken == owed


def hand_over(contract: Contract, rules: ContractRules, day: date) -> Text:
    """Settle the contract's deliveries whose payments have been collected."""
    rows = Delivery.objects.filter(contract=contract, state=State.COLLECTED, handover_day__lte=day)
    by_receipts: list[Delivery] = []
    others: dict[registry.MatchingProcess, list[Delivery]] = defaultdict(list)
    for one in rows.select_related("contract", "run").defer("run__snapshot").order_by("pk"):
        maker = registry.maker_of(one)
        (by_receipts if maker.by_receipts else others[maker]).append(one)
    rulebook = Rulebook(day)
    failures = []
    for _, same in groupby(by_receipts, attrgetter("agreed_settings")):
        deliveries = list(same)
        failures += _hand_over_receipts(contract, rulebook.agreed(deliveries[0]), day, deliveries)
    done = len(_with_new_title(by_receipts))
    report = Text("Handed over: {done}. Defaults: {defaults}.", done=done, defaults=len(failures))
    for maker, deliveries in others.items():
        report = maker.hand_over(deliveries, day, report)
    return report


def _hand_over_receipts(
    contract: Contract, rules: ContractRules, day: date, deliveries: list[Delivery]
) -> list[Default]:
    """Hand over deliveries that were agreed on the same rules, and give their defaults."""
    journal = Journal(contract.exchange_id, day, [one.number for one in deliveries])
    excused = registry.excused(deliveries, lambda _: rules)

    failures = _find_defaults(deliveries, rules, journal, excused)
    paid = _pay_sellers(deliveries, rules, journal, excused)
    _enforce_defaults(contract, failures, rules, journal)
    _return_the_rest(deliveries, rules, journal)
    journal.post()

    _pass_title(deliveries)
    db.update_rows(deliveries, *settlement.OUTCOME_FIELDS)
    billing.hand_over(paid, rules)
    for process, own in registry.by_owner(deliveries, lambda _: rules):
        process.on_payment(own, rules, day)

    done = _with_new_title(deliveries)
    bonded_sales.record(rules, [_bonded_sale(one, rules) for one in done if one.bonded], day)
    audit.record_all(None, "handed_over", [(one.number, _handed_over(one, rules)) for one in done])
    return failures


def _find_defaults(
    deliveries: list[Delivery], rules: ContractRules, journal: Journal, excused: Mapping[int, Breach | None]
) -> list[Default]:
    """Give the defaults unsaved, and leave each delivery with the lots that are not in default."""
    unqualified = certificates.lacking(deliveries, lambda _: rules)
    failures = []
    for one in deliveries:
        if one.pk in excused:
            breaches: Sequence[Breach] = [breach] if (breach := excused[one.pk]) else []
        else:
            breaches = _breaches(one, rules, journal.held[buyers_purse(one)], unqualified[one.pk])
        one.delivered_lots = one.lots - sum(breach.lots for breach in breaches)
        failures += [
            defaults.from_breach(breach, one.contract, journal.day, one.buyer_id, one.seller_id, one)
            for breach in breaches
        ]
    return failures


def _breaches(one: Delivery, rules: ContractRules, paid: Decimal, unqualified: set[str]) -> Sequence[Breach]:
    if unqualified:
        lacks = {"buyer_lacks": one.buyer_id in unqualified, "seller_lacks": one.seller_id in unqualified}
        return [charges.certificate_breach(rules, price=one.price, lots=one.lots, **lacks)]
    premium = registry.maker_of(one).known_premium(one, rules)
    return charges.shortfall_breaches(
        rules, price=one.price, premium=premium, lots=one.lots, paid=paid, has_goods=bool(one.place_id)
    )


def _pay_sellers(
    deliveries: list[Delivery], rules: ContractRules, journal: Journal, excused: Container[int]
) -> dict[str, Decimal]:
    """Pay each seller whose payment is not held, and give the sums by the delivery's number."""
    paid = {}
    for one in deliveries:
        if one.pk in excused and one.delivered_lots:
            # The two sides settle it between themselves.
            one.state = State.COMPLETE
            paid[one.number] = ZERO
        elif one.pay_day and one.delivered_lots:
            one.state = State.HELD
            continue
        else:
            one.state = State.HANDED_OVER if one.delivered_lots else State.ENDED
            paid[one.number] = _pay_seller(one, rules, journal)
        settlement.conclude(one, rules, journal.day, paid[one.number])
    return paid


def _payment(one: Delivery, rules: ContractRules) -> Worked:
    """Work out the payment for the lots that are delivered."""
    return payments.payment(rules, one.price, one.premium, one.delivered_lots or 0)


def _pay_seller(one: Delivery, rules: ContractRules, journal: Journal) -> Decimal:
    payment = _payment(one, rules)
    shown = Worked(payment.result, () if one.delivered_lots == one.lots else payment.working)
    billing.pay_seller(journal, rules, buyers_purse(one), one.seller_id, shown, bonded=one.bonded)
    return payment.result


def _enforce_defaults(
    contract: Contract, failures: list[Default], rules: ContractRules, journal: Journal
) -> None:
    """Charge the defaults, and let each process go on with those of its own deliveries."""

    def owns(process: registry.Process, default: Default) -> bool:
        return default.delivery is not None and process.owns(default.delivery, rules)

    def sequel(default: Default) -> Text | None:
        texts = (process.sequel(default, rules) for process in registry.PROCESSES if owns(process, default))
        return next(filter(None, texts), None)

    defaults.enforce(contract, failures, journal, sequel)
    for process in registry.PROCESSES:
        if own := [one for one in failures if owns(process, one)]:
            process.on_defaults(own, rules, journal)


def _return_the_rest(deliveries: list[Delivery], rules: ContractRules, journal: Journal) -> None:
    """Empty the purses. Where the seller is paid later, its margin and the payment stay in them."""
    for one in deliveries:
        if one.state == State.HELD:
            purse = buyers_purse(one)
            excess = max(journal.held[purse] - _payment(one, rules).result, ZERO)
            journal.move(Kind.REFUND, purse, purse.owners_funds, excess, one.number)
        else:
            settlement.empty_purses(one, journal)


def _pass_title(deliveries: list[Delivery]) -> None:
    """Give each buyer the receipts that it paid for. The others go back to the seller."""
    takers = declarations.takers({one.buyer_id for one in deliveries})
    receipts.transfer(
        [
            receipts.Transfer(one.number, one.delivered_lots or 0, takers[one.buyer_id])
            for one in deliveries
            if one.place_id and not one.fot
        ]
    )


def _with_new_title(deliveries: list[Delivery]) -> list[Delivery]:
    return [one for one in deliveries if one.delivered_lots and not one.fot]


def _bonded_sale(one: Delivery, rules: ContractRules) -> BondedSale:
    payment = _payment(one, rules)
    return bonded.sale(
        one, one.delivered_lots or 0, Worked(payment.result, one.working[:-1] + payment.working)
    )


def _handed_over(one: Delivery, rules: ContractRules) -> Text:
    return Text(
        "Receipts for {lots} lots went to the buyer, against {amount} yuan.",
        lots=one.delivered_lots,
        amount=_payment(one, rules).result,
    )


@receiver(billing.settled)
def _complete(numbers: Iterable[str], **_: Any) -> None:
    Delivery.objects.all_numbered(numbers).update(state=State.COMPLETE)
