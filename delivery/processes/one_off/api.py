"""The API routes of one-off delivery."""

from delivery.core.api import DeclarationSerializer, DeliveryResource
from delivery.models import Obligation
from delivery.processes.one_off.forms import SubmitList
from portal.api.resources import RowSerializer, post, routes
from portal.models import Contract


class ContractSerializer(RowSerializer):
    class Meta:
        model = Contract
        fields = ["code", "exchange", "product", "edition"]


class Contracts(DeliveryResource):
    serializer_class = ContractSerializer
    filterset_fields = ["product"]
    submit_receipts = post(SubmitList, DeclarationSerializer, "submit_receipts", many=True)


class ObligationSerializer(RowSerializer):
    class Meta:
        model = Obligation
        fields = ["number", "contract", "account", "side", "lots", "margin", "state"]


class Obligations(DeliveryResource):
    serializer_class = ObligationSerializer
    filterset_fields = ["contract", "account", "side", "state"]


urlpatterns = routes({"contracts": Contracts, "obligations": Obligations})
