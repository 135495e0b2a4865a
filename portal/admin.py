"""Django admin: exchange staff edit reference data here, and only read everything else."""

from typing import Any

from django import forms
from django.contrib import admin
from django.utils.translation import gettext_lazy as _

from portal import clock
from portal.access import admin as users  # noqa: F401
from portal.models import Account, CalendarDay, Client, CompleteYear, Contract, Party, Setting
from portal.models.market import as_validation_error
from portal.selectors.rules import Rulebook
from portal.web.admin_pages import ReferenceAdmin
from rulebook.text import Text


@admin.register(Party)
class PartyAdmin(ReferenceAdmin):
    fields = list_display = ("code", "kind", "name", "name_en")
    list_filter = ["kind"]
    search_fields = ["code", "name", "name_en"]
    fixed = ("code", "kind")


@admin.register(Client)
class ClientAdmin(ReferenceAdmin):
    fields = list_display = ("code", "kind", "name", "name_en", "no_invoices")
    list_filter = ["kind"]
    search_fields = ["code", "name", "name_en"]
    fixed = ("code",)


@admin.register(Account)
class AccountAdmin(ReferenceAdmin):
    list_display = ["code", "member", "client"]
    search_fields = ["code", "client__name", "client__name_en"]
    raw_id_fields = ["client"]
    fixed = ("member", "client")


class ContractForm(forms.ModelForm):
    staff_of: str

    def clean_code(self) -> str:
        with as_validation_error():
            listed = Contract.listed(self.cleaned_data["code"])
        if listed.exchange_id != self.staff_of:
            text = Text(
                "{contract} is not a contract of {exchange}.", contract=listed.code, exchange=self.staff_of
            )
            raise forms.ValidationError(str(text))
        return listed.code

    def clean(self) -> dict[str, Any]:
        data = self.cleaned_data
        if self.errors:
            return data
        with as_validation_error():
            listed = Contract.listed(data.get("code") or self.instance.code, data["edition"])
            listed.last_trading_day, listed.last_delivery_day = (
                data["last_trading_day"],
                data["last_delivery_day"],
            )
            listed.expired_on = self.instance.expired_on
            rules = Rulebook(clock.today()).of(listed)
            dates = rules.timetable
            trading = all(
                map(rules.calendar.is_trading_day, (dates.last_trading_day, dates.last_delivery_day))
            )
        if not (
            trading
            and dates.first_trading_day <= dates.last_trading_day
            and dates.last_trading_day < dates.last_delivery_day
            and (dates.matching_day < dates.last_delivery_day or rules.asks("match_on_last_delivery_day"))
        ):
            raise forms.ValidationError(
                _(
                    "Both must be trading days from the delivery month on, with the submission and "
                    "matching days between them."
                )
            )
        if self.instance.expired_on and "last_trading_day" in self.changed_data:
            raise forms.ValidationError(
                _("This contract's last close has run, so its last trading day cannot change.")
            )
        if self.instance.edition not in ("", listed.edition) and self.instance.has_business():
            raise forms.ValidationError(
                {"edition": _("Delivery business has begun under this edition, so it cannot change.")}
            )
        self.instance.exchange_id, self.instance.product, self.instance.month = (
            listed.exchange_id,
            listed.product,
            listed.month,
        )
        return {**data, "edition": listed.edition}


@admin.register(Contract)
class ContractAdmin(ReferenceAdmin):
    form = ContractForm
    fields = list_display = ("code", "edition", "last_trading_day", "last_delivery_day")
    list_filter = ["product"]
    search_fields = ["code"]
    fixed = ("code",)


@admin.register(CalendarDay)
class CalendarDayAdmin(ReferenceAdmin):
    list_display = ["day", "kind"]


@admin.register(Setting)
class SettingAdmin(ReferenceAdmin):
    list_display = ["name", "product", "edition", "value", "since"]
    list_filter = ["product"]


admin.site.register(CompleteYear, ReferenceAdmin)
