"""The addresses of the pages of disputes, and their place in the menu."""

from portal.core.permissions import Permission
from portal.web.cases import case_paths
from portal.web.navigation import GOODS, Link, add
from rulebook.text import Text
from warehouses import models
from warehouses.disputes import views

urlpatterns = case_paths(models.Dispute, (), views.DisputeList, views.DisputePage)

add(Link(GOODS, 50, Text("Disputes"), "disputes", Permission.SEE_DISPUTES))
