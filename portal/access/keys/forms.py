"""The actions on API keys."""

from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from portal.access.keys import keys
from portal.core.permissions import Permission, scopes_of
from portal.models import ApiKey, Role, User
from portal.web.actions import Action
from portal.web.fields import DayField
from rulebook.text import Text

# A scope that has no entry here is offered under its name alone.
_MEANINGS = {
    Permission.SIGNED_IN: Text("To-dos, documents, events, the audit trail and reference data"),
    Permission.SEE_DELIVERIES: Text("Read clients, positions, declarations and deliveries"),
    Permission.SEE_RECEIPTS: Text("Read receipts, load-ins and load-outs"),
    Permission.SEE_INSPECTIONS: Text("Read inspections"),
    Permission.SEE_HANDOVERS: Text("Read FOT handovers and bills of lading"),
    Permission.SEE_DISPUTES: Text("Read disputes"),
    Permission.SEE_MONEY: Text("Read the ledger, statements and invoices"),
    Permission.SEE_STORAGE_BILLS: Text("Read storage bills"),
    Permission.DECLARE: Text("Declare, file intents and hand in receipts"),
    Permission.APPROVE: Text("Approve or reject colleagues' declarations and transfers"),
    Permission.PAY: Text("Read the cash due, and earmark payments"),
    Permission.INVOICE: Text("Give invoice details, and pass invoices"),
    Permission.ANSWER_INVOICE: Text("Confirm or reject invoices"),
    Permission.REVIEW: Text("Review applications, and make rulings"),
    Permission.LOAD_FILES: Text("Load positions, quotes and other files"),
    Permission.RUN_CLOSE: Text("Watch the close and the matching, and retry steps"),
    Permission.REGISTER_RECEIPTS: Text("Register receipts"),
    Permission.KEEP_LEDGER: Text("Enter and approve funds, and reverse entries"),
    Permission.OWN_GOODS: Text("Load in, transfer, pledge and pick up clients' goods"),
    Permission.RUN_WAREHOUSE: Text("Do a warehouse's work"),
    Permission.RUN_SITE: Text("Do an FOT site's or a port's work"),
    Permission.TAKE_PART: Text("Steps that several roles share, such as signing and filing reports"),
}


class ScopesField(forms.MultipleChoiceField):
    widget = forms.CheckboxSelectMultiple(attrs={"class": "ticks"})

    def __init__(self, **options: Any) -> None:
        every = sorted({scope for role in Role for scope in scopes_of(role)})
        super().__init__(choices=[(scope, scope) for scope in every], **options)
        self.schema = {"type": "array", "minItems": 1, "items": {"type": "string", "enum": every}}


class CreateKey(Action):
    title = done = Text("Create an API key")
    intro = Text(
        "A key lets a program act as one user, within the scopes that you give it. "
        "It stops working when that user is deactivated, or when you are."
    )
    permission = Permission.MANAGE_KEYS
    reveals = True
    template = "portal/new_key.html"

    name = forms.CharField(label=_("Name"), max_length=60, help_text=_("The system that will use it."))
    acts_as = forms.ModelChoiceField(
        User.objects.none(), label=_("Acts as"), to_field_name="username", required=False, empty_label=_("Me")
    )
    scopes = ScopesField(label=_("Scopes"))
    read_only = forms.BooleanField(label=_("Read only, whatever its scopes"), required=False)
    valid_until = DayField(label=_("Valid until"), required=False)

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        self.fields["acts_as"].queryset = keys.holders(self.user)  # type: ignore[attr-defined]

    def prepare_page(self) -> None:
        labels = {one.scope: f"{one.scope} · {meaning}" for one, meaning in _MEANINGS.items()}
        self.fields["scopes"].widget.choices = [
            (one, labels.get(one, one)) for one in scopes_of(self.user.role)
        ]
        if self.user.role != Role.MEMBER_ADMIN:
            del self.fields["acts_as"]

    def perform(self) -> keys.NewKey:
        data = dict(self.cleaned_data)
        return keys.create(by=self.user, user=data.pop("acts_as") or self.user, **data)


class RevokeKey(Action):
    title = Text("Revoke the key")
    done = Text("The key no longer works.")
    intro = Text("Every program that uses this key is refused from now on. This cannot be undone.")
    permission = Permission.MANAGE_KEYS
    model = ApiKey

    def prepare_page(self) -> None:
        self.closed = keys.why_not_revoke(self.target)

    def perform(self) -> ApiKey:
        return keys.revoke(by=self.user, key=self.target)
