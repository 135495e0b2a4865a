"""The options of a choice among rows."""

from collections.abc import Iterable, Iterator
from typing import Any

from django import forms
from django.forms.models import ModelChoiceIterator

from portal.compiled import Compiled
from portal.models import Account
from portal.models.parties import Named, name_chooser


def _names(rows: Any) -> Any:
    names = ("client__name", "client__name_en") if rows.model is Account else ("name", "name_en")
    return rows.values_list("pk", *names)


def _labelled(names: Iterable[tuple[str, str, str]]) -> list[tuple[str, str]]:
    choose = name_chooser()
    return [(code, f"{code} {choose(zh, en)}") for code, zh, en in names]


def coded_names(rows: Any) -> list[tuple[str, str]]:
    """Each code with what `str` gives for its row, without the cost of making hundreds of rows."""
    return _labelled(_names(rows))


class _Options(ModelChoiceIterator):
    def __iter__(self) -> Iterator[Any]:
        if not issubclass(self.queryset.model, Named | Account):
            yield from super().__iter__()
            return
        if self.field.empty_label is not None:
            yield "", self.field.empty_label
        fixed = getattr(self.field, "fixed_names", None)
        yield from _labelled(fixed.rows()) if fixed else coded_names(self.queryset)


class RowChoice(forms.ModelChoiceField):
    iterator = _Options


class FixedRowChoice(RowChoice):
    """For a field whose query no form narrows. Its SQL is built once, and its rows are read each time."""

    def __init__(self, queryset: Any, **options: Any) -> None:
        super().__init__(queryset, **options)
        self.fixed_names: Compiled[[], tuple[str, str, str]] = Compiled(lambda: _names(queryset))
