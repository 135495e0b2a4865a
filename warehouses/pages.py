"""The addresses of this app's pages, and their place in the menu."""

from django.contrib.auth.decorators import login_not_required
from django.urls import path

from portal.desk.checklist import ITEMS
from portal.permissions import Permission
from portal.views.directory import CLIENT_LISTS
from portal.web.actions import action_path
from portal.web.cases import case_paths
from portal.web.exports import exportable
from portal.web.navigation import GOODS, MONEY, PUBLIC, WORK, Link, add
from rulebook.text import Text
from warehouses import checklist, models
from warehouses.forms import holding, money
from warehouses.forms import load_ins as in_forms
from warehouses.forms import load_outs as out_forms
from warehouses.views import load_ins, load_outs, premiums, public, receipts, storage

urlpatterns = [
    path("receipts/", receipts.ReceiptList.as_view(), name="receipts"),
    action_path("receipts/new/", holding.Register, "receipt-register"),
    path("receipts/<number>/", receipts.receipt, name="receipt"),
    *case_paths(models.LoadIn, in_forms.NEW, load_ins.LoadInList, load_ins.LoadInPage),
    *case_paths(models.Inspection, (), load_ins.InspectionList, load_ins.InspectionPage),
    *case_paths(models.Paper, in_forms.PAPER),
    *case_paths(models.Truck, out_forms.TRUCK),
    *case_paths(models.Hold, holding.NEW_HOLDS, receipts.HoldList, receipts.HoldPage),
    *case_paths(models.Transfer, holding.NEW_TRANSFERS, receipts.TransferList, receipts.TransferPage),
    *case_paths(models.Certificate, holding.CERTIFICATE, receipts.CertificateList),
    *case_paths(models.LoadOut, [out_forms.Deregister], load_outs.LoadOutList, load_outs.LoadOutPage),
    *case_paths(models.Appointment, out_forms.APPOINTMENT),
    *case_paths(models.Pickup, [out_forms.Admit], page=load_outs.PickupPage),
    *case_paths(models.Dispute, (), load_outs.DisputeList, load_outs.DisputePage),
    *case_paths(models.Clearance, (), load_outs.ClearanceList, load_outs.ClearancePage),
    *case_paths(models.PickupPoint, [money.Quote]),
    *case_paths(models.PremiumInvoice, (), premiums.PremiumInvoiceList, premiums.PremiumInvoicePage),
    *case_paths(models.StorageBill, (), storage.BillList, storage.BillPage),
    *case_paths(models.StorageCharge, (), storage.ChargeList),
    path("public/receipt-report/", login_not_required(public.ReceiptReport.as_view()), name="receipt-report"),
    path("public/warehouses/<code>/", public.place, name="place"),
    path("public/standards/", exportable(public.standards), name="standards"),
]

_SEE = Permission.SEE_RECEIPTS
add(
    Link(WORK, 5, Text("Gate"), "pickups-new", Permission.RUN_WAREHOUSE),
    Link(GOODS, 10, Text("Receipts"), "receipts", _SEE),
    Link(GOODS, 20, Text("Load-ins"), "load-ins", _SEE),
    Link(GOODS, 30, Text("Load-outs"), "load-outs", _SEE),
    Link(GOODS, 35, Text("Customs"), "clearances", _SEE),
    Link(GOODS, 40, Text("Inspections"), "inspections", Permission.SEE_INSPECTIONS),
    Link(GOODS, 50, Text("Disputes"), "disputes", Permission.SEE_DISPUTES),
    Link(GOODS, 60, Text("Transfers"), "transfers", Permission.SEE_DELIVERIES),
    Link(GOODS, 70, Text("Pledges and margin"), "holds", _SEE),
    Link(GOODS, 80, Text("Certificates"), "certificates", Permission.SEE_DELIVERIES),
    Link(MONEY, 16, Text("Storage fees"), "storage-charges", _SEE),
    Link(MONEY, 17, Text("Storage bills"), "storage-bills", Permission.SEE_STORAGE_BILLS),
    Link(MONEY, 18, Text("Premium invoices"), "premium-invoices", _SEE),
    Link(PUBLIC, 30, Text("Receipt report"), "receipt-report"),
    Link(PUBLIC, 40, Text("Standards and fees"), "standards"),
)
CLIENT_LISTS.append((Text("Receipts"), "receipts"))
ITEMS.extend(checklist.ITEMS)
