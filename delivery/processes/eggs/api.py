"""The API routes of held egg deliveries and epidemics."""

from delivery.models import Deferral
from delivery.processes.eggs import forms
from portal.api.cases import resource
from portal.api.resources import routes
from portal.core.permissions import Permission
from warehouses.models import Epidemic

urlpatterns = routes(
    {
        **resource(Deferral, Permission.SEE_HANDOVERS, ["place", "state"]),
        **resource(Epidemic, Permission.SIGNED_IN, ["product", "state"], [forms.Declare]),
    }
)
