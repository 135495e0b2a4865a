"""The API routes of load-ins."""

from portal.api.cases import resource
from portal.api.resources import routes
from portal.core.permissions import Permission
from warehouses import models
from warehouses.goods.filters import OF_CASE
from warehouses.load_in import forms

urlpatterns = routes(
    {
        **resource(models.LoadIn, Permission.SEE_RECEIPTS, OF_CASE, forms.NEW),
        **resource(models.Paper, Permission.SEE_RECEIPTS, [*OF_CASE, "subject"]),
    }
)
