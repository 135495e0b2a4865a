"""Reference data that the pages show or offer as choices."""

from typing import Any

from django.db.models import Q
from rest_framework import mixins, viewsets

from portal.api.resources import Listing, RowSerializer, routes
from portal.core.permissions import Permission
from portal.models import CalendarDay, Party, Setting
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


urlpatterns = routes({"firms": Firms, "parameter-settings": Settings, "calendar-days": CalendarDays})
