"""The addresses of this app's pages, and their place in the menu."""

from django.urls import path

from invoicing import checklist, views
from invoicing.forms.funds import RecordFunds
from invoicing.models import Billing, Entry, FundsRequest, Invoice, Terms
from portal.core.permissions import Permission
from portal.desk.checklist import ITEMS
from portal.web.actions import action_path
from portal.web.exports import exportable
from portal.web.navigation import MONEY, Link, add
from portal.web.transitions import transition_paths
from rulebook.text import Text

urlpatterns = [
    path("ledger/", views.LedgerList.as_view(), name="ledger"),
    path("trial-balance/", exportable(views.trial_balance), name="trial-balance"),
    path("statements/", views.statement, name="statement"),
    path("funds/", views.FundsList.as_view(), name="funds-requests"),
    action_path("funds/new/", RecordFunds, "funds-enter"),
    path("invoicing/", views.BillingList.as_view(), name="billings"),
    path("invoicing/invoices/<number>/file/", views.invoice_file, name="invoice-file"),
    *transition_paths(Entry, "ledger"),
    *transition_paths(FundsRequest, "funds"),
    *transition_paths(Billing, "invoicing"),
    *transition_paths(Invoice, "invoicing/invoices"),
    *transition_paths(Terms, "invoicing/terms"),
]

add(
    Link(MONEY, 10, Text("Invoices"), "billings", Permission.SEE_DELIVERIES),
    Link(MONEY, 20, Text("Statements"), "statement", Permission.SEE_MONEY),
    Link(MONEY, 30, Text("Deposits and withdrawals"), "funds-requests", Permission.SEE_MONEY),
    Link(MONEY, 40, Text("Ledger"), "ledger", Permission.SEE_MONEY),
    Link(MONEY, 50, Text("Trial balance"), "trial-balance", Permission.KEEP_LEDGER),
)
ITEMS.extend(checklist.ITEMS)
