"""The addresses of the pages of invoices, and their place in the menu."""

from django.urls import path

from invoicing.invoices import views
from invoicing.models import Billing, Invoice, Terms
from portal.core.permissions import Permission
from portal.web.navigation import MONEY, Link, add
from portal.web.transitions import transition_paths
from rulebook.text import Text

urlpatterns = [
    path("invoicing/", views.BillingList.as_view(), name="billings"),
    path("invoicing/invoices/<number>/file/", views.invoice_file, name="invoice-file"),
    *transition_paths(Billing, "invoicing"),
    *transition_paths(Invoice, "invoicing/invoices"),
    *transition_paths(Terms, "invoicing/terms"),
]

add(Link(MONEY, 10, Text("Invoices"), "billings", Permission.SEE_DELIVERIES))
