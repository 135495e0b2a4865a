"""The addresses of the pages of deposits and withdrawals, and their place in the menu."""

from django.urls import path

from invoicing.funds import checklist, views
from invoicing.funds.forms import RecordFunds
from invoicing.models import FundsRequest
from portal.core.permissions import Permission
from portal.desk.checklist import ITEMS
from portal.web.actions import action_path
from portal.web.navigation import MONEY, Link, add
from portal.web.transitions import transition_paths
from rulebook.text import Text

urlpatterns = [
    path("funds/", views.FundsList.as_view(), name="funds-requests"),
    action_path("funds/new/", RecordFunds, "funds-enter"),
    *transition_paths(FundsRequest, "funds"),
]

add(Link(MONEY, 30, Text("Deposits and withdrawals"), "funds-requests", Permission.SEE_MONEY))
ITEMS.extend(checklist.ITEMS)
