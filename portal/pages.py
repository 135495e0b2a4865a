"""The addresses of the portal's own pages, and their place in the menu."""

from django.contrib.auth import views as auth
from django.contrib.auth.decorators import login_not_required
from django.urls import path, reverse_lazy
from django.views.i18n import set_language

from portal import forms
from portal.permissions import Permission
from portal.views import console, editions, home, public, uploads
from portal.web.actions import action_path
from portal.web.navigation import EXCHANGE, PUBLIC, WORK, Link, add
from rulebook.text import Text

urlpatterns = [
    path("", home.home, name="home"),
    path("healthz", home.health, name="health"),
    path("sign-in/", home.SignInPage.as_view(), name="sign-in"),
    path("sign-out/", auth.LogoutView.as_view(), name="sign-out"),
    path(
        "password/",
        auth.PasswordChangeView.as_view(
            template_name="portal/password.html", success_url=reverse_lazy("home")
        ),
        name="password",
    ),
    path("language/", login_not_required(set_language), name="language"),
    action_path("todos/<number>/dismiss/", forms.Dismiss, "todo-dismiss"),
    path("reminders/", home.ReminderList.as_view(), name="reminders"),
    path("documents/", home.DocumentList.as_view(), name="documents"),
    path("documents/<number>/", home.document, name="document"),
    path("audit-trail/", home.AuditList.as_view(), name="audit-trail"),
    path("console/", console.console, name="console"),
    action_path("console/clock/", forms.Advance, "advance"),
    action_path("console/<number>/retry/", forms.Retry, "retry"),
    path("files/", uploads.UploadList.as_view(), name="uploads"),
    action_path("files/new/", forms.SendFile, "upload-new"),
    path("files/templates/<kind>/", uploads.template_file, name="upload-template"),
    path("files/<number>/", uploads.upload, name="upload"),
    action_path("files/<number>/load/", forms.Load, "upload-load"),
    path("quotes/", console.QuoteList.as_view(), name="quotes"),
    path("public/dates/", public.dates, name="dates"),
    path("public/dates/<code>/", public.contract, name="contract"),
    path("public/editions/", editions.page, name="editions"),
    path("public/calculators/", public.calculator, name="calculators"),
    path("public/calculators/<name>/", public.calculator, name="calculator"),
    path("verify/<slug:token>/", public.verify, name="verify"),
]

add(
    Link(WORK, 0, Text("To-dos"), "home", Permission.SIGNED_IN),
    Link(WORK, 70, Text("Documents"), "documents", Permission.SIGNED_IN),
    Link(WORK, 80, Text("Reminders"), "reminders", Permission.SIGNED_IN),
    Link(WORK, 90, Text("Audit trail"), "audit-trail", Permission.SIGNED_IN),
    Link(EXCHANGE, 0, Text("Console"), "console", Permission.RUN_CLOSE),
    Link(WORK, 65, Text("Files"), "uploads", Permission.SEND_FILES),
    Link(EXCHANGE, 30, Text("Daily quotes"), "quotes", Permission.LOAD_FILES),
    Link(EXCHANGE, 90, Text("Reference data"), "admin:index", Permission.RUN_CLOSE),
    Link(PUBLIC, 0, Text("Contract dates"), "dates"),
    Link(PUBLIC, 80, Text("Editions"), "editions"),
    Link(PUBLIC, 90, Text("Calculators"), "calculators"),
)
