"""Django admin: exchange staff edit reference data here, and only read everything else."""

from functools import cached_property
from typing import Any

from django import forms
from django.contrib import admin
from django.contrib.admin.widgets import RelatedFieldWidgetWrapper
from django.contrib.auth.admin import UserAdmin
from django.contrib.auth.models import Group
from django.db.models import JSONField, Q, TextField
from django.http import HttpRequest
from django.shortcuts import redirect
from django.utils.translation import get_language
from django.utils.translation import gettext_lazy as _

from portal import clock
from portal.access import letters
from portal.models import Account, CalendarDay, Client, CompleteYear, Contract, Party, Setting, User
from portal.models.base import RestrictedQuerySet
from portal.models.market import as_validation_error
from portal.selectors.rules import Rulebook
from portal.services import audit
from portal.web.actions import signed_in
from portal.web.admin_fields import SPELLED
from portal.web.lists import PAGE_ROWS
from rulebook.text import Text

admin.site.unregister(Group)


# Django would build a form's class anew for each request, and again to list its fields.
_CLASSES: dict[tuple[object, ...], Any] = {}


def _class_key(page: Any, request: HttpRequest, row: object, *options: object) -> tuple[object, ...]:
    """All that a form's fields may depend on."""
    return page.model, signed_in(request).party_id, get_language(), row is None, repr(options)


class RestrictedAdmin(admin.ModelAdmin):
    actions = None
    list_per_page = PAGE_ROWS
    show_full_result_count = False
    formfield_overrides = SPELLED

    def get_queryset(self, request: HttpRequest) -> Any:
        rows = super().get_queryset(request)
        return rows.restrict(signed_in(request)) if isinstance(rows, RestrictedQuerySet) else rows


class ReferenceAdmin(RestrictedAdmin):
    """Every change enters the audit trail. Fields in `fixed` identify a row, and cannot change later."""

    fixed: tuple[str, ...] = ()

    def get_fields(self, request: HttpRequest, obj: Any = None) -> Any:
        """A row is always its staff's own exchange's, so that is not shown."""
        fields = super().get_fields(request, obj)
        return [name for name in fields if name != "exchange"] if obj and "exchange" in self.fixed else fields

    def get_readonly_fields(self, request: HttpRequest, obj: Any = None) -> tuple[str, ...]:
        return self.fixed if obj else ()

    def formfield_for_foreignkey(self, db_field: Any, request: HttpRequest, **options: Any) -> Any:
        """Staff give rows to their own exchange, never to another."""
        own = signed_in(request).party_id
        if db_field.name == "exchange":
            options["initial"] = own
        if db_field.related_model is Party:
            options["queryset"] = Party.objects.filter(~Q(kind=Party.Kind.EXCHANGE) | Q(pk=own))
        if "queryset" in options:
            # Django would apply the model's limit as a subquery.
            options["queryset"] = options["queryset"].complex_filter(db_field.get_limit_choices_to())
            options["limit_choices_to"] = None
        return super().formfield_for_foreignkey(db_field, request, **options)

    def formfield_for_dbfield(self, db_field: Any, request: HttpRequest, **options: Any) -> Any:
        """Beside a choice, a row can be added. It is changed or deleted on its own page."""
        field: Any = super().formfield_for_dbfield(db_field, request, **options)
        if field and isinstance(widget := field.widget, RelatedFieldWidgetWrapper):
            widget.can_change_related = widget.can_delete_related = widget.can_view_related = False
            if db_field.name == "exchange":
                field.widget = forms.HiddenInput()
        return field

    def get_form(self, request: HttpRequest, obj: Any = None, change: bool = False, **options: Any) -> Any:
        if (key := _class_key(self, request, obj, change, options)) not in _CLASSES:
            _CLASSES[key] = form = super().get_form(request, obj, change=change, **options)
            form.staff_of = signed_in(request).party_id  # type: ignore[attr-defined]
        return _CLASSES[key]

    def _record(self, request: HttpRequest, row: Any, text: Text) -> None:
        audit.record(signed_in(request), "reference_data", f"{row._meta.model_name} {row.pk}", text)

    def save_related(self, request: HttpRequest, form: Any, formsets: Any, change: bool) -> None:
        super().save_related(request, form, formsets, change)
        changes = [
            f"{name} = {part.cleaned_data.get(name)}"
            for part in (form, *(inline for formset in formsets for inline in formset.forms))
            for name in part.changed_data
            if "password" not in name
        ]
        self._record(
            request,
            form.instance,
            Text("Saved {row}: {changes}", row=form.instance, changes="; ".join(changes)),
        )

    def get_deleted_objects(self, objs: Any, request: HttpRequest) -> Any:
        """Django would name each row that prevents the deletion, the other exchange's too."""
        *rest, protected = super().get_deleted_objects(objs, request)
        return *rest, [_("Records that refer to it")] if protected else []

    def delete_model(self, request: HttpRequest, obj: Any) -> None:
        self._record(request, obj, Text("Deleted {row}", row=obj))
        super().delete_model(request, obj)


class ReadOnlyAdmin(RestrictedAdmin):
    """Money, receipts and matches change only through services."""

    def has_add_permission(self, request: HttpRequest) -> bool:
        return False

    def has_change_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False

    has_delete_permission = has_change_permission

    def get_queryset(self, request: HttpRequest) -> Any:
        long = (field.name for field in self.opts.fields if isinstance(field, JSONField | TextField))
        return (
            super().get_queryset(request).defer(*(name for name in long if name not in (self.fields or ())))
        )

    @admin.display(description=_("Number"), ordering="pk")
    def number(self, row: Any) -> str:
        return str(row.number)


class _LabelledRows(forms.BaseInlineFormSet):
    @cached_property
    def empty_form(self) -> Any:
        """A page asks for it four times."""
        return super().empty_form

    def add_fields(self, form: Any, index: int | None) -> None:
        super().add_fields(form, index)
        for field in form.fields.values():
            field.widget.attrs["aria-label"] = str(field.label) if field.label else False


class LabelledInline(admin.TabularInline):
    """Django names a table's inputs only in its header, where a screen reader does not look."""

    extra = 0
    formfield_overrides = SPELLED
    formset = _LabelledRows

    def get_formset(self, request: HttpRequest, obj: Any = None, **options: Any) -> Any:
        if (key := _class_key(self, request, obj, options)) not in _CLASSES:
            _CLASSES[key] = super().get_formset(request, obj, **options)
        return _CLASSES[key]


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


@admin.register(User)
class PortalUserAdmin(ReferenceAdmin, UserAdmin):  # type: ignore[misc,unused-ignore]
    fieldsets = ((None, {"fields": ("username", "password", "email", "role", "party", "is_active")}),)
    add_fieldsets = ((None, {"fields": ("username", "email", "role", "party", "password1", "password2")}),)
    list_display = ("username", "role", "party", "is_active")
    list_filter = ("role", "is_active")
    search_fields = ("username", "party__code")
    filter_horizontal = ()

    def save_model(self, request: HttpRequest, obj: Any, form: Any, change: bool) -> None:
        if change and "is_active" in form.changed_data:
            obj.session_epoch += 1
        super().save_model(request, obj, form, change)

    def user_change_password(self, request: HttpRequest, id: str, form_url: str = "") -> Any:
        """One's own is changed only by giving the old one."""
        if self.get_object(request, id) == request.user:
            return redirect("password")
        return super().user_change_password(request, id, form_url)

    def log_change(self, request: HttpRequest, obj: Any, message: Any) -> Any:
        """Django's page for another user's password saves past `save_related`, and then calls this."""
        if request.resolver_match and request.resolver_match.url_name == "auth_user_password_change":
            text = Text("{manager} set the password of {user}.", manager=request.user, user=obj)
            audit.record(signed_in(request), "password_set", obj.number, text)
            letters.notify(obj, text)
        return super().log_change(request, obj, message)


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
