"""This app's API routes."""

from typing import Any

from rest_framework import serializers

from portal.api.resources import Listing, Resource, RowSerializer, post, routes
from portal.permissions import Permission
from warehouses import forms
from warehouses.models import Designation, Movement, Place, Receipt


class DesignationSerializer(RowSerializer):
    class Meta:
        model = Designation
        fields = ["product", "premium"]


class PlaceSerializer(RowSerializer):
    designations = DesignationSerializer(many=True)

    class Meta:
        model = Place
        fields = ["code", "name", "name_en", "kind", "group", "takes_bonded", "designations"]


class Places(Resource):
    serializer_class = PlaceSerializer
    filterset_fields = ["kind", "group"]

    def get_queryset(self) -> Any:
        return super().get_queryset().prefetch_related("designations")


class ReceiptSerializer(RowSerializer):
    product = serializers.CharField(source="registration.product")
    place = serializers.CharField(source="registration.place_id")
    bonded = serializers.BooleanField(source="registration.bonded")

    class Meta:
        model = Receipt
        fields = ["number", "units", "product", "place", "bonded", "owner", "lots", "held_for"]


class Receipts(Resource):
    serializer_class = ReceiptSerializer
    permission = Permission.SEE_RECEIPTS
    related = ["registration"]
    filterset_fields = ["owner", "held_for"]
    create = post(forms.Register, ReceiptSerializer)


class MovementSerializer(RowSerializer):
    class Meta:
        model = Movement
        fields = ["at", "kind", "units", "lots", "owner", "subject"]


class Movements(Listing):
    serializer_class = MovementSerializer
    permission = Permission.SEE_RECEIPTS
    filterset_fields = ["owner", "subject", "kind"]


urlpatterns = routes({"places": Places, "receipts": Receipts, "receipt-movements": Movements})
