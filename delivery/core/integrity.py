"""Delivery's part of `manage.py audit`."""

import json
from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from hashlib import sha256

from django.db.models import Min, Sum

from delivery.models import (
    Allotment,
    Bidder,
    Declaration,
    Default,
    Delivery,
    Efp,
    MatchRun,
    Obligation,
    Remedy,
)
from invoicing.integrity import LIVE_CASES
from invoicing.models import Billing, Entry, Kind
from portal.core.integrity import check
from rulebook.contracts import LADING
from rulebook.errors import Refusal
from rulebook.matching import MATCHER_VERSION, Snapshot, broken_rules, match
from rulebook.working import ZERO
from warehouses.models import Movement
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
        if run.process == LADING:
            # The seller says only after the match whether its goods are bonded.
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


def _paid_out() -> dict[str, tuple[Decimal, date]]:
    """By subject, what the ledger paid or retained for the seller, and when."""
    entries = Entry.objects.filter(kind__in=[Kind.PROCEEDS, Kind.RETENTION]).values_list("subject")
    return {subject: (total, day) for subject, total, day in entries.annotate(Sum("amount"), Min("day"))}


@check
def outcomes_agree_with_the_ledger() -> Iterator[str]:
    paid = _paid_out()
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
        if one.state not in Delivery.UNSETTLED and one.process != LADING and not one.pay_day:
            expected["delivered_lots"] = passed.get(one.number, 0)
        for name, value in expected.items():
            if getattr(one, name) != value:
                yield f"Delivery {one.number}: {name} is {getattr(one, name)}, but the books say {value}"
        if amount and billed.get(one.number, amount) != amount:
            yield f"Delivery {one.number}: {amount} was paid, but {billed[one.number]} is to be invoiced"
    for efp in Efp.objects.iterator():
        shown, books = (efp.settled_payment or ZERO, efp.seller_paid_on), paid.get(efp.number, (ZERO, None))
        if shown != books:
            yield "EFP {}: it shows {} paid on {}, but the books say {} on {}".format(
                efp.number, *shown, *books
            )
    for row in Allotment.objects.iterator():
        if (amount := paid.get(row.number, (ZERO,))[0]) != row.payment:
            yield f"{row.number}: its payment is {row.payment}, but the books say {amount}"


@LIVE_CASES.append
def _unfinished() -> Iterator[str]:
    deliveries = Delivery.objects.exclude(
        state__in=[
            Delivery.State.COMPLETE,
            Delivery.State.ENDED,
            Delivery.State.TERMINATED,
            Delivery.State.CALLED_OFF,
        ]
    )
    for rows in (
        deliveries,
        Obligation.objects.filter(state=Obligation.State.OPEN),
        Efp.objects.filter(state__in=Efp.LIVE),
        Remedy.objects.filter(state__in=Remedy.STANDING),
        Bidder.objects.filter(state=Bidder.State.ENTERED),
        Allotment.objects.filter(state=Allotment.State.INVOICING),
    ):
        yield from (row.number for row in rows.only("pk"))


@NEED_RECEIPTS.append
def _awaiting_receipts() -> Iterator[tuple[str, int]]:
    waiting = Delivery.objects.filter(
        state__in=[Delivery.State.MATCHED, Delivery.State.COLLECTED], place__isnull=False, fot=False
    ).exclude(process=LADING)
    applied = Efp.objects.filter(state__in=Efp.HOLDING, seller_agreed=True, place__isnull=False)
    for rows in (
        waiting,
        Declaration.objects.filter(state__in=Declaration.STANDING, fot=False),
        applied,
        Remedy.objects.filter(state__in=Remedy.STANDING, default__buyer_at_fault=True),
        Bidder.objects.filter(state=Bidder.State.ENTERED, place__isnull=False),
    ):
        yield from ((row.number, row.lots) for row in rows.only("lots"))
