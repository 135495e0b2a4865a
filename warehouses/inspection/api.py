"""The API routes of inspections."""

from portal.api.cases import resource, serializer_of
from portal.api.resources import post, routes
from portal.core.permissions import Permission
from portal.web.transitions import form_of
from warehouses import models
from warehouses.goods.filters import OF_CASE
from warehouses.inspection import forms, inspections

urlpatterns = routes(
    resource(
        models.Inspection,
        Permission.SEE_INSPECTIONS,
        [*OF_CASE, "subject", "purpose"],
        report=post(
            form_of(inspections.report, forms.SendReport), serializer_of(models.Inspection), "report"
        ),
    )
)
