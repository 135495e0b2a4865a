"""Django's commonest widgets and its labels, drawn without the templates that take it 0.2 ms for each option."""

from collections.abc import Mapping
from html import escape
from typing import Any

from django.forms.renderers import DjangoTemplates
from django.utils.safestring import SafeString

from portal.web.cells import shown

_FOLDER = "django/forms/widgets"
_INPUTS = {f"{_FOLDER}/{name}.html" for name in ("text", "number", "date", "hidden", "checkbox", "email")}


def _text(value: object) -> str:
    """Never localised, so that it reads back as it was."""
    return value if isinstance(value, SafeString) else escape(str(value))


def _attributes(attrs: Mapping[str, Any]) -> str:
    return "".join(
        f" {escape(name)}" if value is True else f' {escape(name)}="{_text(value)}"'
        for name, value in attrs.items()
        if value is not False
    )


def _input(widget: Mapping[str, Any]) -> str:
    value = "" if widget["value"] is None else f' value="{_text(widget["value"])}"'
    attributes = _attributes(widget["attrs"])
    return f'<input type="{escape(widget["type"])}" name="{escape(widget["name"])}"{value}{attributes}>'


def _option(option: Mapping[str, Any]) -> str:
    value, attributes = _text(option["value"]), _attributes(option["attrs"])
    return f'<option value="{value}"{attributes}>{shown(option["label"])}</option>'


def _select(widget: Mapping[str, Any]) -> str:
    parts = [f'<select name="{escape(widget["name"])}"{_attributes(widget["attrs"])}>']
    for group, options, _ in widget["optgroups"]:
        drawn = list(map(_option, options))
        parts += [f'<optgroup label="{shown(group)}">', *drawn, "</optgroup>"] if group else drawn
    return "\n".join([*parts, "</select>"])


def _label(label: Mapping[str, Any]) -> str:
    text, tag = shown(label["label"]), label["tag"]
    return f"<{tag}{_attributes(label['attrs'] or {})}>{text}</{tag}>" if label["use_tag"] else text


class Renderer(DjangoTemplates):
    def render(self, template_name: str, context: dict[str, Any], request: Any = None) -> SafeString:
        if template_name == f"{_FOLDER}/select.html":
            return SafeString(_select(context["widget"]))
        if template_name == "django/forms/label.html":
            return SafeString(_label(context))
        if template_name.startswith("django/forms/errors/") and not context["errors"]:
            return SafeString()
        if template_name in _INPUTS:
            return SafeString(_input(context["widget"]))
        return SafeString(super().render(template_name, context, request))
