"""The API routes of statements."""

from typing import Any

from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import decorators, serializers, viewsets
from rest_framework.request import Request
from rest_framework.response import Response

from invoicing.ledger.api import CloseOutSerializer
from invoicing.statements.forms import ChooseStatement
from invoicing.statements.sheet import statement_sheet
from invoicing.statements.statements import Statement, as_document
from portal.api.errors import invalid
from portal.api.resources import money_field, routes, single
from portal.core.permissions import Permission
from portal.web import downloads
from portal.web.actions import signed_in


class StatementLineSerializer(serializers.Serializer):
    day = serializers.DateField()
    kind = serializers.CharField()
    subject = serializers.CharField()
    account = serializers.CharField(allow_null=True)
    amount = money_field()
    balance = money_field()


class HeldLineSerializer(StatementLineSerializer):
    pot = serializers.CharField()


class SummaryLineSerializer(serializers.Serializer):
    kind = serializers.CharField()
    amount = money_field()


class HeldSerializer(serializers.Serializer):
    pot = serializers.CharField()
    amount = money_field()


class StatementCloseOutSerializer(CloseOutSerializer):
    account = serializers.CharField()
    contract = serializers.CharField()


class StatementSerializer(serializers.Serializer):
    member = serializers.CharField()
    account = serializers.CharField(allow_null=True)
    first = serializers.DateField()
    last = serializers.DateField()
    opening = money_field()
    closing = money_field()
    lines = StatementLineSerializer(many=True)
    held = HeldSerializer(many=True)
    held_opening = money_field()
    held_closing = money_field()
    held_lines = HeldLineSerializer(many=True)
    total_opening = money_field()
    total_closing = money_field()
    summary = SummaryLineSerializer(many=True)
    close_outs = StatementCloseOutSerializer(many=True)
    close_out_profit = money_field()


_CHOICE = [
    OpenApiParameter("period", description="2025-05-08 or 2025-05"),
    OpenApiParameter("member"),
    OpenApiParameter("account"),
    OpenApiParameter("exchange", description="DCE or ZCE"),
]


_FILE: Any = {(200, "application/octet-stream"): bytes}


class Statements(viewsets.ViewSet):
    permission = Permission.SEE_MONEY

    def _chosen(self, request: Request) -> Statement:
        form = ChooseStatement(request.query_params.dict(), signed_in(request, self.permission))
        if not form.is_valid():
            raise invalid(form)
        return form.statement()

    @extend_schema(parameters=_CHOICE, responses=single(StatementSerializer))
    def list(self, request: Request) -> Response:
        return Response(StatementSerializer(self._chosen(request).facts()).data)

    @extend_schema(parameters=_CHOICE, responses=_FILE)
    @decorators.action(detail=False)
    def pdf(self, request: Request) -> Any:
        chosen = self._chosen(request)
        return downloads.document_pdf(as_document(by=chosen.user, statement=chosen))

    @extend_schema(parameters=_CHOICE, responses=_FILE)
    @decorators.action(detail=False)
    def xlsx(self, request: Request) -> Any:
        return statement_sheet(self._chosen(request), "xlsx")

    @extend_schema(parameters=_CHOICE, responses=_FILE)
    @decorators.action(detail=False)
    def csv(self, request: Request) -> Any:
        return statement_sheet(self._chosen(request), "csv")


urlpatterns = routes({"statement": Statements})
