"""The addresses of the pages of inspections, and their place in the menu."""

from portal.core.permissions import Permission
from portal.web.cases import case_paths
from portal.web.navigation import GOODS, Link, add
from rulebook.text import Text
from warehouses import models
from warehouses.inspection import views

urlpatterns = case_paths(models.Inspection, (), views.InspectionList, views.InspectionPage)

add(Link(GOODS, 40, Text("Inspections"), "inspections", Permission.SEE_INSPECTIONS))
