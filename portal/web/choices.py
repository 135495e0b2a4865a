"""The options of a choice among rows."""

from collections.abc import Iterator
from typing import Any

from django import forms
from django.forms.models import ModelChoiceIterator

from portal.models import Account
from portal.models.parties import Named, name_chooser


def coded_names(rows: Any) -> list[tuple[str, str]]:
    """Give each code with what `str` gives for its row, without the cost of making hundreds of rows."""
    names = ("client__name", "client__name_en") if rows.model is Account else ("name", "name_en")
    choose = name_chooser()
    return [(code, f"{code} {choose(zh, en)}") for code, zh, en in rows.values_list("pk", *names)]


class _Options(ModelChoiceIterator):
    def __iter__(self) -> Iterator[Any]:
        if not issubclass(self.queryset.model, Named | Account):
            yield from super().__iter__()
            return
        if self.field.empty_label is not None:
            yield "", self.field.empty_label
        yield from coded_names(self.queryset)


class RowChoice(forms.ModelChoiceField):
    iterator = _Options
