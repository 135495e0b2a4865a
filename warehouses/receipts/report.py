"""The daily receipt report."""

from datetime import date

from django.db.models import Subquery, Sum

from portal import db
from portal.core.rules import Rulebook
from rulebook.text import Text
from warehouses.models import Receipt, StockLevel


def publish(exchange: str, rulebook: Rulebook, day: date) -> Text:
    """Store each stock, with its change since the last report. One that has run out is shown once more."""
    receipts = Receipt.objects.filter(registration__place__exchange=exchange, deregistered=False)
    stocks = receipts.values_list("registration__place", "registration__product", "registration__bonded")
    now = {row[:3]: row[3] for row in stocks.annotate(total=Sum("lots"))}
    earlier = StockLevel.objects.filter(place__exchange=exchange, day__lt=day)
    last = earlier.filter(day=Subquery(earlier.order_by("-day").values("day")[:1]), lots__gt=0)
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
