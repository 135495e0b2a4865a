"""A buyer's intent for a bill of lading, and a seller's answer."""

import re
from typing import Any, ClassVar

from django import forms
from django.utils.translation import gettext_lazy as _

from delivery.models import Application
from delivery.processes.lading import applications
from portal.core import clock, market
from portal.core.permissions import Permission
from portal.core.rules import Rulebook
from portal.files import cells
from portal.models import Account, Contract
from portal.models.market import as_validation_error
from portal.web.actions import Facts
from portal.web.cases import NewCase
from portal.web.fields import (
    AccountField,
    ContractField,
    LotsField,
    RowField,
    offer,
    refreshing_select,
)
from rulebook.contracts import LADING
from rulebook.positions import LONG, SHORT
from rulebook.text import Text, percent
from warehouses.models import Place


class _TradingCodes(forms.CharField):
    def clean(self, value: Any) -> list[str]:
        with as_validation_error():
            return [
                cells.read_trading_code(code) for code in re.findall(r"[^\s,，;；]+", super().clean(value))
            ]


class _Apply(NewCase):
    permission = Permission.DECLARE
    confirm = True
    side: ClassVar[str]
    nothing_open: ClassVar[Text]

    contract = ContractField(widget=refreshing_select())
    account = AccountField(widget=refreshing_select())
    place = RowField(Place, _("Port"))
    lots = LotsField(label=_("Lots"))
    contact = forms.CharField(
        label=_("Contact"),
        max_length=120,
        help_text=_("A name and a telephone number. The other side gets them after a match."),
    )

    def ports(self, contract: Contract) -> list[tuple[str, Any]]:
        raise NotImplementedError

    def consequences(self, result: Application) -> Facts:
        rules = Rulebook(clock.today()).of(result.contract).within(LADING)
        text = Text(
            "Lots that are matched close at that day's settlement price. The exchange then holds {margin} of "
            "their value, and later {security}. A side that does not complete the handover pays {damages}.",
            margin=percent(rules.value("lading_margin_rate")),
            security=percent(rules.value("lading_security_share")),
            damages=percent(rules.value("damages_share")),
        )
        return [*result.facts(), (_("What it costs"), text)]

    def prepare_page(self) -> None:
        today = clock.today()
        rulebook = Rulebook(today)
        holdings = {}
        for one in market.contracts_in_delivery(today):
            rules = rulebook.of(one).within(LADING)
            due_at = rules.has(LADING) and applications.deadline(rules, self.side, today)
            if (
                due_at
                and clock.now() < due_at
                and self.ports(one)
                and (held := applications.held(one, today, self.side, self.user.party_id))
            ):
                holdings[one.code] = one, held, rules.value("lading_unit_lots")
        if not holdings:
            self.closed = self.nothing_open
        contract, held, unit = holdings.get(
            offer(self, "contract", [(code, code) for code in holdings]), (None, {}, 0)
        )
        accounts = Account.objects.filter(pk__in=held).select_related("client")
        account = offer(
            self,
            "account",
            [(one.pk, Text("{account} · {lots} lots", account=one, lots=held[one.pk])) for one in accounts],
        )
        for name in self.fields.keys() & {"place", "second_place"}:
            offer(self, name, self.ports(contract) if contract else [])
        if unit:
            self.fields["lots"].help_text = str(Text("In units of {unit} lots.", unit=unit))
            self.initial["lots"] = unit
        last = Application.objects.filter(account=account or None).order_by("pk").last()
        self.initial["contact"] = self.initial.get("contact") or (last.contact if last else "")


class FileIntent(_Apply):
    title = Text("File a bill-of-lading intent")
    button = Text("File the intent")
    done = Text(
        "The intent is filed. It is published at the close, and sellers answer on the next trading day."
    )
    service = applications.file_intent
    side = LONG
    nothing_open = Text(
        "No contract that your clients are long in takes such intents now. They are taken on a few trading days in "
        "the month before delivery, under the editions that have this process."
    )

    def ports(self, contract: Contract) -> list[tuple[str, Any]]:
        return [(port.pk, port) for port in applications.ports(contract.product)]


class Answer(_Apply):
    title = Text("Answer buyers' intents")
    button = Text("Answer")
    done = Text("The answer is filed. The match runs at the close.")
    slug = "answer"
    service = applications.answer
    side = SHORT
    nothing_open = Text(
        "No buyer's intent is open to an answer in a contract that your clients are short in."
    )

    second_place = RowField(Place, _("Second port"), required=False)
    preferred_buyers = _TradingCodes(
        label=_("Preferred buyers"),
        required=False,
        help_text=_("Up to two trading codes, with a comma between."),
    )
    field_order = ["contract", "account", "place", "second_place", "preferred_buyers"]

    def ports(self, contract: Contract) -> list[tuple[str, Any]]:
        asked = applications.published(contract, clock.today())
        return [
            (port.pk, Text("{place} · buyers ask for {lots} lots", place=port, lots=asked[port.pk]))
            for port in Place.objects.filter(pk__in=asked)
        ]


APPLICATION = (FileIntent, Answer)
