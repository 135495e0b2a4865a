"""The API routes of inspections."""

from portal.api.cases import resource
from portal.api.resources import routes
from portal.core.permissions import Permission
from warehouses import models
from warehouses.goods.filters import OF_CASE
from warehouses.inspection import forms

urlpatterns = routes(
    {
        **resource(
            models.Inspection,
            Permission.SEE_INSPECTIONS,
            [*OF_CASE, "subject", "purpose"],
            [forms.SendReport],
        )
    }
)
