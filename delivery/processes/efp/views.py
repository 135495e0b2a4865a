"""The pages of EFPs."""

from collections.abc import Iterator
from typing import Any

import django_tables2 as tables
from django.db.models import Count, Min, QuerySet, Sum
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from delivery.models import Efp, EfpIntention
from delivery.processes.efp import applications, decisions, forms
from portal.core import clock
from portal.core.permissions import Permission
from portal.web.actions import Facts, button
from portal.web.cases import ActionsColumn
from portal.web.lists import WRAP, Figure, Goods, ListPage, Money, Status, number_column
from rulebook.text import Text
from warehouses.goods.views import SalePage


def totals_done() -> QuerySet[Any]:
    done = Efp.objects.filter(state__in=Efp.APPROVED).values("day", "contract", "goods", "bonded")
    return done.annotate(total=Sum("lots"), count=Count("pk"), serial=Min("pk"))


def published_intentions() -> QuerySet[EfpIntention]:
    return EfpIntention.objects.filter(state=EfpIntention.State.PUBLISHED, last_day__gte=clock.today())


class EfpTable(tables.Table):
    number = number_column()
    day = tables.Column()
    contract = tables.Column(_("Contract"), accessor="contract_id")
    seller = tables.Column(_("Seller"), accessor="seller_id")
    buyer = tables.Column(_("Buyer"), accessor="buyer_id")
    lots = Figure()
    price = Figure()
    payment = Money()
    settled_payment = Money()
    seller_paid_on = tables.Column()
    state = Status()


class EfpList(ListPage):
    model = Efp
    table = EfpTable
    title = Text("Exchanges of futures for physicals")
    empty = Text("None yet. Either side's member can propose one.")
    permission = Permission.SEE_DELIVERIES
    search = ["contract__code", "seller__code", "buyer__code"]
    filters = ["goods", "state", "day"]

    def buttons(self) -> list[dict[str, Any]]:
        intentions = {"title": IntentionList.title, "url": reverse("efp-intentions")}
        return [*button(self.user, forms.Propose, "efps-new"), intentions]


class ProofTable(tables.Table):
    kind = tables.Column(_("Kind"), linkify=("efp-proofs-file", [tables.A("number")]))
    sender = tables.Column(_("Sent by"), accessor="sender_id")
    day = tables.Column(_("Day"))


class EfpPage(SalePage):
    model = Efp
    title = Text("EFP")
    permission = Permission.SEE_DELIVERIES

    def facts(self) -> Facts:
        return [*super().facts(), *self.why_not(applications.confirm), *self.why_not(decisions.approve)]

    def sections(self) -> Iterator[str]:
        yield self.working(Text("Working"), self.row.working)
        yield self.table(Text("Proofs"), ProofTable, self.row.proofs.order_by("pk"))
        yield from super().sections()


class PublishedIntentionTable(tables.Table):
    contract = tables.Column(_("Contract"), accessor="contract_id")
    side = tables.Column()
    lots = Figure()
    terms = tables.Column(attrs=WRAP)
    contact = tables.Column(attrs=WRAP)


class PublishedIntentionList(ListPage):
    model = EfpIntention
    table = PublishedIntentionTable
    title = Text("EFP intentions")
    intro = Text(
        "Clients that look for an EFP. Agree the terms directly, and then apply through your member."
    )
    empty = Text("None is published now.")
    permission = None
    search = ["contract__code", "terms"]
    filters = ["side"]

    def rows(self) -> QuerySet[Any]:
        return published_intentions()


class IntentionTable(PublishedIntentionTable):
    account = tables.Column(attrs=WRAP)
    state = Status()
    buttons = ActionsColumn()


class IntentionList(ListPage):
    model = EfpIntention
    table = IntentionTable
    title = Text("Your clients' EFP intentions")
    empty = Text(
        "None yet. An intention tells other members that a client looks for an EFP in a ZCE contract."
    )
    permission = Permission.SEE_DELIVERIES
    related = ["account__client"]
    search = ["contract__code", "account__code"]
    filters = ["side", "state"]

    def buttons(self) -> list[dict[str, Any]]:
        return button(self.user, forms.Publish, "efp-intentions-new")


class DoneTable(tables.Table):
    day = tables.Column(_("Day"))
    contract = tables.Column(_("Contract"))
    goods = tables.Column(_("Goods"))
    bonded = Goods()
    count = Figure(_("EFPs"))
    total = Figure(_("Lots"))

    def render_goods(self, value: str) -> str:
        return str(Efp.Goods(value).label)


class DoneList(ListPage):
    model = Efp
    table = DoneTable
    title = Text("EFPs done")
    intro = Text("Exchanges of futures for physicals count in no settlement or delivery price.")
    empty = Text("None has been approved yet.")
    permission = None
    search = ["contract__code"]
    filters = ["day"]
    ordering = ["-day", "contract_id", "goods", "bonded"]

    def rows(self) -> QuerySet[Any]:
        return totals_done()
