"""The API routes of load-outs, pick-ups and customs."""

from typing import Any

from rest_framework import serializers

from portal.api.cases import resource
from portal.api.resources import Listing, RowSerializer, post, routes
from portal.core.permissions import Permission
from warehouses import models
from warehouses.disputes import forms
from warehouses.goods.filters import OF_CASE, OF_GOODS
from warehouses.load_out.forms import desk, gate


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
        **resource(models.Truck, Permission.SEE_RECEIPTS, [*OF_CASE, "day"], desk.TRUCK),
        **resource(
            models.LoadOut,
            Permission.SEE_RECEIPTS,
            OF_CASE,
            (desk.Deregister, *desk.LOAD_OUT, *forms.ON_LOAD_OUT),
            code=post(desk.GetCode, CodeSerializer, "code"),
        ),
        **resource(models.Appointment, Permission.SEE_RECEIPTS, [*OF_CASE, "day"], desk.APPOINTMENT),
        **resource(
            models.Pickup,
            Permission.SEE_RECEIPTS,
            [*OF_CASE, "day"],
            (gate.Admit, *desk.PICKUP, forms.ObjectToMoisture),
        ),
        **resource(models.Clearance, Permission.SEE_RECEIPTS, OF_CASE, desk.CLEARANCE),
        **resource(models.Sample, Permission.SEE_RECEIPTS, [*OF_GOODS, "day"]),
    }
)
