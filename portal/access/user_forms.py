"""The actions on a firm's users."""

from collections.abc import Callable
from typing import Any, ClassVar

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
    """An action on one user. A user belongs to no exchange, so it cannot be a declared transition."""

    permission = Permission.MANAGE_USERS
    model = User
    slug: ClassVar[str]
    service: ClassVar[Callable[..., User]]
    # The very test that the service makes. While it gives a reason there is no button, and the page says why.
    why_not: ClassVar[Callable[..., Text | None]] = lambda by, user: None

    def prepare_page(self) -> None:
        self.closed = type(self).why_not(self.user, self.target)

    def perform(self) -> User:
        return type(self).service(by=self.user, user=self.target, **self.cleaned_data)


class Change(OnUser):
    slug = "change"
    service = users.change
    title = Text("Change role or email")
    button = Text("Save the changes")
    done = Text("The user is saved.")

    role = forms.ChoiceField(label=_("Role"), choices=Role.choices, required=False)
    email = forms.EmailField(label=_("Email"), max_length=254, required=False)

    def prepare_page(self) -> None:
        self.initial = {"role": self.target.role, "email": self.target.email}
        _offer(self.fields["role"], users.roles_at(self.target.party))


class Deactivate(OnUser):
    slug = "deactivate"
    service = users.deactivate
    why_not = users.why_not_deactivate
    title = Text("Deactivate the user")
    done = Text("The user can no longer sign in.")
    intro = Text(
        "The user is signed out at once. Their API keys, and those that they made for colleagues, "
        "are revoked for good."
    )

    def about(self) -> Facts:
        ending = [f"{key.number} · {key.name} · {key.user}" for key in keys.known_to(self.target)]
        return [*self.target.facts(), *((_("API key that will stop"), key) for key in ending)]


class Reactivate(OnUser):
    slug = "reactivate"
    service = users.reactivate
    why_not = users.why_not_reactivate
    title = Text("Make the user active again")
    done = Text("The user can sign in again.")


class SendLink(OnUser):
    slug = "send-link"
    service = users.send_link
    why_not = users.why_not_send_link
    title = Text("Send a password link")
    done = Text("The link is on its way.")
    intro = Text("For an invitation that has expired, or a forgotten password. It works for three days.")


class ResetSecondFactor(OnUser):
    slug = "reset-two-factor"
    service = users.reset_second_factor
    why_not = users.why_not_reset_second_factor
    title = Text("Reset two-factor sign-in")
    done = Text("The user can sign in with the password alone, and set up a new phone.")
    intro = Text(
        "For a lost phone. Make sure, in person or by a call of your own, that it is this user who asks: "
        "afterwards the password alone signs them in."
    )


class Vouch(OnUser):
    slug = "vouch"
    service = vouching.vouch
    why_not = vouching.why_not_vouch
    title = Text("Vouch for the user")
    done = Text("The user now counts as a second user.")
    intro = Text(
        "Make sure, in person or by a call of your own, that this is a real colleague who alone holds the "
        "password and the email address. The user can then approve the work of whoever made or reset the account."
    )
    permission = Permission.MANAGE_VOUCHING

    def about(self) -> Facts:
        return [*self.target.facts(), (_("Made or reset by"), vouching.sponsors_of(self.target))]

    def destination(self, result: User) -> str:
        return result.get_absolute_url() if may(self.user, Permission.MANAGE_USERS) else reverse("approvals")


class Unlock(OnUser):
    slug = "unlock"
    service = users.unlock
    why_not = users.why_not_oneself
    title = Text("Unlock the user")
    done = Text("The user can try again now.")
    intro = Text(
        "This forgets the user's wrong passwords and codes. The audit trail says where they came from."
    )


# In the order of their buttons.
ON_A_USER = (Unlock, Vouch, Change, SendLink, ResetSecondFactor, Deactivate, Reactivate)
