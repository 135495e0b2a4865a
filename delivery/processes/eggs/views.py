"""The pages of held egg deliveries and of epidemics."""

from collections.abc import Iterator
from typing import Any

import django_tables2 as tables

from delivery.core.views.after_handover import AfterHandoverPage
from delivery.models import Deferral
from delivery.processes.eggs import deferrals, forms
from portal.core.permissions import Permission
from portal.web.actions import button
from portal.web.cases import CasePage
from portal.web.lists import WRAP, ListPage, Status, number_column
from rulebook.text import Text
from warehouses.models import Epidemic


class DeferralPage(AfterHandoverPage):
    model = Deferral
    title = Text("Held payment")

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
        return button(self.user, forms.Declare, "epidemics-new")


class EpidemicPage(CasePage):
    model = Epidemic
    title = Text("Epidemic")
    permission = Permission.SIGNED_IN

    def events(self) -> Any:
        """Show the effects only to the exchange, because they name clients."""
        events = super().events()
        return events if self.user.is_exchange else events.exclude(action__in=Epidemic.unshared_actions)
