"""The pages of storage fees."""

from collections.abc import Iterator

import django_tables2 as tables
from django.utils.translation import gettext_lazy as _

from portal.core.permissions import Permission
from portal.web.lists import WRAP, ListPage, Money, Status, WorkingColumn, number_column
from rulebook.text import Text
from warehouses.goods.views import GoodsList, GoodsPage
from warehouses.models import StorageBill, StorageCharge


class ChargeTable(tables.Table):
    due_day = tables.Column(_("Collected on"))
    owner = tables.Column(_("Owner"), attrs=WRAP)
    product = tables.Column(_("Product"))
    place = tables.Column(_("Place"), accessor="place_id")
    working = WorkingColumn()
    amount = Money(_("Amount (yuan)"))


class ChargeList(GoodsList):
    model = StorageCharge
    table = ChargeTable
    title = Text("Storage fees")
    intro = Text(
        "Each month is billed at the next month's first close, and taken from the member's funds on "
        "the day shown, even if its balance goes below zero. A receipt's page shows what has run up "
        "since."
    )
    empty = Text("No month has been billed yet.")
    filters = ["due_day"]


class BillTable(tables.Table):
    number = number_column()
    place = tables.Column(attrs=WRAP)
    product = tables.Column()
    through = tables.Column()
    amount = Money()
    state = Status()


class BillList(ListPage):
    model = StorageBill
    table = BillTable
    title = Text("Storage bills")
    empty = Text("No month has been billed yet.")
    permission = Permission.SEE_STORAGE_BILLS
    related = ["place"]
    search = ["place__code", "product", "serial"]
    filters = ["state"]


class BillPage(GoodsPage):
    model = StorageBill
    title = Text("Storage bill")

    def sections(self) -> Iterator[str]:
        yield self.table(
            Text("Holders"), ChargeTable, self.row.charges.select_related("owner__client").order_by("pk")
        )
        yield self.money()
