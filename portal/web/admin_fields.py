"""The admin's dates and numbers accept the same spellings as every other form."""

from collections.abc import Callable
from typing import Any, ClassVar

from django import forms
from django.db import models

from portal.files import cells
from portal.models.market import as_validation_error
from portal.web.choices import RowChoice


class _Spelled(forms.Field):
    """Reads the text as a file's cell is read, and leaves the model's own limits to Django's field."""

    read: ClassVar[Callable[..., Any]]

    def to_python(self, value: Any) -> Any:
        with as_validation_error():
            return None if value in self.empty_values else type(self).read(value)


class _Day(_Spelled, forms.DateField):
    read = staticmethod(cells.read_date)


class _Number(_Spelled, forms.DecimalField):
    read = staticmethod(cells.read_decimal)


class _Whole(_Spelled, forms.IntegerField):
    read = staticmethod(cells.read_whole)


SPELLED: dict[Any, Any] = {
    models.ForeignKey: {"form_class": RowChoice},
    models.DateField: {"form_class": _Day},
    models.DecimalField: {"form_class": _Number, "widget": forms.TextInput},
    models.IntegerField: {"form_class": _Whole, "widget": forms.TextInput},
}
