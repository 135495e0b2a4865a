"""The part of a sale's page that shows its invoicing."""

from typing import Any

from django.template.loader import render_to_string

from invoicing.models import Billing
from portal.models import User
from portal.web.transitions import buttons


class Invoicing:
    def __init__(self, user: User, number: str) -> None:
        self.user = user
        rows = Billing.objects.restrict(user).filter(pk__in=[number, number + Billing.ONWARD])
        self.billings = list(rows.prefetch_related("invoices", "terms").order_by("pk"))

    @property
    def subjects(self) -> list[str]:
        """The numbers that its to-dos and queried figures are about."""
        return [
            row.number
            for billing in self.billings
            for row in (billing, *billing.invoices.all(), *billing.terms.all())
        ]

    def buttons(self) -> list[dict[str, Any]]:
        return [one for billing in self.billings for one in buttons(self.user, billing)]

    def parts(self) -> list[tuple[Billing, list[Any], list[Any]]]:
        return [
            (
                billing,
                [(invoice, buttons(self.user, invoice)) for invoice in billing.invoices.all()],
                [(terms, buttons(self.user, terms)) for terms in billing.terms.all()],
            )
            for billing in self.billings
        ]

    def html(self) -> str:
        return render_to_string("invoicing/billings.html", {"billings": self.parts()})
