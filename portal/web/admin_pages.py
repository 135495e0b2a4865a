"""What the admin's pages share: whose rows they show, and the audit of each change."""

import secrets
from functools import partial
from typing import Any

from django import forms
from django.contrib import admin
from django.contrib.admin.widgets import RelatedFieldWidgetWrapper
from django.db import models, transaction
from django.db.models import Q
from django.http import HttpRequest
from django.shortcuts import redirect
from django.utils.translation import gettext_lazy as _

from portal import db
from portal.core import audit, submissions
from portal.files import cells
from portal.models import Party
from portal.models.base import RestrictedQuerySet
from portal.web.actions import signed_in
from portal.web.choices import RowChoice
from portal.web.fields import Spelled
from portal.web.lists import PAGE_ROWS
from rulebook.text import Text


class _Day(Spelled, forms.DateField):
    read = staticmethod(cells.read_date)


class _Number(Spelled, forms.DecimalField):
    read = staticmethod(cells.read_decimal)


class _Whole(Spelled, forms.IntegerField):
    read = staticmethod(cells.read_whole)


# The admin's dates and numbers take the same spellings as every other form, within the model's own limits.
SPELLED: dict[Any, Any] = {
    models.ForeignKey: {"form_class": RowChoice},
    models.DateField: {"form_class": _Day},
    models.DecimalField: {"form_class": _Number, "widget": forms.TextInput},
    models.IntegerField: {"form_class": _Whole, "widget": forms.TextInput},
}


class _RefusesTwins(forms.BaseModelForm):
    """Refuses a new row that says the same as another, in tables that have no unique key."""

    def validate_unique(self) -> None:
        super().validate_unique()
        row = self.instance
        if row._state.adding and not self.errors:
            same = {
                field.attname: getattr(row, field.attname)
                for field in row._meta.fields
                if not field.primary_key
            }
            if row._meta.auto_field and row._meta.default_manager.filter(**same).exists():
                self.add_error(None, _("This has already been entered."))


class RestrictedAdmin(admin.ModelAdmin):
    actions = None
    list_per_page = PAGE_ROWS
    show_full_result_count = False
    formfield_overrides = SPELLED

    def get_queryset(self, request: HttpRequest) -> Any:
        rows = super().get_queryset(request)
        return rows.restrict(signed_in(request)) if isinstance(rows, RestrictedQuerySet) else rows


class ReferenceAdmin(RestrictedAdmin):
    """Edits reference data, and audits every change. Fields in `fixed` identify a row, and cannot change."""

    fixed: tuple[str, ...] = ()

    def changeform_view(
        self, request: HttpRequest, object_id: Any = None, form_url: str = "", extra_context: Any = None
    ) -> Any:
        """Save a form once even if it is sent twice, and lead both requests to the same page."""
        context = {**(extra_context or {}), "submission": secrets.token_urlsafe(16)}
        view = partial(super().changeform_view, request, object_id, form_url, context)
        if request.method != "POST":
            return view()
        answers = []

        def save() -> str | None:
            answers.append(view())
            return answers[0].get("Location")

        sent = submissions.fingerprint(request.path, dict(request.POST.lists()), {})
        with transaction.atomic():
            db.lock(db.REFERENCE_DATA)
            key = sent if "submission" in request.POST else ""
            address = submissions.once(by=signed_in(request), key=key, request_sha256=sent, perform=save)
            return answers[0] if answers else redirect(address) if address else view()

    def delete_view(self, request: HttpRequest, object_id: str, extra_context: Any = None) -> Any:
        with transaction.atomic():
            if request.method == "POST":
                db.lock(db.REFERENCE_DATA)
            return super().delete_view(request, object_id, extra_context)

    def get_fields(self, request: HttpRequest, obj: Any = None) -> Any:
        """Leave out a stored row's exchange, which is always its staff's own."""
        fields = super().get_fields(request, obj)
        return [name for name in fields if name != "exchange"] if obj and "exchange" in self.fixed else fields

    def get_readonly_fields(self, request: HttpRequest, obj: Any = None) -> tuple[str, ...]:
        return self.fixed if obj else ()

    def formfield_for_foreignkey(self, db_field: Any, request: HttpRequest, **options: Any) -> Any:
        """Offer staff their own exchange, and never another."""
        own = signed_in(request).party_id
        if db_field.name == "exchange":
            options["initial"] = own
        if db_field.related_model is Party:
            options["queryset"] = Party.objects.filter(~Q(kind=Party.Kind.EXCHANGE) | Q(pk=own))
        if "queryset" in options:
            # Django would apply the model's limit as a subquery.
            options["queryset"] = options["queryset"].complex_filter(db_field.get_limit_choices_to())
            options |= {"limit_choices_to": None, "form_class": RowChoice}
        return super().formfield_for_foreignkey(db_field, request, **options)

    def formfield_for_dbfield(self, db_field: Any, request: HttpRequest, **options: Any) -> Any:
        """Offer only to add a row beside a choice. A row is changed or deleted on its own page."""
        field: Any = super().formfield_for_dbfield(db_field, request, **options)
        if field and isinstance(widget := field.widget, RelatedFieldWidgetWrapper):
            widget.can_change_related = widget.can_delete_related = widget.can_view_related = False
            if db_field.name == "exchange":
                field.widget = forms.HiddenInput()
        return field

    def get_form(self, request: HttpRequest, obj: Any = None, change: bool = False, **options: Any) -> Any:
        form = super().get_form(request, obj, change=change, **options)
        return type(form.__name__, (_RefusesTwins, form), {"staff_of": signed_in(request).party_id})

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
        row = form.instance
        self._record(request, row, Text("Saved {row}: {changes}", row=row, changes="; ".join(changes)))

    def get_deleted_objects(self, objs: Any, request: HttpRequest) -> Any:
        """Say that records prevent the deletion without naming them, since some may be the other exchange's."""
        *rest, protected = super().get_deleted_objects(objs, request)
        return *rest, [_("Records that refer to it")] if protected else []

    def delete_model(self, request: HttpRequest, obj: Any) -> None:
        self._record(request, obj, Text("Deleted {row}", row=obj))
        super().delete_model(request, obj)


class ReadOnlyAdmin(RestrictedAdmin):
    """Shows rows that change only through services: money, receipts and matches."""

    def has_add_permission(self, request: HttpRequest) -> bool:
        return False

    def has_change_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False

    has_delete_permission = has_change_permission

    def get_queryset(self, request: HttpRequest) -> Any:
        long = {one.name for one in self.opts.fields if isinstance(one, models.JSONField | models.TextField)}
        return super().get_queryset(request).defer(*long.difference(self.fields or ()))

    @admin.display(description=_("Number"), ordering="pk")
    def number(self, row: Any) -> str:
        return str(row.number)


class LabelledRows(forms.BaseInlineFormSet):
    """Gives each input a label. Django names them only in the table's header, where a screen reader does not look."""

    def add_fields(self, form: Any, index: int | None) -> None:
        super().add_fields(form, index)
        for field in form.fields.values():
            field.widget.attrs["aria-label"] = str(field.label) if field.label else False


class LabelledInline(admin.TabularInline):
    extra = 0
    formfield_overrides = SPELLED
    formset = LabelledRows
