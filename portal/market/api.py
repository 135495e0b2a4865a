"""The API routes of reference data, positions and quotes."""

from typing import Any

from django.db.models import Q
from rest_framework import mixins, serializers, viewsets

from portal.api.resources import Listing, Resource, RowSerializer, routes
from portal.core import clock, market
from portal.core.permissions import Permission
from portal.market import public_api
from portal.models import Account, CalendarDay, Party, Position, Quote, Setting
from portal.web.actions import signed_in


class FirmSerializer(RowSerializer):
    class Meta:
        model = Party
        fields = ["code", "kind", "name", "name_en"]


class Firms(Listing):
    """The caller's own firm and the inspection agencies. Exchange staff read every firm."""

    serializer_class = FirmSerializer
    filterset_fields = ["kind"]

    def get_queryset(self) -> Any:
        own = super().get_queryset()
        return (
            own if own.query.is_empty() else Party.objects.filter(Q(pk__in=own) | Q(kind=Party.Kind.AGENCY))
        )


class SettingSerializer(RowSerializer):
    class Meta:
        model = Setting
        fields = ["name", "product", "edition", "value", "since"]


class Settings(Listing):
    """The figures that the exchange has set in place of the rulebook's."""

    serializer_class = SettingSerializer
    permission = Permission.RUN_CLOSE
    filterset_fields = ["name", "product"]


class CalendarDaySerializer(RowSerializer):
    class Meta:
        model = CalendarDay
        fields = ["day", "kind"]


class CalendarDays(mixins.ListModelMixin, viewsets.GenericViewSet):
    """The holidays and closures that exchange staff have entered."""

    serializer_class = CalendarDaySerializer
    permission = Permission.SIGNED_IN
    filterset_fields = ["day", "kind"]

    def get_queryset(self) -> Any:
        if not getattr(self, "swagger_fake_view", False):
            signed_in(self.request, self.permission)
        return CalendarDay.objects.all()


class AccountSerializer(RowSerializer):
    name = serializers.CharField(source="client.name")
    kind = serializers.CharField(source="client.kind")

    class Meta:
        model = Account
        fields = ["code", "member", "client", "name", "kind"]


class Accounts(Resource):
    serializer_class = AccountSerializer
    permission = Permission.SEE_DELIVERIES
    related = ["client"]
    filterset_fields = ["member", "client"]


class PositionSerializer(RowSerializer):
    contract = serializers.CharField(source="book.contract_id")
    day = serializers.DateField(source="book.day")

    class Meta:
        model = Position
        fields = ["contract", "day", "account", "side", "opened", "lots"]


class Positions(Listing):
    """The open lots in each contract's latest positions."""

    serializer_class = PositionSerializer
    permission = Permission.SEE_DELIVERIES
    related = ["book"]
    filterset_fields = ["account", "side", "book__contract"]

    def get_queryset(self) -> Any:
        rows = super().get_queryset()
        return (
            rows
            if rows.query.is_empty()
            else rows.filter(book__in=market.latest_books(clock.today()), lots__gt=0)
        )


class QuoteSerializer(RowSerializer):
    class Meta:
        model = Quote
        fields = ["contract", "day", "settle", "volume_lots", "turnover"]


class Quotes(Listing):
    serializer_class = QuoteSerializer
    filterset_fields = ["contract", "day"]


urlpatterns = routes(
    {
        "firms": Firms,
        "parameter-settings": Settings,
        "calendar-days": CalendarDays,
        "accounts": Accounts,
        "positions": Positions,
        "quotes": Quotes,
        "public/editions": public_api.Editions,
        "public/timetables": public_api.Timetables,
        "public/calculations": public_api.Calculations,
    }
)
