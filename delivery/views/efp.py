"""The pages of EFPs."""

from collections.abc import Iterator
from typing import Any

import django_tables2 as tables
from django.utils.translation import gettext_lazy as _

from delivery.efp import forms
from delivery.models import Efp
from portal.permissions import Permission
from portal.web.actions import button
from portal.web.lists import Figure, ListPage, Money, Status, number_column
from rulebook.text import Text
from warehouses.views.goods import SalePage


class EfpTable(tables.Table):
    number = number_column()
    day = tables.Column()
    contract = tables.Column(_("Contract"), accessor="contract_id")
    seller = tables.Column(_("Seller"), accessor="seller_id")
    buyer = tables.Column(_("Buyer"), accessor="buyer_id")
    lots = Figure()
    price = Figure()
    payment = Money()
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
        return button(self.user, forms.Propose, "efps-new")


class ProofTable(tables.Table):
    kind = tables.Column(_("Kind"), linkify=("efp-proofs-file", [tables.A("number")]))
    sender = tables.Column(_("Sent by"), accessor="sender_id")
    day = tables.Column(_("Day"))


class EfpPage(SalePage):
    model = Efp
    title = Text("EFP")
    permission = Permission.SEE_DELIVERIES
    actions = forms.EFP

    def sections(self) -> Iterator[str]:
        yield self.working(Text("Working"), self.row.working)
        yield self.table(Text("Proofs"), ProofTable, self.row.proofs.order_by("pk"))
        yield from super().sections()
