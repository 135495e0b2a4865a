"""The addresses of the pages of load-outs, pick-ups and customs, and their place in the menu."""

from portal.core.permissions import Permission
from portal.web.cases import case_paths
from portal.web.navigation import GOODS, WORK, Link, add
from rulebook.text import Text
from warehouses import models
from warehouses.load_out import forms, views
from warehouses.receipts.views import WAYS_OUT

urlpatterns = [
    *case_paths(models.Truck),
    *case_paths(models.LoadOut, [forms.Deregister], views.LoadOutList, views.LoadOutPage),
    *case_paths(models.Appointment),
    *case_paths(models.Pickup, [forms.Admit], page=views.PickupPage),
    *case_paths(models.Clearance, (), views.ClearanceList, views.ClearancePage),
]

add(
    Link(WORK, 5, Text("Gate"), "pickups-new", Permission.RUN_WAREHOUSE),
    Link(GOODS, 30, Text("Load-outs"), "load-outs", Permission.SEE_RECEIPTS),
    Link(GOODS, 35, Text("Customs"), "clearances", Permission.SEE_RECEIPTS),
)
WAYS_OUT["load-outs-new"] = forms.Deregister
