"""The admin's pages for what deadlines rest on: a change is first shown with all that it moves."""

from collections.abc import Callable
from datetime import date
from functools import partial
from typing import Any

from django import forms
from django.contrib import admin, messages
from django.db import transaction
from django.http import HttpRequest
from django.shortcuts import redirect
from django.template.response import TemplateResponse
from django.utils.translation import gettext_lazy as _

from portal.core import clock, market
from portal.core.rules import Rulebook
from portal.market.deadlines import moving, past
from portal.market.deadlines.shift import Move
from portal.models import CalendarDay, Contract, Setting
from portal.models.market import as_validation_error
from portal.web.admin_pages import ReferenceAdmin
from rulebook.contracts import Timetable
from rulebook.errors import Refusal
from rulebook.parameters import kind_of
from rulebook.text import Text

MOVES_SHOWN = 500


class _Unconfirmed(Exception):
    def __init__(self, cause: Text, moves: list[Move]) -> None:
        self.cause = cause
        self.moves = moves


class MovesDeadlines(ReferenceAdmin):
    def cause(self, row: Any, *, deleted: bool) -> Text:
        raise NotImplementedError

    def since(self, row: Any) -> date:
        return clock.today()

    def require_deletable(self, row: Any) -> None:
        """Refuse to delete a row that business has counted on. A change is checked by the form instead."""

    def _follow(self, request: HttpRequest, row: Any, save: Callable[[], None], *, deleted: bool) -> None:
        cause = self.cause(row, deleted=deleted)
        with moving.following(cause, self.since(row)) as moves:
            save()
        if moves and "confirmed" not in request.POST:
            raise _Unconfirmed(cause, moves)

    def save_model(self, request: HttpRequest, obj: Any, form: Any, change: bool) -> None:
        self._follow(request, obj, partial(super().save_model, request, obj, form, change), deleted=False)

    def delete_model(self, request: HttpRequest, obj: Any) -> None:
        self.require_deletable(obj)
        self._follow(request, obj, partial(super().delete_model, request, obj), deleted=True)

    def _previewed(self, request: HttpRequest, view: Callable[[], Any]) -> Any:
        if request.method != "POST":
            return view()
        try:
            with transaction.atomic():
                moving.lock_exchanges()
                return view()
        except Refusal as refusal:
            messages.error(request, str(refusal))
            return redirect(request.get_full_path())
        except _Unconfirmed as change:
            own = [move for move in change.moves if move.exchange == request.user.party_id]  # type: ignore[union-attr]
            context = {
                **self.admin_site.each_context(request),
                "title": _("These deadlines will move"),
                "cause": change.cause,
                "moves": own[:MOVES_SHOWN],
                "more": len(own[MOVES_SHOWN:]),
                "elsewhere": len(change.moves) - len(own),
                "sent": [(name, value) for name, values in request.POST.lists() for value in values],
            }
            return TemplateResponse(request, "admin/moves.html", context)

    def changeform_view(self, request: HttpRequest, *args: Any, **options: Any) -> Any:
        return self._previewed(request, partial(super().changeform_view, request, *args, **options))

    def delete_view(self, request: HttpRequest, *args: Any, **options: Any) -> Any:
        return self._previewed(request, partial(super().delete_view, request, *args, **options))


class ContractForm(forms.ModelForm):
    staff_of: str

    def clean_code(self) -> str:
        with as_validation_error():
            listed = Contract.listed(self.cleaned_data["code"])
            if listed.exchange_id != self.staff_of:
                raise Refusal(
                    Text(
                        "{contract} is not a contract of {exchange}.",
                        contract=listed.code,
                        exchange=self.staff_of,
                    )
                )
            if Contract.objects.filter(pk=listed.code).exists():
                raise Refusal(
                    Text("{contract} exists already. Change it on its own page.", contract=listed.code)
                )
        return listed.code

    def clean(self) -> dict[str, Any]:
        data = self.cleaned_data
        stored = self.instance
        if self.errors:
            return data
        with as_validation_error():
            listed = Contract.listed(data.get("code") or stored.code, data["edition"])
            listed.last_trading_day = data["last_trading_day"]
            listed.last_delivery_day = data["last_delivery_day"]
            listed.expired_on = stored.expired_on
            if stored.expired_on and "last_trading_day" in self.changed_data:
                raise Refusal(
                    Text("This contract's last close has run, so its last trading day cannot change.")
                )
            if stored.edition not in ("", listed.edition) and stored.has_business():
                raise Refusal(
                    Text("Delivery business has begun under this edition, so it cannot change."),
                    field="edition",
                )
            self._require_dates_ahead(self._workable_dates(listed), listed)
        stored.exchange_id = listed.exchange_id
        stored.product = listed.product
        stored.month = listed.month
        return {**data, "edition": listed.edition}

    def _workable_dates(self, listed: Contract) -> Timetable:
        rules = Rulebook(clock.today()).of(listed)
        dates = rules.timetable
        if not (
            all(map(rules.calendar.is_trading_day, (dates.last_trading_day, dates.last_delivery_day)))
            and dates.first_trading_day <= dates.last_trading_day < dates.last_delivery_day
            and (dates.matching_day < dates.last_delivery_day or rules.has_rule("match_on_last_delivery_day"))
        ):
            raise Refusal(
                Text(
                    "Both must be trading days from the delivery month on, with the submission and "
                    "matching days between them."
                )
            )
        return dates

    def _require_dates_ahead(self, new: Timetable, listed: Contract) -> None:
        before = self.instance if self.instance.code else Contract.listed(listed.code, listed.edition)
        try:
            old = Rulebook(clock.today()).of(before).timetable
        except Refusal:
            # Its month has too few trading days, so it had no dates.
            old = None
        for name in ("last_trading_day", "last_delivery_day"):
            days = {getattr(dates, name) for dates in (old, new) if dates}
            if name in self.changed_data and (len(days) > 1 or not old):
                past.require_ahead(listed.exchange_id, min(days), name)


@admin.register(Contract)
class ContractAdmin(MovesDeadlines):
    form = ContractForm
    fields = list_display = ("code", "edition", "last_trading_day", "last_delivery_day")
    list_filter = ["product"]
    search_fields = ["code"]
    fixed = ("code",)

    def cause(self, row: Contract, *, deleted: bool) -> Text:
        return Text("The exchange has changed the dates of {contract}.", contract=row.code)


class CalendarDayForm(forms.ModelForm):
    def clean(self) -> dict[str, Any]:
        data = self.cleaned_data
        if not self.errors:
            with as_validation_error():
                past.require_changeable(data["day"], data["kind"])
                if self.instance.pk and self.instance.day != data["day"]:
                    past.require_changeable(self.instance.day, None)
        return data


@admin.register(CalendarDay)
class CalendarDayAdmin(MovesDeadlines):
    form = CalendarDayForm
    list_display = ["day", "kind"]

    def cause(self, row: CalendarDay, *, deleted: bool) -> Text:
        if deleted:
            return Text("{day} is an ordinary day again.", day=row.day)
        return {
            "holiday": Text("{day} is now a public holiday.", day=row.day),
            "working": Text("{day} is now a working day.", day=row.day),
            "market_closed": Text("The market is closed on {day}.", day=row.day),
        }[row.kind]

    def since(self, row: CalendarDay) -> date:
        return min([row.day, *CalendarDay.objects.filter(pk=row.pk).values_list("day", flat=True)])

    def require_deletable(self, row: CalendarDay) -> None:
        past.require_changeable(row.day, None)


def _require_no_hours_gone(setting: Setting) -> None:
    if kind_of(setting.name) == "time":
        past.require_hours_ahead(setting.exchange_id, setting.since)


class SettingForm(forms.ModelForm):
    staff_of: str

    def clean(self) -> dict[str, Any]:
        data = self.cleaned_data
        if not self.errors and self.changed_data:
            with as_validation_error():
                _require_no_hours_gone(
                    Setting(exchange_id=self.staff_of, name=data["name"], since=data["since"])
                )
                if self.instance.pk:
                    _require_no_hours_gone(self.instance)
        return data


@admin.register(Setting)
class SettingAdmin(MovesDeadlines):
    form = SettingForm
    list_display = ["name", "product", "edition", "value", "since"]
    list_filter = ["product"]

    def cause(self, row: Setting, *, deleted: bool) -> Text:
        return Text("The exchange has changed {name} from {day} on.", name=row.name, day=row.since)

    def require_deletable(self, row: Setting) -> None:
        _require_no_hours_gone(row)

    def _follow(self, request: HttpRequest, row: Setting, save: Callable[[], None], *, deleted: bool) -> None:
        """Save a setting, unless it changes a timetable that is under way. That is done on the contract's page."""

        def timetables() -> dict[str, Timetable]:
            rulebook = Rulebook(max(row.since, clock.today()))
            begun = market.contracts_in_delivery(clock.today()).filter(month__lte=rulebook.day)
            return {one.code: rulebook.of(one).timetable for one in begun if one.has_business()}

        before = timetables()
        super()._follow(request, row, save, deleted=deleted)
        if changed := [code for code, dates in timetables().items() if dates != before[code]]:
            raise Refusal(
                Text(
                    "This would change the timetable of {contract}, whose delivery has begun. Move its dates on "
                    "its own page, or set this from a later month.",
                    contract=changed[0],
                )
            )
