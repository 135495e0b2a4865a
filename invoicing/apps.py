from django.apps import AppConfig
from django.utils.translation import gettext_lazy

from portal.core import subjects


class InvoicingConfig(AppConfig):
    name = "invoicing"
    verbose_name = gettext_lazy("Money")

    def ready(self) -> None:
        subjects.register("invoicing.ledger", "invoicing.funds", "invoicing.invoices", "invoicing.statements")
