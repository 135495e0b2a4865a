"""Pages for anyone: the daily receipt report, each warehouse with its stock, and the quality standards."""

from collections import defaultdict
from datetime import date, timedelta
from typing import Any

import django_tables2 as tables
from django.contrib.auth.decorators import login_not_required
from django.db.models import Max, QuerySet, Sum
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render

from portal.core import clock
from portal.core.rules import Rulebook
from portal.models import User
from portal.web.actions import found
from portal.web.lists import WRAP, Figure, Goods, ListPage
from portal.web.transitions import buttons
from rulebook.indicators import ladders_of
from rulebook.parameters import spelled
from rulebook.products import product_named, products
from rulebook.standards import LOAD_IN, STAGES, has_stages
from rulebook.text import Text
from warehouses.goods.standards import standard_of
from warehouses.models import Brand, Place, StockLevel

CHART_DAYS = 180
_WIDTH = 640
_HEIGHT = 120


class StockTable(tables.Table):
    day = tables.Column()
    product = tables.Column()
    place = tables.Column(linkify=True, attrs=WRAP)
    bonded = Goods()
    lots = Figure()
    change = Figure()


class ReceiptReport(ListPage):
    model = StockLevel
    table = StockTable
    title = Text("Receipt report")
    intro = Text(
        "The registered receipts at each warehouse after the last close. Choose a day for an earlier report."
    )
    empty = Text("No receipts stood at the last close.")
    permission = None
    related = ["place"]
    search = ["place__code", "place__name", "place__name_en", "product"]
    filters = ["product", "day"]
    ordering = ["product", "place_id", "bonded"]

    def rows(self) -> QuerySet[Any]:
        rows = StockLevel.objects.all()
        if self.request.GET.get("day"):
            return rows
        return rows.filter(day=rows.aggregate(last=Max("day"))["last"] or date.min)


def _chart(levels: dict[date, int], first: date, last: date) -> dict[str, Any]:
    """Draw the stock as a stepped outline. It stays as the last report left it."""
    highest = max(*levels.values(), 1)
    span = (last - first).days + 1
    steps = "".join(
        f"H{(day - first).days * _WIDTH // span}V{_HEIGHT - lots * _HEIGHT // highest}"
        for day, lots in levels.items()
    )
    return {
        "path": f"M0 {_HEIGHT}{steps}H{_WIDTH}V{_HEIGHT}Z",
        "highest": highest,
        "lots": levels[max(levels)],
    }


@login_not_required
def place(request: HttpRequest, code: str) -> HttpResponse:
    row = found(Place.objects.all(), code)
    today = clock.today()
    recent = StockLevel.objects.filter(place=row, day__gte=today - timedelta(CHART_DAYS))
    levels: dict[str, dict[date, int]] = defaultdict(dict)
    for product, day, lots in (
        recent.values_list("product", "day").annotate(total=Sum("lots")).order_by("product", "day")
    ):
        levels[product][day] = lots
    days = [day for one in levels.values() for day in one]
    first = min(days, default=today)
    last = max(days, default=today)
    user = request.user
    context = {
        "place": row,
        "designations": row.designations.order_by("product"),
        "points": [(one, buttons(user, one) if isinstance(user, User) else []) for one in row.points.all()],
        "charts": [
            {"product": product_named(code), **_chart(one, first, last)} for code, one in levels.items()
        ],
        "first": first,
        "last": last,
    }
    return render(request, "warehouses/place.html", context)


@login_not_required
def standards(request: HttpRequest) -> HttpResponse:
    code = request.GET.get("product", "c")
    stage = request.GET.get("stage", LOAD_IN)
    if code not in products() or stage not in STAGES:
        raise Http404
    rules = Rulebook(clock.today()).of_goods(code)
    standard = standard_of(rules, stage)
    context = {
        "products": products().values(),
        "product": rules.code.product,
        "stage": stage,
        "stages": STAGES if has_stages(rules) else {},
        "indicators": standard.values(),
        "ladders": ladders_of(standard),
        "brands": Brand.objects.filter(product=code, is_active=True),
        "figures": [
            (label, rules.parameter(name), spelled(rules.parameter(name)))
            for name, label in _FIGURES.items()
            if name in rules.parameters
        ],
    }
    return render(request, "warehouses/standards.html", context)


_FIGURES = {
    "forecast_deposit": Text("Forecast deposit for each unit"),
    "storage_fee": Text("Storage for each unit and day"),
    "summer_storage_fee": Text("Summer surcharge, May to October"),
    "inspection_fee_cap": Text("Inspection fee for each unit"),
    "moisture_basis": Text("Moisture at which weight is counted (%)"),
    "sacks_per_tonne": Text("Sacks in a tonne"),
    "sack_kilograms": Text("Weight of a sack (kg)"),
    "receipt_weight_tolerance": Text("Overage or shortage that goes with receipts"),
    "overage_price": Text("Price of an overage or shortage, for each unit"),
    "storage_pickup_period": Text("Time to pick up at a storage warehouse"),
    "factory_pickup_period": Text("Time to start picking up at a factory"),
    "late_pickup_fee": Text("Late fee at a factory, for each unit and day"),
    "factory_reinspection_period": Text("Time to ask for a re-inspection at a factory"),
}
