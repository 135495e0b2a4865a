"""The addresses of the pages of places and their standards, and their place in the menu."""

from django.contrib.auth.decorators import login_not_required
from django.urls import path

from portal.desk.checklist import ITEMS
from portal.web.cases import case_paths
from portal.web.exports import exportable
from portal.web.navigation import PUBLIC, Link, add
from rulebook.text import Text
from warehouses.models import PickupPoint
from warehouses.places import checklist, views

urlpatterns = [
    path("public/receipt-report/", login_not_required(views.ReceiptReport.as_view()), name="receipt-report"),
    path("public/warehouses/<code>/", views.place, name="place"),
    path("public/standards/", exportable(views.standards), name="standards"),
    *case_paths(PickupPoint),
]

add(
    Link(PUBLIC, 30, Text("Receipt report"), "receipt-report"),
    Link(PUBLIC, 40, Text("Standards and fees"), "standards"),
)
ITEMS.extend(checklist.ITEMS)
