"""The addresses of the pages of the ledger, and their place in the menu."""

from django.urls import path

from invoicing.ledger import views
from invoicing.models import Entry
from portal.core.permissions import Permission
from portal.web.exports import exportable
from portal.web.navigation import MONEY, Link, add
from portal.web.transitions import transition_paths
from rulebook.text import Text

urlpatterns = [
    path("ledger/", views.LedgerList.as_view(), name="ledger"),
    path("trial-balance/", exportable(views.trial_balance), name="trial-balance"),
    *transition_paths(Entry, "ledger"),
]

add(
    Link(MONEY, 40, Text("Ledger"), "ledger", Permission.SEE_MONEY),
    Link(MONEY, 50, Text("Trial balance"), "trial-balance", Permission.KEEP_LEDGER),
)
