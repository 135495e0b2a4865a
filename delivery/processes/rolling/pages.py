"""The addresses of the pages of rolling delivery."""

from delivery.processes.rolling import forms
from portal.web.actions import action_path

urlpatterns = [
    action_path("declarations/new/", forms.Declare, "declare"),
    action_path("declarations/<number>/approve/", forms.Approve, "declaration-approve"),
    action_path("declarations/<number>/reject/", forms.Reject, "declaration-reject"),
]
