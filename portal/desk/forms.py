"""Marking a notice as read, and choosing a day's documents."""

from django import forms
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from portal.core import todos
from portal.core.permissions import Permission
from portal.models import Todo
from portal.web.actions import Action, Facts
from portal.web.fields import DayField
from rulebook.text import Text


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


class ChooseDay(forms.Form):
    day = DayField(label=_("Issued on"))
