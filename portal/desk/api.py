"""The desk's API routes. Those of search, the calendar and the checklist are defined here."""

from typing import Any

from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers, viewsets
from rest_framework.request import Request
from rest_framework.response import Response

from portal.api.resources import post, routes
from portal.core.permissions import Permission
from portal.desk import checklist, records_api, subscription
from portal.desk.overviews_api import Overviews
from portal.desk.views import month, search
from portal.web.actions import signed_in


class FoundRowSerializer(serializers.Serializer):
    number = serializers.CharField()
    name = serializers.CharField(source="*")


class FoundSerializer(serializers.Serializer):
    kind = serializers.CharField(source="route")
    title = serializers.CharField(source="page.title")
    rows = FoundRowSerializer(many=True)
    more = serializers.BooleanField()


class Search(viewsets.ViewSet):
    """The first few clients, contracts, receipts, deliveries and documents that match, or any row by its number."""

    permission = Permission.SIGNED_IN

    @extend_schema(parameters=[OpenApiParameter("q", str)], responses=FoundSerializer(many=True))
    def list(self, request: Request) -> Response:
        found = search.find(signed_in(request, self.permission), request.query_params.get("q", ""))
        return Response(FoundSerializer(found, many=True).data)


class ContractDateSerializer(serializers.Serializer):
    kind = serializers.CharField()
    contracts = serializers.ListField(child=serializers.CharField())


class DaySerializer(serializers.Serializer):
    day = serializers.DateField()
    trading = serializers.BooleanField()
    provisional = serializers.BooleanField()
    count = serializers.IntegerField()
    todos = records_api.TodoSerializer(many=True)
    contract_dates = ContractDateSerializer(many=True)


class SubscriptionSerializer(serializers.Serializer):
    url = serializers.CharField(allow_null=True)


class Calendar(viewsets.ViewSet):
    """Each day of a month, with the `count` of its open deadlines and the first few of them."""

    permission = Permission.SIGNED_IN
    open_feed = post(subscription.Open, SubscriptionSerializer, "open_feed")
    close_feed = post(subscription.Close, SubscriptionSerializer, "close_feed")

    @extend_schema(parameters=[OpenApiParameter("month", str)], responses=DaySerializer(many=True))
    def list(self, request: Request) -> Response:
        user = signed_in(request, self.permission)
        days = month.days_of(user, month.read_month(request.query_params.get("month", "")))
        return Response(DaySerializer(days, many=True).data)


class ChecklistItemSerializer(serializers.Serializer):
    name = serializers.CharField()
    title = serializers.CharField()
    why = serializers.CharField()
    url = serializers.CharField()
    done = serializers.BooleanField()


class Checklist(viewsets.ViewSet):
    """The steps from an empty database to a first close."""

    permission = Permission.RUN_CLOSE

    @extend_schema(responses=ChecklistItemSerializer(many=True))
    def list(self, request: Request) -> Response:
        items: Any = checklist.progress(signed_in(request, self.permission).party_id)
        return Response(ChecklistItemSerializer(items, many=True).data)


urlpatterns = routes(
    {
        "todos": records_api.Todos,
        "reminders": records_api.Reminders,
        "documents": records_api.Documents,
        "public/documents": records_api.Verifications,
        "audit-events": records_api.AuditEvents,
        "overviews": Overviews,
        "search": Search,
        "calendar": Calendar,
        "checklist": Checklist,
    }
)
