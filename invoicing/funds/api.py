"""The API routes of deposits and withdrawals."""

from invoicing.funds.forms import RecordFunds
from invoicing.models import FundsRequest
from portal.api.cases import with_transitions
from portal.api.resources import Resource, RowSerializer, WithWarnings, post, routes
from portal.core.permissions import Permission


class FundsRequestSerializer(WithWarnings, RowSerializer):
    class Meta:
        model = FundsRequest
        fields = ["number", "member", "kind", "amount", "bank_reference", "state", "reason", "warnings"]


@with_transitions
class FundsRequests(Resource):
    serializer_class = FundsRequestSerializer
    permission = Permission.SEE_MONEY
    filterset_fields = ["member", "state"]
    create = post(RecordFunds, FundsRequestSerializer)


urlpatterns = routes({"funds-requests": FundsRequests})
