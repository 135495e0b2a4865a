"""Two editions of the rules side by side, as a page and in the API."""

from collections.abc import Mapping
from typing import Any

from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from portal.core import clock
from portal.core.rules import Rulebook
from rulebook.comparison import side_by_side
from rulebook.editions import edition_named, editions
from rulebook.errors import Refusal
from rulebook.products import product_named, products
from rulebook.text import Text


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
def page(request: HttpRequest) -> HttpResponse:
    try:
        context = compared(request.GET)
    except Refusal as refusal:
        context = {**compared({}), "error": str(refusal)}
    if not (show_all := request.GET.get("rows") == "all" or len(context["editions"]) == 1):
        differing = ((title, [row for row in rows if row.differs]) for title, rows in context["subjects"])
        context["subjects"] = [(title, rows) for title, rows in differing if rows]
    own = [one for one in products().values() if one.exchange == context["product"].exchange]
    return render(request, "portal/editions.html", {**context, "products": own, "show_all": show_all})
