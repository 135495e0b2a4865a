"""Pages for anyone: contract dates, the calculators, and two editions of the rules side by side."""

from collections.abc import Mapping
from datetime import date, timedelta
from typing import Any

from django.contrib.auth.decorators import login_not_required
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from portal.core import clock
from portal.core.rules import Rulebook
from portal.market.calculator_form import CalculatorForm
from rulebook import lading
from rulebook.calculators import CALCULATORS
from rulebook.calendar import days_from
from rulebook.comparison import side_by_side
from rulebook.contracts import LADING, ROLLING, ContractRules, listed_in
from rulebook.editions import edition_named, editions
from rulebook.errors import Refusal
from rulebook.parameters import spelled
from rulebook.products import product_named, products
from rulebook.text import Text, figure


@login_not_required
def dates(request: HttpRequest) -> HttpResponse:
    """Show every contract of one delivery month, or jump to the one that was typed."""
    today = clock.today()
    error = ""
    try:
        month = date.fromisoformat(request.GET.get("month", "") + "-01")
    except ValueError:
        month = today.replace(day=1)
    month = min(max(month, date(2005, 1, 1)), date(2099, 12, 1))
    rulebook = Rulebook(today)
    if code := request.GET.get("contract"):
        try:
            return redirect("contract", rulebook.of_code(code).code)
        except Refusal as refusal:
            error = str(refusal)
    context = {
        "month": month,
        "earlier": month - timedelta(days=1),
        "later": month + timedelta(days=31),
        "contracts": rulebook.of_codes(listed_in(month)),
        "error": error,
    }
    return render(request, "portal/dates.html", context)


@login_not_required
def contract(request: HttpRequest, code: str) -> HttpResponse:
    today = clock.today()
    try:
        rules = Rulebook(today).of_code(code)
        days = _days(rules, today)
    except Refusal as refusal:
        raise Http404(str(refusal)) from None
    context = {
        "rules": rules,
        "dates": rules.timetable,
        "days": days,
        "rolling_title": rules.title_of(ROLLING),
        "lading_days": lading.intent_days(rules.within(LADING)) if rules.has(LADING) else [],
        "width": len(days) * 28,
        "lot": rules.quantity(1),
        "parameters": [
            (label, rules.parameter(name), spelled(rules.parameter(name))) for name, label in _SHOWN.items()
        ],
    }
    return render(request, "portal/contract.html", context)


_SHOWN = {
    "multiplier": Text("Multiplier"),
    "tick": Text("Tick"),
    "delivery_unit_lots": Text("Delivery unit (lots)"),
    "commission": Text("Commission for each unit of goods"),
    "margin_rate": Text("Margin rate"),
    "first_payment_share": Text("Share paid at the handover"),
    "damages_share": Text("Damages for a default"),
    "late_invoice_daily_rate": Text("Daily fee for a late invoice"),
    "vat_rate": Text("VAT rate"),
}


def _days(rules: ContractRules, today: date) -> list[dict[str, Any]]:
    """List the boxes of the timetable's picture."""
    timetable = rules.timetable
    days: list[dict[str, Any]] = []
    for day in days_from(rules.code.first_day, timetable.last_delivery_day):
        if not rules.calendar.is_trading_day(day):
            phase = "shut"
        elif rules.is_rolling_day(day):
            phase = "rolling"
        elif day < timetable.last_trading_day:
            phase = "trading"
        else:
            phase = "last" if day == timetable.last_trading_day else "one-off"
        days.append({"day": day.day, "phase": phase, "x": len(days) * 28, "today": day == today})
    return days


@login_not_required
def calculator(request: HttpRequest, name: str = "contract_value") -> HttpResponse:
    if name not in CALCULATORS:
        raise Http404
    form = CalculatorForm(name, request.POST or None)
    context: dict[str, Any] = {
        "form": form,
        "name": name,
        "calculators": CALCULATORS,
        "calculator": CALCULATORS[name],
    }
    if worked := form.calculate():
        context |= {"worked": worked, "result": figure(worked.result)}
    return render(request, "portal/calculator.html", context)


def compared(query: Mapping[str, Any]) -> dict[str, Any]:
    """Compare a product's rules under two editions: by default, iron ore's latest and the one before it."""
    product = product_named(query.get("product") or "i")
    own = [name for name, edition in editions().items() if edition.exchange == product.exchange]
    left = edition_named(query.get("left") or own[-1])
    right = edition_named(query.get("right") or own[0])
    for edition in (left, right):
        if edition.name not in own:
            raise Refusal(Text("{edition} does not govern {code}.", edition=edition.name, code=product.code))
    rulebook = Rulebook(clock.today())
    subjects = list(side_by_side(rulebook.under(left, product.code), rulebook.under(right, product.code)))
    return {"product": product, "left": left.name, "right": right.name, "editions": own, "subjects": subjects}


@login_not_required
def editions_page(request: HttpRequest) -> HttpResponse:
    try:
        context = compared(request.GET)
    except Refusal as refusal:
        context = {**compared({}), "error": str(refusal)}
    if not (show_all := request.GET.get("rows") == "all" or len(context["editions"]) == 1):
        differing = ((title, [row for row in rows if row.differs]) for title, rows in context["subjects"])
        context["subjects"] = [(title, rows) for title, rows in differing if rows]
    own = [one for one in products().values() if one.exchange == context["product"].exchange]
    return render(request, "portal/editions.html", {**context, "products": own, "show_all": show_all})
