"""The portal's own actions: files, the close, the rehearsal clock, and notices."""

import json
import re
from typing import Any

from django import forms
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from portal import clock, files
from portal.models import Step, Todo, Upload
from portal.models.market import as_validation_error
from portal.permissions import Permission
from portal.services import hours, imports, steps, todos
from portal.web.actions import Action, Facts
from portal.web.fields import DayField, moment_field
from rulebook.contracts import parse_contract
from rulebook.errors import Refusal
from rulebook.text import Text


class SendFile(Action):
    title = Text("Load positions or quotes")
    button = Text("Check the file")
    done = Text("The file passed its checks.")
    intro = Text(
        "You will see what the file changes before it is loaded. Load a day's positions before its "
        "quotes: the close runs as soon as it has both."
    )
    permission = Permission.LOAD_FILES

    kind = forms.ChoiceField(label=_("Kind"), choices=Upload.Kind.choices)
    file = forms.FileField(
        label=_("File"),
        max_length=255,
        help_text=_("A spreadsheet, a text table, or the exchange's own quote page."),
    )
    day = DayField(
        label=_("Positions at the close of"), required=False, help_text=_("Quotes carry their own dates.")
    )
    empty_contracts = forms.CharField(
        label=_("Contracts with no positions left"),
        required=False,
        help_text=_("A contract that is neither in the file nor listed here is left as it is."),
    )

    def prepare_page(self) -> None:
        moment = hours.current(self.user.party_id)
        self.initial.setdefault("day", moment.rulebook.calendar.add_trading_days(moment.business_day, -1))

    def clean_empty_contracts(self) -> tuple[str, ...]:
        with as_validation_error():
            return tuple(
                str(parse_contract(code, clock.today()))
                for code in re.findall(r"\w+", self.cleaned_data["empty_contracts"])
            )

    def _content(self) -> tuple[str, bytes]:
        file = self.cleaned_data["file"]
        return file.name, file.read(files.MAX_BYTES + 1)

    def perform(self) -> Upload:
        name, content = self._content()
        data = self.cleaned_data
        day = data["day"] if data["kind"] == Upload.Kind.POSITIONS else None
        return imports.check(
            by=self.user,
            kind=data["kind"],
            content=content,
            name=name,
            day=day,
            empty_contracts=data["empty_contracts"],
        )


class RowsField(forms.JSONField):
    schema = {"type": "array", "items": {"type": "object"}}

    def validate(self, value: Any) -> None:
        super().validate(value)
        if value is not None and not (
            isinstance(value, list) and all(isinstance(row, dict) for row in value)
        ):
            raise forms.ValidationError(_("Give a list of objects."))


class SendRows(SendFile):
    """The API also takes rows as JSON, and can load them at once."""

    file = forms.FileField(label=_("File"), max_length=255, required=False)
    rows = RowsField(label=_("Rows"), required=False)
    load = forms.BooleanField(label=_("Load at once"), required=False)

    def _content(self) -> tuple[str, bytes]:
        if not self.cleaned_data["file"]:
            return "", json.dumps(self.cleaned_data["rows"] or []).encode()
        if self.cleaned_data["rows"]:
            raise Refusal(Text("Send a file or rows, not both."), field="rows")
        return super()._content()

    def perform(self) -> Upload:
        upload = super().perform()
        return imports.load(by=self.user, upload=upload) if self.cleaned_data["load"] else upload


class Load(Action):
    title = button = Text("Load the file")
    done = Text("Loaded. Any step that was waiting for it runs within a few seconds.")
    permission = Permission.LOAD_FILES
    model = Upload

    def about(self) -> Facts:
        return [(_("File"), self.target.name)]

    def perform(self) -> Upload:
        return imports.load(by=self.user, upload=self.target)


class Retry(Action):
    title = button = Text("Retry")
    done = Text("The step was tried again.")
    permission = Permission.RUN_CLOSE
    model = Step
    atomic = False

    def about(self) -> Facts:
        return [(steps.KINDS[self.target.kind].title, self.target.report or "")]

    def perform(self) -> Step:
        return steps.retry(by=self.user, step=self.target)

    def destination(self, result: Step) -> str:
        return f"{reverse('console')}?day={result.day}"


class Advance(Action):
    title = button = Text("Move the clock")
    done = Text("The clock has moved, and every step that fell due has been tried.")
    intro = Text("The clock only moves forward. Each step that falls due on the way runs at its own time.")
    permission = Permission.RUN_CLOSE
    atomic = False

    to = moment_field()

    def prepare_page(self) -> None:
        self.initial.setdefault("to", clock.now())

    def perform(self) -> dict[str, Any]:
        steps.advance(by=self.user, to=self.cleaned_data["to"])
        return {"now": clock.now()}

    def destination(self, result: Any) -> str:
        return reverse("console")


class Dismiss(Action):
    title = button = Text("Mark as read")
    done = Text("Marked as read.")
    permission = Permission.SIGNED_IN
    model = Todo

    def about(self) -> Facts:
        return [(_("To-do"), self.target.title)]

    def perform(self) -> Todo:
        return todos.dismiss(by=self.user, todo=self.target)

    def destination(self, result: Todo) -> str:
        return reverse("home")
