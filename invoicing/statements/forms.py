"""The choice of a statement."""

import calendar
import re
from datetime import date
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from invoicing.statements.statements import Statement
from portal.core import clock, market
from portal.files.cells import plain, read_date
from portal.models.market import as_validation_error
from portal.web.fields import (
    AccountField,
    FirmField,
)


class ChooseStatement(forms.Form):
    """Which statement to show, on the page and in the API."""

    period = forms.CharField(
        label=_("Day or month"), widget=forms.TextInput(attrs={"placeholder": "2025-05-08, 2025-05"})
    )
    member = FirmField(required=False)
    account = AccountField(required=False)
    exchange = forms.ChoiceField(label=_("Exchange"))

    def __init__(self, data: dict[str, str], user: Any) -> None:
        exchanges = [user.party] if user.is_exchange else list(market.exchanges())
        own = {"exchange": exchanges[0].pk} | ({} if user.is_exchange else {"member": user.party_id})
        super().__init__({"period": f"{clock.today():%Y-%m}", **own, **data}, label_suffix="")
        self.user = user
        self.fields["exchange"].choices = [(one.pk, one.local_name) for one in exchanges]  # type: ignore[attr-defined]
        for name in ("member", "account"):
            self.fields[name].restrict(user)  # type: ignore[attr-defined]

    def clean_period(self) -> tuple[date, date]:
        typed = plain(self.cleaned_data["period"])
        month = re.fullmatch(r"([0-9]{4})[-/.年]([0-9]{1,2})月?", typed)
        with as_validation_error():
            first = read_date(f"{month[1]}-{month[2]}-01" if month else typed)
        return first, first.replace(day=calendar.monthrange(first.year, first.month)[1]) if month else first

    def clean(self) -> None:
        data = self.cleaned_data
        if data.get("account"):
            data["member"] = data["account"].member
        elif not data.get("member") and not self.errors:
            self.add_error("member", _("Choose a firm."))

    def statement(self) -> Statement:
        data = self.cleaned_data
        return Statement(self.user, data["exchange"], data["member"], data["account"], *data["period"])
