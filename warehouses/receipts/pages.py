"""The addresses of the pages of receipts, and their place in the menu."""

from django.urls import path

from portal.core.permissions import Permission
from portal.market.views.directory import CLIENT_LISTS
from portal.web.actions import action_path
from portal.web.cases import case_paths
from portal.web.navigation import GOODS, MONEY, Link, add
from rulebook.text import Text
from warehouses import models
from warehouses.receipts import forms, views

urlpatterns = [
    path("receipts/", views.ReceiptList.as_view(), name="receipts"),
    action_path("receipts/new/", forms.Register, "receipt-register"),
    path("receipts/<number>/", views.receipt, name="receipt"),
    *case_paths(models.Hold, forms.NEW_HOLDS, views.HoldList, views.HoldPage),
    *case_paths(models.Transfer, forms.NEW_TRANSFERS, views.TransferList, views.TransferPage),
    *case_paths(models.Certificate, [forms.FileCertificate], views.CertificateList),
    *case_paths(models.PremiumInvoice, (), views.PremiumInvoiceList, views.PremiumInvoicePage),
    *case_paths(models.StorageBill, (), views.BillList, views.BillPage),
    *case_paths(models.StorageCharge, (), views.ChargeList),
]

add(
    Link(GOODS, 10, Text("Receipts"), "receipts", Permission.SEE_RECEIPTS),
    Link(GOODS, 60, Text("Transfers"), "transfers", Permission.SEE_DELIVERIES),
    Link(GOODS, 70, Text("Pledges and margin"), "holds", Permission.SEE_RECEIPTS),
    Link(GOODS, 80, Text("Certificates"), "certificates", Permission.SEE_DELIVERIES),
    Link(MONEY, 16, Text("Storage fees"), "storage-charges", Permission.SEE_RECEIPTS),
    Link(MONEY, 17, Text("Storage bills"), "storage-bills", Permission.SEE_STORAGE_BILLS),
    Link(MONEY, 18, Text("Premium invoices"), "premium-invoices", Permission.SEE_RECEIPTS),
)
CLIENT_LISTS.append((Text("Receipts"), "receipts"))
