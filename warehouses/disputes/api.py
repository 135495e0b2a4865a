"""The API routes of disputes."""

from portal.api.cases import resource
from portal.api.resources import routes
from portal.core.permissions import Permission
from warehouses import models
from warehouses.goods.filters import OF_CASE

urlpatterns = routes(resource(models.Dispute, Permission.SEE_DISPUTES, [*OF_CASE, "kind"]))
