"""The API routes of the ledger."""

from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers, viewsets
from rest_framework.request import Request
from rest_framework.response import Response

from invoicing.ledger import balances
from invoicing.models import CloseOut, Entry, Leg
from portal.api.cases import with_transitions
from portal.api.resources import Listing, Resource, RowSerializer, Working, money_field, routes, single
from portal.core import hours
from portal.core.permissions import Permission
from portal.files.cells import read_date
from portal.web.actions import signed_in


class EntrySerializer(RowSerializer):
    class Meta:
        model = Entry
        fields = ["number", "day", "kind", "subject", "amount", "working"]


@with_transitions
class Entries(Resource):
    serializer_class = EntrySerializer
    permission = Permission.KEEP_LEDGER
    filterset_fields = ["day", "kind", "subject"]


class LegSerializer(RowSerializer):
    entry = serializers.CharField()
    kind = serializers.CharField(source="entry.kind")
    subject = serializers.CharField(source="entry.subject")
    working = Working(source="entry.working")

    class Meta:
        model = Leg
        fields = ["entry", "day", "kind", "subject", "party", "account", "pot", "amount", "working"]


class Ledger(Listing):
    """Movements in the accounts of the user's firm."""

    serializer_class = LegSerializer
    permission = Permission.SEE_MONEY
    related = ["entry"]
    filterset_fields = ["day", "pot", "party", "account", "entry", "entry__subject"]


class CloseOutSerializer(RowSerializer):
    class Meta:
        model = CloseOut
        fields = ["day", "account", "contract", "side", "lots", "price", "previous_price", "profit"]


class CloseOuts(Listing):
    """Positions that delivery closed, with the profit or loss for the clearing system to book."""

    serializer_class = CloseOutSerializer
    permission = Permission.SEE_MONEY
    filterset_fields = ["day", "account", "contract"]


class TrialRowSerializer(serializers.Serializer):
    pot = serializers.CharField()
    debits = money_field()
    credits = money_field()
    balance = money_field()


class MemberFundsSerializer(serializers.Serializer):
    member = serializers.CharField()
    funds = money_field()


class TrialBalanceSerializer(serializers.Serializer):
    day = serializers.DateField()
    rows = TrialRowSerializer(many=True)
    debits = money_field()
    credits = money_field()
    members = MemberFundsSerializer(many=True)


class TrialBalance(viewsets.ViewSet):
    permission = Permission.KEEP_LEDGER

    @extend_schema(parameters=[OpenApiParameter("day")], responses=single(TrialBalanceSerializer))
    def list(self, request: Request) -> Response:
        user = signed_in(request, self.permission)
        typed = request.query_params.get("day")
        day = read_date(typed) if typed else hours.current(user.party_id).business_day
        return Response(TrialBalanceSerializer(balances.trial_balance(user, day)).data)


urlpatterns = routes(
    {"entries": Entries, "ledger": Ledger, "close-outs": CloseOuts, "trial-balance": TrialBalance}
)
