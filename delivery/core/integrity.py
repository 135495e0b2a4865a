"""Delivery's part of `manage.py audit`, and of the guard on reference data."""

import json
from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from hashlib import sha256

from django.db.models import Min, Sum

from delivery.core import registry
from delivery.models import Declaration, Default, Delivery, Intent, MatchRun
from invoicing.ledger.integrity import LIVE_CASES
from invoicing.models import Billing, Entry, Kind
from portal.core.integrity import check
from portal.models.base import Restricted
from rulebook.errors import Refusal
from rulebook.matching import MATCHER_VERSION, Snapshot, broken_rules, match
from rulebook.working import ZERO
from warehouses.models import Movement
from warehouses.places.business import LIVE, Live
from warehouses.receipts.integrity import NEED_RECEIPTS


@check
def matches_replay() -> Iterator[str]:
    for run in MatchRun.objects.iterator(chunk_size=20):
        if sha256(run.snapshot.encode()).hexdigest() != run.sha256:
            yield f"Matching run {run.number}: the snapshot does not have its hash"
            continue
        try:
            snapshot = Snapshot.from_json(json.loads(run.snapshot))
        except Refusal as refusal:
            yield f"Matching run {run.number}: {refusal}"
            continue
        pairs = run.deliveries.values("buyer", "seller", "place", "bonded").annotate(
            total=Sum("lots"), first=Min("pk")
        )
        stored = [
            {name: pair[name] for name in ("buyer", "seller", "place", "bonded")} | {"lots": pair["total"]}
            for pair in pairs.order_by("first")
        ]
        if not registry.maker_of(run).by_receipts:
            # A seller with no receipts says only after the match whether its goods are bonded.
            stored = [row | {"bonded": False} for row in stored]
        if run.matcher_version != MATCHER_VERSION:
            problems = broken_rules(snapshot, [row for row in stored if row["place"]])
            yield from (f"Matching run {run.number}: {problem}" for problem in problems)
            continue
        outcome = match(snapshot)
        if stored != [
            {"place": None, "bonded": False, **one.to_json()}
            for one in (*outcome.matches, *outcome.shortfalls)
        ]:
            yield f"Matching run {run.number} does not replay to its deliveries"


def paid_out(model: type[Restricted]) -> dict[str, tuple[Decimal, date]]:
    """Give what the ledger paid or retained for the seller of each row of this table, and when."""
    entries = Entry.objects.filter(kind__in=[Kind.PROCEEDS, Kind.RETENTION], subject__startswith=model.prefix)
    totals = entries.values_list("subject").annotate(Sum("amount"), Min("day"))
    return {subject: (total, day) for subject, total, day in totals}


@check
def outcomes_agree_with_the_ledger() -> Iterator[str]:
    paid = paid_out(Delivery)
    failed = dict(Default.objects.values_list("delivery").annotate(Sum("lots")))
    billed = dict(Billing.objects.exclude(state=Billing.State.CANCELLED).values_list("pk", "amount"))
    titles = Movement.objects.filter(
        kind=Movement.Kind.TRANSFERRED, subject__regex=f"^{Delivery.prefix}[0-9]"
    )
    passed = dict(titles.values_list("subject").annotate(Sum("lots")))
    for one in Delivery.objects.defer("working", "reasons").iterator():
        amount, day = paid.get(one.number, (ZERO, None))
        expected: dict[str, object] = {
            "settled_payment": None if one.state in Delivery.UNSETTLED and not amount else amount,
            "seller_paid_on": day,
            "defaulted_lots": failed.get(one.pk, 0),
        }
        if one.state not in Delivery.UNSETTLED and registry.maker_of(one).by_receipts and not one.pay_day:
            expected["delivered_lots"] = passed.get(one.number, 0)
        for name, value in expected.items():
            if getattr(one, name) != value:
                yield f"Delivery {one.number}: {name} is {getattr(one, name)}, but the books say {value}"
        if amount and billed.get(one.number, amount) != amount:
            yield f"Delivery {one.number}: {amount} was paid, but {billed[one.number]} is to be invoiced"


@check
def processes_agree_with_their_records() -> Iterator[str]:
    for process in registry.PROCESSES:
        yield from process.problems()


@LIVE_CASES.append
def _unfinished() -> Iterator[str]:
    deliveries = Delivery.objects.filter(state__in=[*Delivery.UNSETTLED, Delivery.State.HANDED_OVER])
    for rows in (deliveries, *(rows for one in registry.PROCESSES for rows in one.holding_money())):
        yield from (row.number for row in rows.only("pk"))


@NEED_RECEIPTS.append
def _awaiting_receipts() -> Iterator[tuple[str, int]]:
    waiting = Delivery.objects.filter(
        state__in=[Delivery.State.MATCHED, Delivery.State.COLLECTED], place__isnull=False, fot=False
    )
    yield from (
        (one.number, one.lots)
        for one in waiting.only("lots", "process")
        if registry.maker_of(one).by_receipts
    )
    declared = Declaration.objects.filter(state__in=Declaration.STANDING, fot=False)
    for rows in (declared, *(rows for one in registry.PROCESSES for rows in one.holding_receipts())):
        yield from ((row.number, row.lots) for row in rows.only("lots"))


@LIVE.append
def _in_delivery() -> Iterator[Live]:
    """Give what is under way at a place, which a change of its reference data must not strand."""
    yield Declaration.objects.filter(state__in=Declaration.STANDING), "place", "contract__product", "bonded"
    yield Delivery.objects.filter(state__in=Delivery.UNSETTLED), "place", "contract__product", "bonded"
    for choice in ("first", "second"):
        intents = Intent.objects.filter(state=Intent.State.FILED)
        yield intents, f"{choice}_place", "contract__product", f"{choice}_bonded"
    for process in registry.PROCESSES:
        yield from process.at_places()
