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
    action_path("users/<number>/change/", user_forms.Change, "user-change"),
    action_path("users/<number>/deactivate/", user_forms.Deactivate, "user-deactivate"),
    action_path("users/<number>/reactivate/", user_forms.Reactivate, "user-reactivate"),
    action_path("users/<number>/send-link/", user_forms.SendLink, "user-send-link"),
    action_path("users/<number>/reset-two-factor/", user_forms.ResetSecondFactor, "user-reset-two-factor"),
    action_path("users/<number>/unlock/", user_forms.Unlock, "user-unlock"),
    action_path("users/<number>/vouch/", user_forms.Vouch, "user-vouch"),
]

add(Link(RECORDS, 93, Text("Users"), "users", Permission.MANAGE_USERS))
