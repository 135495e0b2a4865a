"""The addresses of signing in, of one's own account, and of a firm's users."""

from django.contrib.auth.views import LogoutView
from django.urls import path

from portal.access import account_pages, sign_in_pages, user_forms, user_pages
from portal.core.permissions import Permission
from portal.web.actions import action_path
from portal.web.navigation import RECORDS, Link, add
from rulebook.text import Text

urlpatterns = [
    path("sign-in/", sign_in_pages.sign_in, name="sign-in"),
    path("sign-in/code/", sign_in_pages.code, name="sign-in-code"),
    path("sign-out/", LogoutView.as_view(), name="sign-out"),
    path("password/", account_pages.password, name="password"),
    path("password/forgotten/", sign_in_pages.forgotten, name="password-forgotten"),
    path("password/new/", sign_in_pages.new_password, name="password-new"),
    path("account/", account_pages.account, name="account"),
    path("account/two-factor/", account_pages.set_up, name="two-factor"),
    path("account/two-factor/off/", account_pages.turn_off, name="two-factor-off"),
    path("account/recovery-codes/", account_pages.recovery_codes, name="recovery-codes"),
    path("users/", user_pages.UserList.as_view(), name="users"),
    action_path("users/new/", user_forms.Invite, "user-new"),
    path("users/<number>/", user_pages.page, name="user"),
    action_path("users/<number>/change/", user_forms.Change, "user-change"),
    action_path("users/<number>/deactivate/", user_forms.Deactivate, "user-deactivate"),
    action_path("users/<number>/reactivate/", user_forms.Reactivate, "user-reactivate"),
    action_path("users/<number>/send-link/", user_forms.SendLink, "user-send-link"),
    action_path("users/<number>/reset-two-factor/", user_forms.ResetSecondFactor, "user-reset-two-factor"),
    action_path("users/<number>/unlock/", user_forms.Unlock, "user-unlock"),
    action_path("users/<number>/vouch/", user_forms.Vouch, "user-vouch"),
]

add(Link(RECORDS, 93, Text("Users"), "users", Permission.MANAGE_USERS))
