"""The API routes that need no sign-in."""

from dataclasses import asdict

from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers, viewsets
from rest_framework.permissions import AllowAny
from rest_framework.request import Request
from rest_framework.response import Response

from portal.api.resources import Working
from portal.core import clock
from portal.core.rules import Rulebook
from portal.files import cells
from portal.market.views.public import compared
from portal.models.market import stored_contracts
from rulebook import calculators
from rulebook.contracts import listed_in


class TimetableSerializer(serializers.Serializer):
    contract = serializers.CharField()
    first_trading_day = serializers.DateField()
    last_rolling_day = serializers.DateField(allow_null=True)
    last_trading_day = serializers.DateField()
    submission_day = serializers.DateField()
    matching_day = serializers.DateField()
    last_delivery_day = serializers.DateField()
    provisional = serializers.BooleanField()
    assumed = serializers.BooleanField()


class Timetables(viewsets.ViewSet):
    permission_classes = [AllowAny]
    lookup_url_kwarg = "contract"

    @extend_schema(responses=TimetableSerializer(many=True), parameters=[OpenApiParameter("month", str)])
    def list(self, request: Request) -> Response:
        """Every contract of one delivery month, such as 2025-05."""
        today = clock.today()
        typed = request.query_params.get("month")
        listed = Rulebook(today).of_codes(listed_in(cells.read_date(f"{typed}-01") if typed else today))
        rows = [{"contract": rules.code, **asdict(rules.timetable)} for rules in listed]
        return Response(TimetableSerializer(rows, many=True).data)

    @extend_schema(responses=TimetableSerializer, parameters=[OpenApiParameter("contract", str, "path")])
    def retrieve(self, request: Request, contract: str) -> Response:
        rules = Rulebook(clock.today()).of_code(contract)
        return Response(TimetableSerializer({"contract": rules.code, **asdict(rules.timetable)}).data)


class RuleSerializer(serializers.Serializer):
    value = serializers.CharField()
    article = serializers.CharField()
    assumed = serializers.BooleanField()


class ComparedRuleSerializer(serializers.Serializer):
    subject = serializers.CharField()
    name = serializers.CharField()
    title = serializers.CharField()
    differs = serializers.BooleanField()
    left = RuleSerializer(allow_null=True)
    right = RuleSerializer(allow_null=True)


class Editions(viewsets.ViewSet):
    """A product's rules under two editions."""

    permission_classes = [AllowAny]

    @extend_schema(
        responses=ComparedRuleSerializer(many=True),
        parameters=[OpenApiParameter(name, str) for name in ("product", "left", "right")],
    )
    def list(self, request: Request) -> Response:
        rows = [
            {"subject": subject, "name": row.name, "title": row.label, "differs": row.differs}
            | {
                side: one and {"value": value, "article": one.article, "assumed": one.assumed}
                for side, (one, value) in zip(("left", "right"), row.cells, strict=True)
            }
            for subject, own in compared(request.query_params)["subjects"]
            for row in own
        ]
        return Response(ComparedRuleSerializer(rows, many=True).data)


class CalculationRequestSerializer(serializers.Serializer):
    calculator = serializers.ChoiceField(list(calculators.CALCULATORS))
    inputs = serializers.DictField()


class CalculationSerializer(serializers.Serializer):
    result = serializers.CharField()
    assumed = serializers.BooleanField()
    working = Working()


class CalculatorSerializer(serializers.Serializer):
    calculator = serializers.CharField()
    title = serializers.CharField()
    unit = serializers.CharField()
    inputs = serializers.ListField(child=serializers.CharField())


class Calculations(viewsets.ViewSet):
    permission_classes = [AllowAny]

    @extend_schema(responses=CalculatorSerializer(many=True))
    def list(self, request: Request) -> Response:
        rows = [{"calculator": name, **vars(one)} for name, one in calculators.CALCULATORS.items()]
        return Response(CalculatorSerializer(rows, many=True).data)

    @extend_schema(request=CalculationRequestSerializer, responses={200: CalculationSerializer})
    def create(self, request: Request) -> Response:
        with stored_contracts():
            worked = calculators.calculate(request.data, Rulebook(clock.today()))
        return Response(calculators.shown(worked))
