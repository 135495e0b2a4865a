"""The button that leads from a list to its kind of file."""

from typing import Any

from django.urls import reverse

from portal.models import User
from portal.uploads.importers import offered
from rulebook.text import Text


def file_button(user: User, kind: str, title: Text | None = None) -> list[dict[str, Any]]:
    """Give the button, as a list that is empty where the user may not send that kind of file."""
    if kind not in offered(user):
        return []
    return [{"title": title or Text("Load from a file"), "url": f"{reverse('upload-new')}?kind={kind}"}]
