"""What the pages of deliveries whose seller is paid after the handover day share."""

from collections.abc import Iterator

from django.utils.html import format_html

from portal.core.permissions import Permission, may
from portal.models import Case
from portal.web.actions import Facts
from rulebook.text import Text
from warehouses.goods.views import GoodsPage
from warehouses.models import Inspection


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
