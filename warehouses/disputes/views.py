"""The pages of disputes."""

from collections.abc import Iterator

from django.utils.html import format_html
from django.utils.translation import gettext_lazy as _

from portal.core.permissions import Permission
from portal.models import Case
from portal.web.actions import Facts
from rulebook.text import Text
from warehouses.disputes.forms import indicators_of
from warehouses.goods.views import GoodsList, GoodsPage
from warehouses.load_out.views import DisputeTable
from warehouses.models import Dispute, Inspection


class DisputeList(GoodsList):
    model = Dispute
    permission = Permission.SEE_DISPUTES
    table = DisputeTable
    title = Text("Disputes")
    empty = Text("None. An owner raises one from the page of its load-out.")
    filters = ["kind", "state"]


class DisputePage(GoodsPage):
    model = Dispute
    permission = Permission.SEE_DISPUTES
    title = Text("Dispute")

    def facts(self) -> Facts:
        # The seller of disputed eggs is a party, but the load-out is not its own.
        own = self.user.party_id != self.row.other_side_id or not self.row.load_out_id
        subject = (
            format_html('<a href="{}">{}</a>', self.row.url, self.row.subject) if own else self.row.subject
        )
        return [(_("Subject"), subject), *self.row.facts(), *indicators_of(self.row)]

    def parts(self) -> Iterator[Case]:
        return iter(self.within(Inspection))

    def sections(self) -> Iterator[str]:
        yield self.working(Text("Findings"), self.row.working)
        yield self.reports()
        yield self.money()
