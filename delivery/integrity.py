"""Delivery's part of `manage.py audit`."""

import json
from collections.abc import Iterator
from hashlib import sha256

from django.db.models import Sum

from delivery.models import Declaration, Delivery, MatchRun, Obligation
from invoicing.models import HOLDING, Leg
from portal.integrity import check
from rulebook.errors import Refusal
from rulebook.matching import MATCHER_VERSION, Snapshot, broken_rules, match
from warehouses.models import Receipt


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
        stored = list(run.deliveries.order_by("pk").values("buyer", "seller", "place", "bonded", "lots"))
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


@check
def nothing_is_held_for_what_has_ended() -> Iterator[str]:
    unfinished = Delivery.objects.exclude(state__in=[Delivery.State.COMPLETE, Delivery.State.ENDED])
    live = {
        row.number
        for rows in (unfinished, Obligation.objects.filter(state=Obligation.State.OPEN))
        for row in rows.only("pk")
    }
    purses = Leg.objects.filter(pot__in=HOLDING).values_list("held_for", "pot").annotate(total=Sum("amount"))
    for held_for, pot, total in purses.exclude(total=0):
        if held_for not in live:
            yield f"{total} yuan of {pot} are still held for {held_for}, which has ended"


@check
def frozen_receipts_have_their_reason() -> Iterator[str]:
    waiting = Delivery.objects.filter(
        state__in=[Delivery.State.MATCHED, Delivery.State.COLLECTED], place__isnull=False
    )
    standing = Declaration.objects.filter(state__in=Declaration.STANDING)
    needed = {row.number: row.lots for rows in (waiting, standing) for row in rows.only("lots")}
    frozen = dict(Receipt.objects.exclude(held_for="").values_list("held_for").annotate(total=Sum("lots")))
    for number in sorted(needed.keys() | frozen.keys()):
        if needed.get(number, 0) != frozen.get(number, 0):
            yield f"{frozen.get(number, 0)} lots are frozen for {number}, which needs {needed.get(number, 0)}"
