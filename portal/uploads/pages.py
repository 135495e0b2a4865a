"""The addresses of a firm's files."""

from django.urls import path

from portal.core.permissions import Permission
from portal.uploads import forms, views
from portal.web.actions import action_path
from portal.web.navigation import WORK, Link, add
from rulebook.text import Text

urlpatterns = [
    path("files/", views.UploadList.as_view(), name="uploads"),
    action_path("files/new/", forms.SendFile, "upload-new"),
    path("files/templates/<kind>/", views.template_file, name="upload-template"),
    path("files/<number>/", views.upload, name="upload"),
    action_path("files/<number>/load/", forms.Load, "upload-load"),
    action_path("files/<number>/check/", forms.CheckAgain, "upload-check"),
]

add(Link(WORK, 65, Text("Files"), "uploads", Permission.SEND_FILES))
