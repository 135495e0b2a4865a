"""Telling each party of a match: to-dos, notices, invoicing and the audit trail."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from typing import Any

from django.urls import reverse

from delivery.core import certificates, notices, registry
from delivery.core.cash import buyers_purse
from delivery.models import Delivery, MatchRun
from invoicing.invoices import billing
from invoicing.ledger.journal import Journal
from portal.core import audit, clock, todos
from portal.models import Todo
from rulebook import charges, payments
from rulebook.contracts import ContractRules
from rulebook.errors import Refusal
from rulebook.text import Text, percent, trimmed
from warehouses.models import Place


def cost_of_shortfall(rules: ContractRules, owed: Decimal, price: Decimal, lots: int) -> Text:
    """Say what a shortfall would cost. `lots` are those that default if none of what is owed is paid."""
    text = Text(
        "If your funds do not cover the {owed} yuan, up to {lots} lots default. You then pay the seller "
        "{share} of their value, which is up to {amount} yuan.",
        owed=owed,
        lots=lots,
        share=percent(rules.value("damages_share")),
        amount=payments.share_of_value(rules, "damages_share", price, lots).result,
    )
    return charges.with_sequel(rules, text)


def _lots_at_stake(delivery: Delivery, rules: ContractRules, owed: Decimal) -> int:
    try:
        unpaid = charges.buyer_default_lots(
            rules,
            price=delivery.price,
            premium=delivery.premium,
            due=delivery.payment,
            paid=delivery.payment - owed,
            of_lots=delivery.lots,
        )
    except Refusal:
        # A discount too deep for the formula must not hold up the match.
        return delivery.lots
    return int(unpaid.result)


def payment_todo(delivery: Delivery, rules: ContractRules, owed: Decimal) -> Todo:
    rules = rules.within(delivery.process)
    lots = _lots_at_stake(delivery, rules, owed)
    if delivery.place_id:
        consequence = cost_of_shortfall(rules, owed, delivery.price, lots)
    else:
        consequence = Text(
            "The seller has no receipts. If your funds do not cover the {owed} yuan, you are in default too: "
            "you lose up to {damages} yuan of damages from the seller, and are fined up to {fine} yuan.",
            owed=owed,
            damages=payments.share_of_value(rules, "damages_share", delivery.price, lots).result,
            fine=payments.share_of_value(rules, "both_default_fine_share", delivery.price, lots).result,
        )
    return Todo(
        exchange_id=delivery.contract.exchange_id,
        party_id=delivery.buyer_member,
        kind="pay",
        subject=delivery.number,
        title=Text(
            "Have the funds for {delivery} ({contract})",
            delivery=delivery.number,
            contract=delivery.contract_id,
        ),
        consequence=consequence,
        due_at=rules.payment_time(delivery.handover_day),
        amount=owed,
        url=reverse("earmark", args=[delivery.number]),
    )


def record(deliveries: list[Delivery]) -> None:
    audit.record_all(
        None,
        "matched",
        [
            (one.number, Text("Matched: {lots} lots at {price}.", lots=one.lots, price=trimmed(one.price)))
            for one in deliveries
        ],
    )


def announce(
    run: MatchRun, rules: ContractRules, deliveries: list[Delivery], journal: Journal, counted_from: date
) -> Text:
    """Open a match's to-dos and invoicing, and issue its notices. The advances must be in the journal."""
    contract = run.contract
    advances = [journal.held[buyers_purse(one)] for one in deliveries]
    excused = registry.excused(deliveries, lambda _: rules)
    # Where one close both matches and collects, the warning came with the last trading day (DCE 2013 51-52).
    now = clock.now()
    todos.open_new(
        [
            payment_todo(one, rules, one.payment - advance)
            for one, advance in zip(deliveries, advances, strict=True)
            if advance < one.payment and one.pk not in excused and rules.payment_time(one.handover_day) > now
        ]
        + _warehouse_notices(run, deliveries)
    )
    certificates.ask_for(deliveries, rules)
    billing.open_all(
        [
            leg
            for one in deliveries
            if one.place_id and one.pk not in excused
            for leg in billing.unsaved(
                one.number,
                one.get_absolute_url(),
                contract,
                one.seller_id,
                one.buyer_id,
                one.payment,
                bonded_on=one.handover_day if one.bonded else None,
            )
        ],
        rules,
        counted_from,
        {one.number: day for one in deliveries if (day := one.invoice_counts_from(rules))},
    )
    facts: dict[int, dict[str, Any]] = defaultdict(dict)
    for process, own in registry.by_owner(deliveries, lambda _: rules):
        process.on_match(own, rules, counted_from)
        for key, added in process.notice_facts(own, rules, counted_from).items():
            facts[key] |= added
    notices.delivery_notices(contract, rules, deliveries, advances, counted_from, facts)
    record(deliveries)
    for process in registry.PROCESSES:
        process.after_notices(run, deliveries, rules)
    return Text(
        "Lots matched: {lots}. Pairs: {pairs}. {verdict}.",
        lots=sum(one.lots for one in deliveries if one.place_id),
        pairs=run.pairs,
        verdict=run.verdict,
    )


def renew_warehouse_notices(run: MatchRun, deliveries: Sequence[Delivery]) -> None:
    """Give the warehouses new notices of a match whose handover day has moved, in place of the old ones."""
    todos.close_starting("matched_here", f"{run.number} ", Todo.State.LAPSED)
    renewed = _warehouse_notices(run, deliveries)
    for notice in renewed:
        notice.subject += f" {deliveries[0].handover_day}"
    todos.open_all(renewed)


def _warehouse_notices(run: MatchRun, deliveries: Sequence[Delivery]) -> list[Todo]:
    lots: Counter[str | None] = Counter()
    for one in deliveries:
        lots[one.place_id] += one.lots
    return [
        todos.notice(
            run.contract.exchange_id,
            operator,
            "matched_here",
            f"{run.number} {place}",
            Text(
                "{lots} lots of {contract} at {place} were matched, and change hands on {day}",
                lots=lots[place],
                contract=run.contract_id,
                place=place,
                day=deliveries[0].handover_day,
            ),
            f"{reverse('receipts')}?q={place}",
        )
        for place, operator in Place.objects.filter(pk__in=lots)
        .exclude(kind=Place.Kind.SITE)
        .values_list("pk", "operator")
    ]
