"""The addresses of signing in, of one's own account, and of a firm's users."""

from django.contrib.auth.views import LogoutView
from django.urls import path

from portal.access import user_forms
from portal.access.views import account, directory, sign_in
from portal.core.permissions import Permission
from portal.web.actions import action_path
from portal.web.navigation import RECORDS, Link, add
from rulebook.text import Text

urlpatterns = [
    path("sign-in/", sign_in.sign_in, name="sign-in"),
    path("sign-in/code/", sign_in.code, name="sign-in-code"),
    path("sign-out/", LogoutView.as_view(), name="sign-out"),
    path("password/", account.password, name="password"),
    path("password/forgotten/", sign_in.forgotten, name="password-forgotten"),
    path("password/new/", sign_in.new_password, name="password-new"),
    path("account/", account.account, name="account"),
    path("account/two-factor/", account.set_up, name="two-factor"),
    path("account/two-factor/off/", account.turn_off, name="two-factor-off"),
    path("account/recovery-codes/", account.recovery_codes, name="recovery-codes"),
    path("users/", directory.UserList.as_view(), name="users"),
    action_path("users/new/", user_forms.Invite, "user-new"),
    path("users/<number>/", directory.page, name="user"),
    *(action_path(f"users/<number>/{one.slug}/", one, f"user-{one.slug}") for one in user_forms.ON_A_USER),
]

add(Link(RECORDS, 93, Text("Users"), "users", Permission.MANAGE_USERS))
