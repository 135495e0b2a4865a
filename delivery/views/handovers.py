"""The pages of FOT handovers, held egg deliveries and epidemics."""

from collections.abc import Iterator
from typing import Any

import django_tables2 as tables
from django.db.models import Q
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.html import format_html
from django.utils.translation import gettext_lazy as _

from delivery.eggs import deferrals
from delivery.eggs import forms as eggs
from delivery.fot import forms, handovers, record
from delivery.models import Deferral, Evidence, Handover
from portal import clock
from portal.files.cells import read_date
from portal.models import Case
from portal.permissions import Permission, may
from portal.selectors.rules import Rulebook
from portal.web.actions import Facts, button, signed_in
from portal.web.cases import CasePage, actions_column, offered
from portal.web.lists import WRAP, Figure, ListPage, Status, number_column
from portal.web.uploads import file_button
from rulebook.calendar import ONE_DAY
from rulebook.errors import Refusal
from rulebook.text import Text
from warehouses.models import Dispute, Epidemic, Inspection
from warehouses.views.goods import GoodsList, GoodsPage
from warehouses.views.load_outs import OwnDisputeTable


def schedule(request: HttpRequest) -> HttpResponse:
    """Today's also has whatever is still being loaded from earlier days."""
    user, today = signed_in(request, Permission.RUN_SITE), clock.today()
    try:
        day = read_date(request.GET.get("day", ""))
    except Refusal:
        day = today
    due = Q(day=day) | Q(day__lt=day, state=Handover.State.LOADING) if day == today else Q(day=day)
    rows = Handover.objects.restrict(user).filter(due, agreed=False).exclude(state=Handover.State.CANCELLED)
    cards = [
        (row, row.with_unit(row.weighed), row.with_unit(row.quantity), offered(user, row, [forms.Arrive]))
        for row in rows.select_related("place", "owner__client", "buyer__client").order_by("day", "pk")
    ]
    context = {"day": day, "earlier": day - ONE_DAY, "later": day + ONE_DAY, "cards": cards}
    return render(request, "delivery/schedule.html", context)


class HandoverTable(tables.Table):
    number = number_column()
    day = tables.Column()
    product = tables.Column()
    place = tables.Column(_("FOT site"), accessor="place_id")
    owner = tables.Column(_("Seller"), accessor="owner_id")
    buyer = tables.Column(_("Buyer"), accessor="buyer_id")
    quantity = Figure()
    weighed = Figure()
    state = Status()


class HandoverList(GoodsList):
    model = Handover
    table = HandoverTable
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
    buttons = actions_column(forms.LOAD)
    state = Status()
    tare = Figure(_("Empty"))
    gross = Figure(_("With its load"))
    arrived_at = tables.Column(_("Arrived"))


class EvidenceTable(tables.Table):
    kind = tables.Column(_("Kind"), linkify=("evidence-file", [tables.A("number")]), attrs=WRAP)
    note = tables.Column(_("Note"))
    sender = tables.Column(_("Sent by"), accessor="sender_id")


class AfterHandoverPage(GoodsPage):
    permission = Permission.SEE_HANDOVERS

    def facts(self) -> Facts:
        (label, delivery), *rest = self.row.facts()
        if may(self.user, Permission.SEE_DELIVERIES):
            delivery = format_html('<a href="{}">{}</a>', self.row.delivery.get_absolute_url(), delivery)
        return [(label, delivery), *rest]

    def parts(self) -> Iterator[Case]:
        return iter(self.within(Inspection))

    def grading(self) -> str:
        report = self.row.report
        return (
            self.working(Text("Quality, by report {number}", number=report.number), report.working)
            if report
            else ""
        )


class HandoverPage(AfterHandoverPage):
    model = Handover
    title = Text("Handover")
    actions = forms.HANDOVER

    def _cannot_draw_up(self) -> Text | None:
        row = self.row
        mine = row.state == Handover.State.LOADING and self.user.party_id in forms.DrawUp.firms(row)
        return forms.DrawUp.obstacle_for(row, self.user) if mine else None

    def buttons(self) -> list[dict[str, Any]]:
        barred = self._cannot_draw_up() and self.row.address(forms.DrawUp.slug)
        return [one for one in super().buttons() if one["url"] != barred]

    def facts(self) -> Facts:
        why = self._cannot_draw_up()
        return [
            *super().facts(),
            *record.rows(self.row),
            *self.row.payment_facts(),
            *([(_("Before the confirmation"), why)] if why else []),
        ]

    def lead(self) -> str:
        _report, replaced = record.second_report(self.row, Dispute.Kind.WEIGHT)
        title = Text("Trucks, whose weights the re-weighing replaced") if replaced else Text("Trucks")
        return self.table(title, LoadTable, self.row.loads.all())

    def grading(self) -> str:
        first = record.first_report(self.row)
        retest, replaced = record.second_report(self.row, Dispute.Kind.QUALITY)
        if retest and replaced:
            finding = self.row.disputes().get(inspection=retest).working
            return self.working(Text("Quality, by report {number}", number=retest.number), finding)
        return (
            self.working(Text("Quality, by report {number}", number=first.number), first.working)
            if first
            else ""
        )

    def sections(self) -> Iterator[str]:
        row = self.row
        if row.signatures:
            rules = Rulebook(row.delivery.pay_day).agreed(row.delivery)
            yield self.working(Text("Working"), handovers.working(row, rules))
        yield self.grading()
        yield self.table(
            Text("Slips, photos and agreements"),
            EvidenceTable,
            Evidence.objects.restrict(self.user).filter(handover=row).order_by("pk"),
        )
        yield self.table(Text("Disputes"), OwnDisputeTable, self.within(Dispute))


class DeferralPage(AfterHandoverPage):
    model = Deferral
    title = Text("Held payment")
    actions = [eggs.Replace, eggs.OrderTest]

    def buttons(self) -> list[dict[str, Any]]:
        load_out = self.user.party_id == self.row.buyer_member and deferrals.load_out_of(self.row)
        return super().buttons() + (
            [{"title": Text("Open the load-out"), "url": load_out.get_absolute_url()}] if load_out else []
        )

    def sections(self) -> Iterator[str]:
        yield self.grading()


class EpidemicTable(tables.Table):
    number = number_column()
    name = tables.Column(attrs=WRAP)
    product = tables.Column()
    day = tables.Column()
    resumes_on = tables.Column()
    state = Status()


class EpidemicList(ListPage):
    model = Epidemic
    table = EpidemicTable
    title = Text("Epidemics")
    empty = Text("No epidemic area has been declared.")
    search = ["name"]
    filters = ["state"]

    def buttons(self) -> list[dict[str, Any]]:
        return button(self.user, eggs.Declare, "epidemics-new")


class EpidemicPage(CasePage):
    model = Epidemic
    title = Text("Epidemic")
    permission = Permission.SIGNED_IN
    actions = [eggs.Lift]

    def events(self) -> Any:
        """Every firm sees the area. Its effects name clients, so only the exchange sees those."""
        return (
            super().events()
            if self.user.is_exchange
            else super().events().exclude(action__in=Epidemic.unshared_actions)
        )
