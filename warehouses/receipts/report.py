"""The daily receipt report."""

from datetime import date
from typing import Any

from django.db.models import QuerySet, Subquery, Sum

from portal import db
from portal.core.rules import Rulebook
from rulebook.text import Text
from warehouses.models import Receipt, StockLevel


def _stock(exchange: str) -> QuerySet[Receipt, Any]:
    receipts = Receipt.objects.filter(registration__place__exchange=exchange, deregistered=False)
    totals = receipts.values_list("registration__place", "registration__product", "registration__bonded")
    return totals.annotate(total=Sum("lots"))


def _last_report(exchange: str, before: date) -> QuerySet[StockLevel, tuple[str, str, bool, int]]:
    earlier = StockLevel.objects.filter(place__exchange=exchange, day__lt=before)
    last = earlier.filter(day=Subquery(earlier.order_by("-day").values("day")[:1]), lots__gt=0)
    return last.values_list("place", "product", "bonded", "lots")


def publish(exchange: str, rulebook: Rulebook, day: date) -> Text:
    """A stock that has run out stays in the report for that one day."""
    now = {row[:3]: row[3] for row in _stock(exchange)}
    before = {row[:3]: row[3] for row in _last_report(exchange, day)}
    db.copy_rows(
        StockLevel,
        ["day", "place", "product", "bonded", "lots", "change"],
        (
            (day, *key, now.get(key, 0), now.get(key, 0) - before.get(key, 0))
            for key in sorted(now.keys() | before.keys())
        ),
    )
    return Text("Lots of receipts: {lots}.", lots=sum(now.values()))
