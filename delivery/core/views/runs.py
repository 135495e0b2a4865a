"""Exchange staff's view of matching: the runs, their snapshots, and the preview of the next one."""

from io import BytesIO
from typing import Any

import django_tables2 as tables
from django.db.models import QuerySet
from django.http import FileResponse, HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from delivery.core import offers
from delivery.core.matching import as_run
from delivery.core.views.lists import ProcessColumn
from delivery.models import Declaration, Delivery, MatchRun
from portal.core import clock
from portal.core.permissions import Permission
from portal.core.rules import Rulebook
from portal.models import Contract, User
from portal.web.actions import signed_in, visible
from portal.web.lists import WRAP, Figure, ListPage, number_column, page_of
from rulebook.matching import Outcome, Snapshot
from rulebook.text import Text


class RunTable(tables.Table):
    number = number_column()
    day = tables.Column()
    contract = tables.Column(_("Contract"), accessor="contract_id")
    process = ProcessColumn()
    price = Figure()
    pairs = Figure()
    verdict = tables.Column(_("Fewest pairs"), orderable=False, attrs=WRAP)


class RunList(ListPage):
    model = MatchRun
    table = RunTable
    title = Text("Matching")
    empty = Text("No match has run yet. Once a declaration is approved, you can preview its match here.")
    permission = Permission.RUN_CLOSE
    related = ["contract"]
    search = ["contract__code"]
    filters = ["process", "day"]

    def rows(self) -> QuerySet[MatchRun]:
        return super().rows().defer("snapshot")

    def buttons(self) -> list[dict[str, Any]]:
        waiting = Declaration.objects.restrict(self.user).filter(
            state__in=[Declaration.State.APPROVED, Declaration.State.PUBLISHED]
        )
        codes = sorted(waiting.values_list("contract", flat=True).distinct())
        return [
            {"title": Text("Preview {contract}", contract=code), "url": reverse("run-preview", args=[code])}
            for code in codes
        ]


def run(request: HttpRequest, number: str) -> HttpResponse:
    row = visible(MatchRun, signed_in(request, Permission.RUN_CLOSE), number)
    pairs = row.deliveries.order_by("pk").values("pk", "buyer", "seller", "place", "bonded", "lots")
    page = page_of(request, pairs)
    matches = [{**pair, "number": Delivery.number_of(pair["pk"])} for pair in page]
    return render(request, "delivery/run.html", {"run": row, "matches": matches, "page": page})


def snapshot_file(row: MatchRun) -> FileResponse:
    return FileResponse(
        BytesIO(row.snapshot.encode()), as_attachment=True, filename=f"{row.contract_id}-{row.day}.json"
    )


def snapshot(request: HttpRequest, number: str) -> FileResponse:
    return snapshot_file(visible(MatchRun, signed_in(request, Permission.RUN_CLOSE), number))


def previewed(user: User, code: str) -> tuple[Snapshot, Outcome]:
    contract = visible(Contract, user, code)
    today = clock.today()
    return offers.preview(contract, Rulebook(today).of(contract), today)


def preview(request: HttpRequest, number: str) -> HttpResponse:
    sealed, outcome = previewed(signed_in(request, Permission.RUN_CLOSE), number)
    unsaved = as_run(outcome, contract_id=sealed.contract, process=sealed.process, day=sealed.day)
    page = page_of(request, (*outcome.matches, *outcome.shortfalls))
    matches = [{**one.to_json(), "reasons": one.reasons} for one in page]
    return render(request, "delivery/run.html", {"run": unsaved, "matches": matches, "page": page})
