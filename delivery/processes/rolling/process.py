"""Where rolling delivery plugs into the core."""

from collections.abc import Iterator
from datetime import date
from typing import Any

from django.urls import reverse

from delivery.core import declarations, redating
from delivery.core.cash_due.bills import Bill
from delivery.core.cash_due.charges import commission
from delivery.core.registry import MatchingProcess, register
from delivery.models import Declaration
from delivery.processes.rolling.forms import Declare
from invoicing.invoices.coming import Charge
from portal.core.rules import Rulebook
from portal.market.deadlines.shift import Shift
from portal.models import User
from portal.web.actions import button
from rulebook.contracts import ROLLING
from rulebook.text import Text


@register
class Rolling(MatchingProcess):
    name = ROLLING

    def buttons(self, page: str, user: User) -> list[dict[str, Any]]:
        return button(user, Declare, "declare") if page in ("positions", "declarations", "intentions") else []

    def charges(
        self, exchange: str, member: str, rulebook: Rulebook, close: date, bills: list[Bill]
    ) -> Iterator[Charge]:
        declared = Declaration.objects.filter(
            contract__exchange=exchange,
            account__member=member,
            process=ROLLING,
            state__in=Declaration.STANDING,
        )
        for row in declared.select_related("contract").order_by("pk"):
            amount = commission(rulebook.of(row.contract), row.lots)
            yield Charge(
                row.day, row.number, reverse("declarations"), row.account_id, Text("Commission"), amount
            )

    def redate_offers(self, shift: Shift) -> None:
        """Lapse the declarations whose day has gone, since each is for its own day alone."""
        rows = Declaration.objects.filter(
            process=ROLLING, state__in=Declaration.STANDING, day__gte=shift.since
        )
        declarations.lapse([row for row in rows if redating.has_lost_its_day(shift, row)])
