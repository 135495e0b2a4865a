"""Sending a file, checking it again, and loading it."""

import json
import re
from dataclasses import replace
from typing import Any

from django import forms
from django.urls import reverse
from django.utils.html import format_html
from django.utils.translation import gettext_lazy as _

from portal import files
from portal.core import clock, hours
from portal.core.permissions import Permission
from portal.core.rules import known_code
from portal.files import limits, templates
from portal.models import Upload
from portal.models.market import as_validation_error
from portal.models.uploads import kind_choices
from portal.uploads import imports
from portal.uploads.importers import IMPORTERS, Importer, offered
from portal.web.actions import Action, Facts
from portal.web.fields import DayField, offer, refreshing_select
from rulebook.errors import Refusal
from rulebook.text import Text


class _FileAction(Action):
    permission = Permission.SEND_FILES

    def refuse(self, refusal: Refusal) -> None:
        """Show a refusal, with each column under the name that the reader's template gives it."""
        super().refuse(refusal)
        kind = self.target.kind if self.target else self.cleaned_data["kind"]
        titles = {column.name: str(column.title) for column in files.KINDS[kind].columns}
        self.problems = [replace(one, column=titles.get(one.column)) for one in self.problems]


def _again_field() -> forms.BooleanField:
    return forms.BooleanField(label=_("Load the same rows again"), required=False)


class SendFile(_FileAction):
    title = Text("Load a file")
    button = Text("Check the file")
    done = Text("The file has been received.")
    intro = Text("You will see what the file changes before it is loaded. It loads whole or not at all.")
    template = "portal/send_file.html"

    kind = forms.ChoiceField(label=_("Kind"), choices=kind_choices, widget=refreshing_select())
    file = forms.FileField(label=_("File"), max_length=255)
    day = DayField(label=_("Positions at the close of"), required=False)
    empty_contracts = forms.CharField(
        label=_("Contracts with no positions left"),
        required=False,
        help_text=_("A contract that is neither in the file nor listed here is left as it is."),
    )

    def prepare_page(self) -> None:
        importers = offered(self.user)
        kind = offer(self, "kind", [(name, one.kind.title) for name, one in importers.items()])
        if kind:
            self._describe(importers[kind])
        if kind == "positions":
            moment = hours.current(self.user.party_id)
            self.initial["day"] = self.initial.get("day") or moment.rulebook.calendar.add_trading_days(
                moment.business_day, -1
            )
            self.fields["day"].required = True
        else:
            del self.fields["day"], self.fields["empty_contracts"]

    def _describe(self, importer: type[Importer]) -> None:
        kind = importer.kind
        columns = [(column.title, templates.advice(column)) for column in kind.columns]
        self.chosen = {"intro": importer.intro, "columns": columns}
        sizes = Text(
            "A spreadsheet or a text table, of up to {rows} rows and {size} MB.",
            rows=limits.most_rows(kind),
            size=limits.most_bytes(kind) // limits.MEGABYTE,
        )
        self["file"].help_text = format_html(
            '{} <a href="{}">{}</a>',
            sizes,
            reverse("upload-template", args=[kind.name]),
            _("Download the template"),
        )

    def clean_empty_contracts(self) -> tuple[str, ...]:
        with as_validation_error():
            return tuple(
                known_code(code, clock.today())
                for code in re.findall(r"\w+", self.cleaned_data["empty_contracts"])
            )

    def _content(self) -> tuple[str, bytes]:
        file = self.cleaned_data["file"]
        # After a deadlock the form is performed a second time.
        file.seek(0)
        return file.name, file.read(files.MAX_BYTES + 1)

    def perform(self) -> Upload:
        name, content = self._content()
        data = self.cleaned_data
        of_positions = data["kind"] == "positions"
        return imports.check(
            by=self.user,
            kind=data["kind"],
            content=content,
            name=name,
            day=data["day"] if of_positions else None,
            empty_contracts=data["empty_contracts"] if of_positions else (),
            load=data.get("load", False),
            again=data.get("again", False),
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
    """Sends a file through the API, which also takes rows as JSON and can load them at once."""

    file = forms.FileField(label=_("File"), max_length=255, required=False)
    rows = RowsField(label=_("Rows"), required=False)
    load = forms.BooleanField(label=_("Load at once"), required=False)
    again = _again_field()

    def _content(self) -> tuple[str, bytes]:
        if not self.cleaned_data["file"]:
            return "", json.dumps(self.cleaned_data["rows"] or []).encode()
        if self.cleaned_data["rows"]:
            raise Refusal(Text("Send a file or rows, not both."), field="rows")
        return super()._content()


class _OnUpload(_FileAction):
    model = Upload

    def about(self) -> Facts:
        return [(_("File"), self.target.name)]


class Load(_OnUpload):
    title = Text("Load the file")
    done = Text("The file has been accepted.")
    template = "portal/load_file.html"
    is_stale = False

    again = _again_field()

    def prepare_page(self) -> None:
        if not (IMPORTERS[self.target.kind].adds_up and self.target.loaded_before()):
            del self.fields["again"]

    def refuse(self, refusal: Refusal) -> None:
        super().refuse(refusal)
        self.is_stale = isinstance(refusal, imports.Stale)

    def perform(self) -> Upload:
        return imports.load(by=self.user, upload=self.target, again=self.cleaned_data["again"])


class CheckAgain(_OnUpload):
    title = Text("Check the file again")
    done = Text("This is a fresh preview.")

    def perform(self) -> Upload:
        return imports.check_again(by=self.user, upload=self.target)
