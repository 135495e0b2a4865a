"""The addresses of this app's pages, and their place in the menu."""

from django.urls import path

from portal.permissions import Permission
from portal.web.actions import action_path
from portal.web.navigation import WORK, Link, add
from rulebook.text import Text
from warehouses import forms, views

urlpatterns = [
    path("receipts/", views.ReceiptList.as_view(), name="receipts"),
    action_path("receipts/new/", forms.Register, "receipt-register"),
    path("receipts/<number>/", views.receipt, name="receipt"),
]

add(Link(WORK, 50, Text("Receipts"), "receipts", Permission.SEE_RECEIPTS))
