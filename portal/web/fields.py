"""Form fields. They accept the same spellings as files do, and the same values from a page and from the API."""

import re
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from datetime import datetime
from decimal import Decimal
from typing import Annotated, Any, ClassVar

from django import forms
from django.core.exceptions import ValidationError
from django.db.models import QuerySet
from django.utils.text import format_lazy
from django.utils.translation import gettext_lazy as _

from portal.core import clock
from portal.core.rules import known_code
from portal.files import cells, words
from portal.files.attachments import MAX_MEGABYTES
from portal.models import Account, Contract, Party, User
from portal.models.base import Restricted
from portal.models.market import as_validation_error, product_choices
from portal.web.choices import RowChoice, coded_names
from rulebook.calendar import BEIJING
from rulebook.errors import Refusal
from rulebook.text import Text
from rulebook.working import to_fen


class Spelled(forms.Field):
    """Reads its text as a file's cell is read."""

    read: ClassVar[Callable[..., Any]]
    schema: ClassVar[dict[str, Any]]

    def to_python(self, value: Any) -> Any:
        if value in self.empty_values:
            return None
        with as_validation_error():
            return type(self).read(value)


class LotsField(Spelled):
    read = staticmethod(cells.read_whole)
    schema = {"type": "integer", "minimum": 0}
    widget = forms.TextInput(attrs={"inputmode": "numeric", "class": "short", "autocomplete": "off"})

    def validate(self, value: int | None) -> None:
        super().validate(value)
        if value is not None and not 0 <= value < 10**7:
            raise ValidationError(_("Enter a number of lots from 0 to 9,999,999."))


class NumberField(Spelled):
    read = staticmethod(cells.read_decimal)
    schema = {"type": "string", "format": "decimal"}
    widget = forms.TextInput(attrs={"inputmode": "decimal", "class": "medium", "autocomplete": "off"})


class AmountField(NumberField):
    def clean(self, value: Any) -> Decimal | None:
        amount = super().clean(value)
        if amount is None:
            return None
        if not 0 <= amount < 10**13 or amount != to_fen(amount):
            raise ValidationError(_("Enter an amount in yuan, not below zero, with at most two decimals."))
        return to_fen(amount)


class QuantityField(NumberField):
    def clean(self, value: Any) -> Decimal | None:
        quantity: Decimal | None = super().clean(value)
        if quantity is not None and not (0 <= quantity < 10**9 and quantity == round(quantity, 3)):
            raise ValidationError(_("Enter a quantity, not below zero, with at most three decimals."))
        return quantity


class PriceField(NumberField):
    """A price, a rate or a premium, which may be negative."""

    def clean(self, value: Any) -> Decimal | None:
        price: Decimal | None = super().clean(value)
        if price is not None and not (abs(price) < 10**6 and price == round(price, 4)):
            raise ValidationError(_("Enter a figure below a million, with at most four decimals."))
        return price


class DayField(Spelled):
    read = staticmethod(cells.read_date)
    schema = {"type": "string", "format": "date"}
    widget = forms.TextInput(attrs={"placeholder": "YYYY-MM-DD", "class": "medium", "autocomplete": "off"})


class PlainText(forms.CharField):
    """A code, number or plate: full-width forms and a spreadsheet's text marks are dropped."""

    def to_python(self, value: Any) -> str | None:
        if value in self.empty_values or not str(value).strip():
            return super().to_python("")
        with as_validation_error():
            return super().to_python(words.read_label(value))


class PatternField(PlainText, forms.RegexField):
    pass


def row_by_code(rows: QuerySet[Any], code: str) -> Any:
    """Find the row with this code, or else the only one whose code differs in letter case or leading zeros."""
    if exact := rows.filter(pk=code).first():
        return exact
    near = rows.filter(pk__regex=f"^0*{re.escape(code)}$") if code.isdigit() else rows.filter(pk__iexact=code)
    found = list(near[:2])
    return found[0] if len(found) == 1 else None


class RowField(RowChoice):
    """A row by its code, among those that the user may see. `Action` sets the user."""

    def __init__(
        self, model: type[Restricted], label: Any, where: dict[str, Any] | None = None, **options: Any
    ) -> None:
        super().__init__(model.objects.none(), label=label, empty_label=_("Choose…"), **options)
        self.model = model
        self.where = where or {}
        self.error_messages["invalid_choice"] = _("“%(value)s” is not known, or is not yours.")

    def restrict(self, user: User) -> None:
        self.queryset = self.model.objects.restrict(user).filter(**self.where)

    def to_python(self, value: Any) -> Any:
        if value in self.empty_values:
            return None
        with as_validation_error():
            code = words.read_label(value)
        if self.queryset is not None and (row := row_by_code(self.queryset, code)):
            return row
        raise ValidationError(self.error_messages["invalid_choice"], params={"value": code})


class NumberedField(RowField):
    """A row by its number, such as LO000012. The page must `offer` the choices."""

    def to_python(self, value: Any) -> Any:
        if value in self.empty_values:
            return None
        with as_validation_error():
            number = cells.read_text(value)
        if row := self.queryset.numbered(number).first():  # type: ignore[union-attr]
            return row
        raise ValidationError(self.error_messages["invalid_choice"], params={"value": value})


class AccountField(RowField):
    def __init__(self, **options: Any) -> None:
        super().__init__(Account, _("Client"), **options)

    def restrict(self, user: User) -> None:
        self.queryset = Account.objects.restrict(user).select_related("client")

    def to_python(self, value: Any) -> Any:
        with as_validation_error():
            return super().to_python(value and cells.read_trading_code(value))


class TradingCodeField(AccountField):
    """Any firm's client, by its code. It is typed, because only its own member may list it."""

    def __init__(self, label: Any) -> None:
        widget = forms.TextInput(attrs={"class": "medium", "inputmode": "numeric", "autocomplete": "off"})
        super().__init__(widget=widget, help_text=_("The trading code."))
        self.label = label

    def restrict(self, user: User) -> None:
        self.queryset = Account.objects.select_related("client")


class ContractField(RowField):
    def __init__(self, **options: Any) -> None:
        super().__init__(Contract, _("Contract"), **options)

    def to_python(self, value: Any) -> Any:
        with as_validation_error():
            return super().to_python(value and known_code(words.without_exchange(value), clock.today()))


class FirmField(RowField):
    """Any firm that can have funds at an exchange."""

    def __init__(self, **options: Any) -> None:
        kinds = [kind for kind in Party.Kind if kind != Party.Kind.EXCHANGE]
        super().__init__(Party, _("Firm"), {"kind__in": kinds}, **options)


class AgencyField(RowField):
    """One of the designated agencies, all of which every firm may choose."""

    def __init__(self, **options: Any) -> None:
        super().__init__(Party, _("Inspection agency"), **options)

    def restrict(self, user: User) -> None:
        self.queryset = Party.objects.filter(kind=Party.Kind.AGENCY)


class _ProductField(forms.ChoiceField):
    def to_python(self, value: Any) -> Any:
        with suppress(Refusal):
            value = words.read_product(value)
        return super().to_python(value)


def product_field(**options: Any) -> forms.ChoiceField:
    return _ProductField(label=_("Product"), choices=product_choices, **options)


def _this_century(moment: datetime) -> None:
    if not 2000 <= moment.year < 2100:
        raise ValidationError(_("Enter a time like 2025-05-08 09:00."))


class _MomentField(Spelled, forms.DateTimeField):
    @staticmethod
    def read(value: object) -> datetime:
        moment = cells.read_moment(value)
        return moment if moment.tzinfo else moment.replace(tzinfo=BEIJING)


def moment_field() -> forms.DateTimeField:
    widget = forms.DateTimeInput(attrs={"class": "medium"}, format="%Y-%m-%d %H:%M")
    return _MomentField(label=_("Beijing time"), widget=widget, validators=[_this_century])


def vehicle_field() -> PlainText:
    return PlainText(label=_("Vehicle"), max_length=40, widget=forms.TextInput(attrs={"class": "medium"}))


Reason = Annotated[
    str, forms.CharField(label=_("Reason"), max_length=300, widget=forms.Textarea({"rows": 3}))
]
Agency = Annotated[Party, AgencyField()]


def attachment_field(*, required: bool, label: Any = None) -> forms.FileField:
    limits = format_lazy(_("PDF, OFD, PNG or JPEG, up to {limit} MB."), limit=MAX_MEGABYTES)
    return forms.FileField(label=label or _("File"), required=required, help_text=limits)


def refreshing_select() -> forms.Select:
    """Make a choice that draws the form again when it changes, because other fields depend on it."""
    return forms.Select(
        attrs={"hx-get": "", "hx-include": "closest form", "hx-params": "not csrfmiddlewaretoken,submission"}
    )


def offer_holders(form: forms.BaseForm, lots: Mapping[str, int]) -> str:
    """Offer the clients that hold these lots, as `offer` does."""
    named = coded_names(Account.objects.filter(pk__in=lots))
    choices = [(code, Text("{account} · {lots} lots", account=name, lots=lots[code])) for code, name in named]
    return offer(form, "account", choices)


def offer(form: forms.BaseForm, name: str, choices: Iterable[tuple[str, Any]]) -> str:
    """Show only these choices, select a sole one, and give the one selected.

    The field still accepts any other, so that the service can say exactly why it is refused.
    """
    offered = dict(choices)
    field = form.fields[name]
    blank = [("", _("Choose…") if field.required else _("None"))]
    field.widget.choices = blank + list(offered.items())
    if not form.is_bound and form.initial.get(name) not in offered:
        form.initial[name] = next(iter(offered)) if len(offered) == 1 and field.required else ""
    chosen = form[name].value()
    return str(chosen) if chosen in offered else ""
