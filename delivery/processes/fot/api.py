"""The API routes of FOT handovers."""

from delivery.models import Evidence, Handover, Load
from portal.api.cases import resource
from portal.api.resources import routes
from portal.core.permissions import Permission

urlpatterns = routes(
    {
        **resource(Handover, Permission.SEE_HANDOVERS, ["place", "state", "day"]),
        **resource(Load, Permission.SEE_HANDOVERS, ["state"]),
        **resource(Evidence, Permission.SEE_HANDOVERS, ["kind"]),
    }
)
