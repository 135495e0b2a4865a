"""The addresses of the pages of held egg deliveries and epidemics, and their place in the menu."""

from delivery.models import Deferral
from delivery.processes.eggs import forms, views
from portal.core.permissions import Permission
from portal.web.cases import case_paths
from portal.web.navigation import GOODS, Link, add
from rulebook.text import Text
from warehouses.models import Epidemic

urlpatterns = [
    *case_paths(Deferral, page=views.DeferralPage),
    *case_paths(Epidemic, [forms.Declare], views.EpidemicList, views.EpidemicPage),
]

add(Link(GOODS, 90, Text("Epidemics"), "epidemics", Permission.SEE_HANDOVERS))
