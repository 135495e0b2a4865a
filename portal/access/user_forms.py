"""The actions on a firm's users."""

from typing import Any

from django import forms
from django.db.models import Q
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from portal.access import users, vouching
from portal.access.keys import keys
from portal.core.permissions import Permission, may
from portal.models import Party, Role, User
from portal.web.actions import Action, Facts
from rulebook.text import Text


def _offer(field: Any, roles: list[Role]) -> None:
    field.widget.choices = [(role.value, role.label) for role in roles]


class Invite(Action):
    title = Text("Add a user")
    button = Text("Add and send the invitation")
    done = Text("The user is added, and the invitation is on its way.")
    intro = Text("The new user gets an email with a link to choose a password. It works for three days.")
    permission = Permission.MANAGE_USERS

    username = forms.CharField(label=_("Username"), max_length=60)
    email = forms.EmailField(label=_("Email"), max_length=254)
    firm = forms.ModelChoiceField(
        Party.objects.none(), label=_("Firm"), required=False, empty_label=_("My own firm")
    )
    role = forms.ChoiceField(label=_("Role"), choices=Role.choices)

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        firms = Party.objects.restrict(self.user).filter(
            ~Q(kind=Party.Kind.EXCHANGE) | Q(pk=self.user.party_id)
        )
        self.fields["firm"].queryset = firms  # type: ignore[attr-defined]

    def prepare_page(self) -> None:
        if not self.user.is_exchange:
            del self.fields["firm"]
            _offer(self.fields["role"], users.roles_at(self.user.party))

    def perform(self) -> User:
        data = dict(self.cleaned_data)
        return users.invite(by=self.user, party=data.pop("firm") or self.user.party, **data)


class OnUser(Action):
    permission = Permission.MANAGE_USERS
    model = User

    def obstacle(self) -> Text | None:
        """Why the action cannot succeed. It is then not offered, and its page says this."""
        return None

    def prepare_page(self) -> None:
        self.closed = self.obstacle()

    def _if_inactive(self) -> Text | None:
        return None if self.target.is_active else Text("{user} is inactive.", user=self.target)

    def _if_oneself(self) -> Text | None:
        return users.NOT_YOURSELF if self.target == self.user else None


class Change(OnUser):
    title = Text("Change role or email")
    button = Text("Save the changes")
    done = Text("The user is saved.")

    role = forms.ChoiceField(label=_("Role"), choices=Role.choices, required=False)
    email = forms.EmailField(label=_("Email"), max_length=254, required=False)

    def prepare_page(self) -> None:
        self.initial = {"role": self.target.role, "email": self.target.email}
        _offer(self.fields["role"], users.roles_at(self.target.party))

    def perform(self) -> User:
        return users.change(by=self.user, user=self.target, **self.cleaned_data)


class Deactivate(OnUser):
    title = button = Text("Deactivate the user")
    done = Text("The user can no longer sign in.")
    intro = Text(
        "The user is signed out at once. Their API keys, and those that they made for colleagues, "
        "are revoked for good."
    )

    def obstacle(self) -> Text | None:
        return self._if_inactive() or users.why_needed(self.target) or self._if_oneself()

    def about(self) -> Facts:
        ending = [f"{key.number} · {key.name} · {key.user}" for key in keys.known_to(self.target)]
        return [*self.target.facts(), *((_("API key that will stop"), key) for key in ending)]

    def perform(self) -> User:
        return users.deactivate(by=self.user, user=self.target)


class Reactivate(OnUser):
    title = button = Text("Make the user active again")
    done = Text("The user can sign in again.")

    def obstacle(self) -> Text | None:
        return Text("{user} is already active.", user=self.target) if self.target.is_active else None

    def perform(self) -> User:
        return users.reactivate(by=self.user, user=self.target)


class SendLink(OnUser):
    title = button = Text("Send a password link")
    done = Text("The link is on its way.")
    intro = Text("For an invitation that has expired, or a forgotten password. It works for three days.")

    def obstacle(self) -> Text | None:
        if not self.target.email:
            return Text("{user} has no email address.", user=self.target)
        return self._if_inactive()

    def perform(self) -> User:
        return users.send_link(by=self.user, user=self.target)


class ResetSecondFactor(OnUser):
    title = button = Text("Reset two-factor sign-in")
    done = Text("The user can sign in with the password alone, and set up a new phone.")
    intro = Text(
        "For a lost phone. Make sure, in person or by a call of your own, that it is this user who asks: "
        "afterwards the password alone signs them in."
    )

    def obstacle(self) -> Text | None:
        if not self.target.has_second_factor:
            return Text("{user} does not use two-factor sign-in.", user=self.target)
        return self._if_oneself()

    def perform(self) -> User:
        return users.reset_second_factor(by=self.user, user=self.target)


class Vouch(OnUser):
    title = button = Text("Vouch for the user")
    done = Text("The user now counts as a second user.")
    intro = Text(
        "Make sure, in person or by a call of your own, that this is a real colleague who alone holds the "
        "password and the email address. The user can then approve the work of whoever made or reset the account."
    )
    permission = Permission.MANAGE_VOUCHING

    def obstacle(self) -> Text | None:
        return vouching.why_not_vouch(self.user, self.target)

    def about(self) -> Facts:
        return [*self.target.facts(), (_("Made or reset by"), vouching.sponsors_of(self.target))]

    def perform(self) -> User:
        return vouching.vouch(by=self.user, user=self.target)

    def destination(self, result: User) -> str:
        return result.get_absolute_url() if may(self.user, Permission.MANAGE_USERS) else reverse("approvals")


class Unlock(OnUser):
    title = button = Text("Unlock the user")
    done = Text("The user can try again now.")
    intro = Text(
        "This forgets the user's wrong passwords and codes. The audit trail says where they came from."
    )

    def obstacle(self) -> Text | None:
        return self._if_oneself()

    def perform(self) -> User:
        return users.unlock(by=self.user, user=self.target)
