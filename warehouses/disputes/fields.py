"""The fields in which a dispute is raised or decided."""

import re
from typing import Any

from django import forms


def words_field(label: Any, **options: Any) -> forms.CharField:
    return forms.CharField(label=label, max_length=1000, widget=forms.Textarea(attrs={"rows": 3}), **options)


class CodesField(forms.Field):
    """Ticked boxes on the page. In the API, one text with commas between the codes."""

    widget = forms.CheckboxSelectMultiple
    schema = {"type": "string", "pattern": "^[\\w, -]*$"}

    def to_python(self, value: Any) -> list[str]:
        return re.findall(r"[\w-]+", " ".join(value) if isinstance(value, list) else value or "")
