"""The daily receipt report."""

from datetime import date

from django.db.models import Max, Sum

from portal import db
from portal.selectors.rules import Rulebook
from rulebook.text import Text
from warehouses.models import Receipt, StockLevel


def publish(exchange: str, rulebook: Rulebook, day: date) -> Text:
    """A stock that has run out stays in the report for that one day."""
    receipts = Receipt.objects.filter(registration__place__exchange=exchange, deregistered=False)
    totals = receipts.values_list("registration__place", "registration__product", "registration__bonded")
    now = {
        (place, product, bonded): lots for place, product, bonded, lots in totals.annotate(total=Sum("lots"))
    }
    earlier = StockLevel.objects.filter(place__exchange=exchange, day__lt=day)
    last = earlier.filter(day=earlier.aggregate(last=Max("day"))["last"] or date.min, lots__gt=0)
    before = {row[:3]: row[3] for row in last.values_list("place", "product", "bonded", "lots")}
    db.copy_rows(
        StockLevel,
        ["day", "place", "product", "bonded", "lots", "change"],
        (
            (day, *key, now.get(key, 0), now.get(key, 0) - before.get(key, 0))
            for key in sorted(now.keys() | before.keys())
        ),
    )
    return Text("Lots of receipts: {lots}.", lots=sum(now.values()))
