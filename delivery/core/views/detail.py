"""A delivery's one page."""

from typing import Any

from django.db.models import Q
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from delivery.core import outcome, registry
from delivery.models import Default, Delivery
from invoicing.invoices.panels import Invoicing
from invoicing.ledger import balances
from portal.core import slips, todos
from portal.core.permissions import Permission
from portal.core.rules import Rulebook
from portal.desk.overviews_api import facts_of
from portal.models import Account, AuditEvent, Document, Todo, User
from portal.web.actions import one_of, signed_in
from portal.web.transitions import buttons
from rulebook.text import Text
from rulebook.working import Line
from warehouses.models import Movement


def _speaks_for_buyer(user: User, delivery: Delivery) -> bool:
    return user.is_exchange or user.party_id == delivery.buyer_member


def reasons_for(user: User, delivery: Delivery) -> tuple[Line, ...]:
    """The reasons for the match that this user may read. The seller reads only the last: the rest is the buyer's."""
    if _speaks_for_buyer(user, delivery):
        return tuple(delivery.reasons)
    return tuple(delivery.reasons[-1:]) if delivery.place_id else ()


def _shown(request: HttpRequest, number: str) -> dict[str, Any]:
    user = signed_in(request, Permission.SEE_DELIVERIES)
    row = one_of(
        Delivery.objects.restrict(user)
        .filter(pk=Delivery.key_of(number) or 0)
        .select_related("contract", "place")
    )
    sides = {
        account.pk: account
        for account in Account.objects.filter(Q(pk=row.seller_id) | Q(pk=row.buyer_id)).select_related(
            "client"
        )
    }
    row.seller = sides[row.seller_id]
    row.buyer = sides[row.buyer_id]
    rules = Rulebook(row.matching_day).agreed(row)
    invoicing = Invoicing(user, row.number)
    subjects = [
        row.number,
        *invoicing.subjects,
        f"{row.number} {row.buyer_id}",
        f"{row.number} {row.seller_id}",
    ]
    owners = registry.owners(row, rules)
    cases = [link for process in owners for link in process.links(row)]
    parts = [part for process in owners for part in process.parts(row, user)]
    subjects += [one.number for one in (*parts, *(case for _, case in cases))]
    # Both sides share the timeline and the receipts. The money and the documents are each firm's own.
    hidden = () if _speaks_for_buyer(user, row) else row.unshared_actions
    return {
        "delivery": row,
        "goods": next((process.goods for process in owners if process.goods), None),
        "cases": cases,
        "process": rules.title_of(row.process),
        "rules": rules,
        "outcome": outcome.facts(row, rules),
        "settlement": outcome.working(row),
        "done": [
            event
            for event in AuditEvent.objects.filter(subject=row.number).order_by("pk")
            if event.action not in hidden
        ],
        "next": Todo.objects.filter(
            subject__in=subjects, state=Todo.State.OPEN, due_at__isnull=False
        ).order_by("due_at", "pk"),
        "at_stake": todos.ahead(user, subjects),
        "flags": slips.flags(subjects),
        "reasons": reasons_for(user, row),
        "entries": balances.entries_about(user, row.number),
        "defaults": list(Default.objects.filter(delivery=row).order_by("pk")),
        "movements": list(Movement.objects.filter(subject=row.number).order_by("pk")),
        "documents": list(Document.objects.restrict(user).filter(subject=row.number).order_by("pk")),
        "billings": invoicing.parts(),
        "buttons": [one for each in (row, *parts) for one in buttons(user, each)] + invoicing.buttons(),
    }


def delivery(request: HttpRequest, number: str) -> HttpResponse:
    return render(request, "delivery/delivery.html", _shown(request, number))


def overview(request: HttpRequest, number: str) -> dict[str, Any]:
    """Give the delivery's page in the API's form. Its money and invoices are in their own lists."""
    shown = _shown(request, number)
    row = shown["delivery"]
    cases = [(label, case.number) for label, case in shown["cases"]]
    quantity = Text("{quantity} {unit}", quantity=shown["rules"].quantity(row.lots), unit=shown["rules"].unit)
    # The overview has always given the payment and the handover day first, and then the quantity.
    facts = {
        str(label): value for label, value in (*row.facts(), (Text("Quantity"), quantity), *shown["outcome"])
    }
    return {
        **{name: shown[name] for name in ("done", "next", "buttons")},
        "number": row.number,
        "facts": facts_of([*facts.items(), *cases]),
        "sections": [
            {"title": Text("Working"), "working": row.working},
            *(
                [{"title": Text("As it was settled"), "working": shown["settlement"]}]
                if shown["settlement"]
                else ()
            ),
            {"title": Text("Why this match"), "working": shown["reasons"]},
            *({"title": one.summary, "working": one.working} for one in shown["defaults"]),
            {"title": Text("Receipts"), "rows": [one.shown() for one in shown["movements"]]},
        ],
    }
