"""Acting on to-dos. Where there are many, each goes through its own action, and all take effect or none does."""

import re
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from functools import lru_cache
from typing import Any
from urllib.parse import urlsplit

from django import forms
from django.db import transaction
from django.http import Http404
from django.template.loader import render_to_string
from django.urls import Resolver404, resolve, reverse
from django.utils.translation import gettext_lazy as _

from portal import db
from portal.core import todos
from portal.core.permissions import Permission, require
from portal.files.cells import plain, shown
from portal.models import Todo
from portal.web.actions import WAITS, Action, Facts, visible
from rulebook.errors import Refusal
from rulebook.text import Text

MOST_AT_ONCE = 200


@lru_cache(maxsize=1024)
def _one_click_action(path: str) -> type[Action] | None:
    try:
        action: type[Action] | None = resolve(path).kwargs.get("action")
    except Resolver404:
        return None
    asks_nothing = action and not (action.base_fields or action.confirm or action.reveals)
    return action if action and asks_nothing and action.model and action.atomic else None


def _action_of(todo: Todo) -> type[Action] | None:
    # With the digits made alike, all rows of a table share one look-up.
    return _one_click_action(re.sub(r"[0-9]", "0", urlsplit(todo.url).path))


def takes_one_click(todo: Todo) -> bool:
    """Whether its page is only facts and one button, such as Approve."""
    return not todo.is_notice and _action_of(todo) is not None


class _Ticked(forms.TextInput):
    def value_from_datadict(self, data: Mapping[str, Any], files: Any, name: str) -> Any:
        return " ".join(data.getlist(name)) if hasattr(data, "getlist") else data.get(name)


class NumbersField(forms.Field):
    schema = {"type": "array", "items": {"type": "string"}, "minItems": 1, "maxItems": MOST_AT_ONCE}
    widget = _Ticked
    default_error_messages = {"required": _("Tick at least one to-do.")}

    def to_python(self, value: Any) -> list[str]:
        numbers = list(dict.fromkeys(re.findall(r"\w+", plain(value or "").upper())))
        if len(numbers) > MOST_AT_ONCE:
            raise forms.ValidationError(str(Text("Choose at most {limit} at a time.", limit=MOST_AT_ONCE)))
        return numbers


@contextmanager
def _naming(todo: Todo) -> Iterator[None]:
    try:
        yield
    except Refusal as refusal:
        text = Text("Nothing was done. {todo}: {cause}", todo=todo.title, cause=refusal.text)
        raise Refusal(text, article=refusal.article) from None


class Dismiss(Action):
    title = Text("Mark as read")
    done = Text("Marked as read.")
    permission = Permission.SIGNED_IN
    model = Todo

    def about(self) -> Facts:
        return [(_("To-do"), self.target.title)]

    def perform(self) -> Todo:
        return todos.dismiss(by=self.user, todo=self.target)

    def destination(self, result: Todo) -> str:
        return reverse("home")


class _OnTodos(Action):
    permission = Permission.SIGNED_IN
    template = "portal/bulk.html"

    todos = NumbersField(label=_("To-dos"))

    def clean_todos(self) -> list[Todo]:
        numbers = self.cleaned_data["todos"]
        mine = Todo.objects.restrict(self.user).all_numbered(numbers)
        found = {todo.number: todo for todo in mine.order_by("subject", "pk")}
        for number in numbers:
            if number not in found:
                raise forms.ValidationError(
                    _("“%(value)s” is not known, or is not yours."), params={"value": shown(number)}
                )
        return list(found.values())

    def act_on(self, chosen: list[Todo]) -> None:
        raise NotImplementedError

    @transaction.atomic
    def perform(self) -> list[Todo]:
        chosen: list[Todo] = self.cleaned_data["todos"]
        for todo in chosen:
            with _naming(todo):
                if todo.state != Todo.State.OPEN:
                    raise Refusal(Text("This has already left the list."))
        self.act_on(chosen)
        return list(Todo.objects.filter(pk__in=[todo.pk for todo in chosen]).order_by("pk"))

    def destination(self, result: Any) -> str:
        return reverse("home")


class DismissAll(_OnTodos):
    title = Text("Mark as read")
    done = Text("Marked as read.")

    def act_on(self, chosen: list[Todo]) -> None:
        for todo in chosen:
            with _naming(todo):
                todos.dismiss(by=self.user, todo=todo)


class CompleteAll(_OnTodos):
    title = Text("Approve or confirm")
    done = Text("All of them are done.")
    confirm = may_wait = True
    any_wait = False

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        self.shown: list[tuple[Text, str]] = []

    def act_on(self, chosen: list[Todo]) -> None:
        for exchange in sorted({todo.exchange_id for todo in chosen}):
            db.lock(exchange, shared=True)
        db.lock_all(name for todo in chosen for name in self._locks_of(todo))
        for todo in chosen:
            with _naming(todo):
                # Read afresh, since an earlier one may have changed its row.
                self._complete(todo, self._form_of(todo))

    def _locks_of(self, todo: Todo) -> Iterable[str]:
        with _naming(todo):
            return self._form_of(todo).locks()

    def _form_of(self, todo: Todo) -> Action:
        action = _action_of(todo)
        if todo.is_notice or not (action and action.model):
            raise Refusal(Text("This is not a plain approval or confirmation. Open it by itself."))
        require(self.user, action.permission)
        try:
            target = visible(action.model, self.user, resolve(urlsplit(todo.url).path).kwargs["number"])
        except Http404:
            raise Refusal(Text("This has already left the list.")) from None
        return action({}, user=self.user, target=target)

    def _complete(self, todo: Todo, form: Action) -> None:
        form.full_clean()
        form.prepare_page()
        self.shown.append((todo.title, render_to_string("portal/parts/one_click.html", {"form": form})))
        if form.waits(form.perform()):
            self.shown.append((Text("What happens next"), str(WAITS)))
            self.any_wait = True

    def destination(self, result: Any) -> str:
        return reverse("approvals" if self.any_wait else "home")

    def consequences(self, result: Any) -> Facts:
        return self.shown
