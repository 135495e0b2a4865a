"""The address of the page on which a seller declares."""

from delivery.processes.rolling import forms
from portal.web.actions import action_path

urlpatterns = [action_path("declarations/new/", forms.Declare, "declare")]
