"""The addresses of this app's pages, and their place in the menu."""

from django.urls import path

from invoicing import checklist, forms, views
from portal.core.permissions import Permission
from portal.desk.checklist import ITEMS
from portal.web.actions import action_path
from portal.web.exports import exportable
from portal.web.navigation import MONEY, Link, add
from rulebook.text import Text

urlpatterns = [
    path("ledger/", views.LedgerList.as_view(), name="ledger"),
    action_path("ledger/<number>/reverse/", forms.Reverse, "entry-reverse"),
    path("trial-balance/", exportable(views.trial_balance), name="trial-balance"),
    path("statements/", views.statement, name="statement"),
    path("funds/", views.FundsList.as_view(), name="funds-requests"),
    action_path("funds/new/", forms.EnterFunds, "funds-enter"),
    action_path("funds/<number>/approve/", forms.ApproveFunds, "funds-approve"),
    action_path("funds/<number>/reject/", forms.RejectFunds, "funds-reject"),
    path("invoicing/", views.BillingList.as_view(), name="billings"),
    action_path("invoicing/<number>/details/", forms.GiveDetails, "invoice-details"),
    action_path("invoicing/<number>/pass/", forms.PassInvoice, "invoice-pass"),
    action_path("invoicing/<number>/terms/", forms.ProposeTerms, "terms-propose"),
    action_path("invoicing/invoices/<number>/confirm/", forms.ConfirmInvoice, "invoice-confirm"),
    action_path("invoicing/invoices/<number>/reject/", forms.RejectInvoice, "invoice-reject"),
    path("invoicing/invoices/<number>/file/", views.invoice_file, name="invoice-file"),
    action_path("invoicing/terms/<number>/accept/", forms.AcceptTerms, "terms-accept"),
    action_path("invoicing/terms/<number>/decline/", forms.DeclineTerms, "terms-decline"),
]

add(
    Link(MONEY, 10, Text("Invoices"), "billings", Permission.SEE_DELIVERIES),
    Link(MONEY, 20, Text("Statements"), "statement", Permission.SEE_MONEY),
    Link(MONEY, 30, Text("Deposits and withdrawals"), "funds-requests", Permission.SEE_MONEY),
    Link(MONEY, 40, Text("Ledger"), "ledger", Permission.SEE_MONEY),
    Link(MONEY, 50, Text("Trial balance"), "trial-balance", Permission.KEEP_LEDGER),
)
ITEMS.extend(checklist.ITEMS)
