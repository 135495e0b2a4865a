"""Django's two commonest widgets, drawn without the templates that take it 0.2 ms for each option of a list."""

from collections.abc import Mapping
from typing import Any

from django.forms.renderers import DjangoTemplates
from django.utils.html import conditional_escape, escape
from django.utils.safestring import SafeString

from portal.web.cells import shown

_FOLDER = "django/forms/widgets"
_INPUTS = {f"{_FOLDER}/{name}.html" for name in ("text", "number", "date", "hidden", "checkbox", "email")}


def _attributes(attrs: Mapping[str, Any]) -> str:
    return "".join(
        f" {escape(name)}" if value is True else f' {escape(name)}="{conditional_escape(value)}"'
        for name, value in attrs.items()
        if value is not False
    )


def _input(widget: Mapping[str, Any]) -> str:
    value = "" if widget["value"] is None else f' value="{conditional_escape(widget["value"])}"'
    return f'<input type="{escape(widget["type"])}" name="{escape(widget["name"])}"{value}{_attributes(widget["attrs"])}>'


def _select(widget: Mapping[str, Any]) -> str:
    parts = [f'<select name="{escape(widget["name"])}"{_attributes(widget["attrs"])}>']
    for group, options, _ in widget["optgroups"]:
        drawn = [
            f'<option value="{conditional_escape(one["value"])}"{_attributes(one["attrs"])}>{shown(one["label"])}</option>'
            for one in options
        ]
        parts += [f'<optgroup label="{shown(group)}">', *drawn, "</optgroup>"] if group else drawn
    return "\n".join([*parts, "</select>"])


class Renderer(DjangoTemplates):
    def render(self, template_name: str, context: dict[str, Any], request: Any = None) -> SafeString:
        if template_name == f"{_FOLDER}/select.html":
            return SafeString(_select(context["widget"]))
        if template_name in _INPUTS:
            return SafeString(_input(context["widget"]))
        return super().render(template_name, context, request)
