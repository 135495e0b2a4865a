"""The pages of the invoices for premiums that were settled at registration."""

from collections.abc import Iterator

import django_tables2 as tables

from portal.web.lists import WRAP, Money, Status
from rulebook.text import Text
from warehouses.goods.views import FeeTable, GoodsList, GoodsPage, GoodsTable
from warehouses.models import Fee, PremiumInvoice


class PremiumInvoiceTable(GoodsTable):
    recipient = tables.Column(attrs=WRAP)
    amount = Money()
    deposit = Money()
    due_day = tables.Column()
    state = Status()


class PremiumInvoiceList(GoodsList):
    model = PremiumInvoice
    table = PremiumInvoiceTable
    title = Text("Premium invoices")
    empty = Text("None yet. At ZCE one is due when another client deregisters receipts that carry a premium.")
    related = [*GoodsList.related, "recipient__client"]


class PremiumInvoicePage(GoodsPage):
    model = PremiumInvoice
    title = Text("Premium invoice")

    def sections(self) -> Iterator[str]:
        yield self.table(
            Text("Settled directly between owner and warehouse"),
            FeeTable,
            self.within(Fee).restrict(self.user),
        )
