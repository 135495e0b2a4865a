"""The API routes of declarations."""

from typing import Any

from delivery.core.api import DeclarationSerializer, DeliveryResource
from delivery.models import Declaration
from delivery.processes.rolling.forms import Declare
from portal.api.cases import with_transitions
from portal.api.resources import post, routes
from portal.core.permissions import GRANTS, Permission
from portal.web.actions import signed_in


@with_transitions
class Declarations(DeliveryResource):
    serializer_class = DeclarationSerializer
    filterset_fields = ["contract", "account", "process", "day", "state"]
    create = post(Declare, DeclarationSerializer)

    def get_queryset(self) -> Any:
        """The declarations that the user may read. A site gets only the FOT offers at its own places."""
        user: Any = getattr(self.request, "user", None)
        if getattr(self, "swagger_fake_view", False) or Permission.RUN_SITE not in GRANTS[user.role]:
            return super().get_queryset()
        return Declaration.objects.restrict(signed_in(self.request, Permission.RUN_SITE)).filter(fot=True)


urlpatterns = routes({"declarations": Declarations})
