"""The fields in which a dispute is raised or decided."""

import re
from typing import Annotated, Any

from django import forms
from django.core.files import File
from django.utils.translation import gettext_lazy as _

from portal.web.fields import attachment_field


def words_field(label: Any, **options: Any) -> forms.CharField:
    return forms.CharField(label=label, max_length=1000, widget=forms.Textarea(attrs={"rows": 3}), **options)


Grounds = Annotated[str, words_field(_("Grounds"))]
Findings = Annotated[str, words_field(_("Findings"))]
Contact = Annotated[str, forms.CharField(label=_("Contact"), max_length=120)]
Application = Annotated[
    "File[bytes]", attachment_field(required=True, label=_("The application, with the owner's seal"))
]


class CodesField(forms.Field):
    """Ticked boxes on the page. In the API, one text with commas between the codes."""

    widget = forms.CheckboxSelectMultiple
    schema = {"type": "string", "pattern": "^[\\w, -]*$"}

    def to_python(self, value: Any) -> list[str]:
        return re.findall(r"[\w-]+", " ".join(value) if isinstance(value, list) else value or "")
