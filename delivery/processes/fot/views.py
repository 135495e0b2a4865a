"""A site's schedule, the list of FOT handovers, and the page of one."""

from collections.abc import Iterator
from typing import Any

import django_tables2 as tables
from django.db.models import Q
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext_lazy as _

from delivery.core.views.after_handover import AfterHandoverPage
from delivery.models import Evidence, Handover
from delivery.processes.fot import confirmation, figures, record, trucks
from portal.core import clock
from portal.core.permissions import Permission
from portal.core.rules import Rulebook
from portal.files.cells import read_date
from portal.uploads.buttons import file_button
from portal.web.actions import Facts, signed_in
from portal.web.cases import ActionsColumn
from portal.web.lists import WRAP, Figure, Status, number_column
from portal.web.transitions import buttons
from rulebook.calendar import ONE_DAY
from rulebook.errors import Refusal
from rulebook.text import Text
from warehouses.goods.views import GoodsList
from warehouses.load_out.views import OwnDisputeTable
from warehouses.models import Dispute


def schedule(request: HttpRequest) -> HttpResponse:
    """Show a site one day's loading. Today also has whatever is still being loaded from earlier days."""
    user = signed_in(request, Permission.RUN_SITE)
    today = clock.today()
    try:
        day = read_date(request.GET.get("day", ""))
    except Refusal:
        day = today
    due = Q(day=day) | Q(day__lt=day, state=Handover.State.LOADING) if day == today else Q(day=day)
    rows = Handover.objects.restrict(user).filter(due, agreed=False).exclude(state=Handover.State.CANCELLED)
    cards = [
        (row, row.with_unit(row.weighed), row.with_unit(row.quantity), buttons(user, row, [trucks.arrive]))
        for row in rows.select_related("place", "owner__client", "buyer__client").order_by("day", "pk")
    ]
    context = {"day": day, "earlier": day - ONE_DAY, "later": day + ONE_DAY, "cards": cards}
    return render(request, "delivery/schedule.html", context)


class FotTable(tables.Table):
    number = number_column()
    day = tables.Column()
    product = tables.Column()
    place = tables.Column(_("FOT site"), accessor="place_id")
    owner = tables.Column(_("Seller"), accessor="owner_id")
    buyer = tables.Column(_("Buyer"), accessor="buyer_id")
    quantity = Figure()
    weighed = Figure()
    state = Status()


class FotList(GoodsList):
    model = Handover
    table = FotTable
    title = Text("FOT handovers")
    empty = Text("None yet. One is planned when an offer at an FOT site is matched.")
    permission = Permission.SEE_HANDOVERS
    related = []
    search = ["owner__code", "buyer__code", "place__code", "product"]
    filters = ["state", "day"]

    def buttons(self) -> list[dict[str, Any]]:
        return file_button(self.user, "site_weights", Text("Load weight slips"))


class LoadTable(tables.Table):
    vehicle = tables.Column(_("Vehicle"))
    net = Figure(_("Weighed"))
    buttons = ActionsColumn()
    state = Status()
    tare = Figure(_("Empty"))
    gross = Figure(_("With its load"))
    arrived_at = tables.Column(_("Arrived"))


class EvidenceTable(tables.Table):
    kind = tables.Column(_("Kind"), linkify=("evidence-file", [tables.A("number")]), attrs=WRAP)
    note = tables.Column(_("Note"))
    sender = tables.Column(_("Sent by"), accessor="sender_id")


class FotPage(AfterHandoverPage):
    model = Handover
    title = Text("Handover")

    def facts(self) -> Facts:
        return [
            *super().facts(),
            *record.facts(self.row),
            *self.row.payment_facts(),
            *self.why_not(confirmation.draw_up, _("Before the confirmation")),
        ]

    def lead(self) -> str:
        _report, replaced = record.second_report(self.row, Dispute.Kind.WEIGHT)
        title = Text("Trucks, whose weights the re-weighing replaced") if replaced else Text("Trucks")
        return self.table(title, LoadTable, self.row.loads.all())

    def grading(self) -> str:
        retest, replaced = record.second_report(self.row, Dispute.Kind.QUALITY)
        if not (report := retest if retest and replaced else record.first_report(self.row)):
            return ""
        finding = self.row.disputes().get(inspection=retest).working if report is retest else report.working
        return self.working(Text("Quality, by report {number}", number=report.number), finding)

    def sections(self) -> Iterator[str]:
        row = self.row
        if row.signatures:
            rules = Rulebook(row.delivery.pay_day).agreed(row.delivery)
            yield self.working(Text("Working"), figures.working(row, rules))
        yield self.grading()
        yield self.table(
            Text("Slips, photos and agreements"),
            EvidenceTable,
            Evidence.objects.restrict(self.user).filter(handover=row).order_by("pk"),
        )
        yield self.table(Text("Disputes"), OwnDisputeTable, self.within(Dispute))
