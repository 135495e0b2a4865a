"""The API routes of load-outs, pick-ups and customs."""

from typing import Any

from rest_framework import serializers

from portal.api.cases import resource
from portal.api.resources import Listing, RowSerializer, post, routes
from portal.core.permissions import Permission
from portal.web.transitions import form_of
from warehouses import models
from warehouses.goods.filters import OF_CASE, OF_GOODS
from warehouses.load_out import admission, forms


class CustomsNoticeSerializer(RowSerializer):
    class Meta:
        model = models.Clearance
        fields = ["number", "notified_at", "notice"]


class CustomsNotices(Listing):
    """What the exchange has told customs, for a link to its system to collect."""

    serializer_class = CustomsNoticeSerializer
    permission = Permission.REVIEW

    def get_queryset(self) -> Any:
        return super().get_queryset().exclude(notified_at=None)


class CodeSerializer(serializers.Serializer):
    load_out = serializers.CharField()
    code = serializers.CharField()
    tries = serializers.IntegerField()


urlpatterns = routes(
    {
        "customs-notices": CustomsNotices,
        **resource(models.Truck, Permission.SEE_RECEIPTS, [*OF_CASE, "day"]),
        **resource(
            models.LoadOut,
            Permission.SEE_RECEIPTS,
            OF_CASE,
            [forms.Deregister],
            code=post(form_of(admission.issue_code), CodeSerializer, "code"),
        ),
        **resource(models.Appointment, Permission.SEE_RECEIPTS, [*OF_CASE, "day"]),
        **resource(models.Pickup, Permission.SEE_RECEIPTS, [*OF_CASE, "day"], [forms.Admit]),
        **resource(models.Clearance, Permission.SEE_RECEIPTS, OF_CASE),
        **resource(models.Sample, Permission.SEE_RECEIPTS, [*OF_GOODS, "day"]),
    }
)
