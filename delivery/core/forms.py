"""The forms that act for a client's net position."""

from collections.abc import Mapping
from functools import cache
from typing import ClassVar

from django.utils.translation import gettext_lazy as _

from delivery.core import intents, offers
from delivery.models import Declaration, Intent
from portal.core import clock, hours, market
from portal.core.permissions import Permission
from portal.models import Contract
from portal.web.actions import Action
from portal.web.fields import (
    AccountField,
    ContractField,
    LotsField,
    offer,
    offer_holders,
    refreshing_select,
)
from rulebook.contracts import ContractRules
from rulebook.matching import Stock
from rulebook.positions import LONG
from rulebook.text import Text, trimmed
from rulebook.working import ZERO
from warehouses.goods import stock
from warehouses.goods.fields import StockField, hide, stock_key
from warehouses.models import Place


class ForPosition(Action):
    """An action for one client's net position. Its page offers only the contracts and clients that have one."""

    permission = Permission.DECLARE
    side: ClassVar[str]
    nothing_open: ClassVar[Text]

    contract = ContractField(widget=refreshing_select())
    account = AccountField(widget=refreshing_select())

    def is_open(self, contract: Contract, rules: ContractRules, moment: hours.Moment) -> bool:
        raise NotImplementedError

    def prepare_places(self, contract: Contract, moment: hours.Moment, account: str, held: int) -> None:
        raise NotImplementedError

    def prepare_page(self) -> None:
        member = self.user.party_id
        today = clock.today()
        moment_of = cache(hours.current)
        holding = offers.contracts_held(member, today, self.side)
        contracts = {}
        for one in market.contracts_in_delivery(today):
            moment = moment_of(one.exchange_id)
            if one.code in holding and self.is_open(one, moment.rulebook.of(one), moment):
                contracts[one.code] = one
        contract = contracts.get(offer(self, "contract", [(code, code) for code in contracts]))
        if not contracts:
            self.closed = self.nothing_open
        net = offers.net_at_member(member, contract, today, self.side) if contract else {}
        account = offer_holders(self, net)
        if contract:
            self.prepare_places(contract, moment_of(contract.exchange_id), account, net.get(account, 0))

    def stock_choices(self, contract: Contract, lots: Mapping[Stock, int | None]) -> list[tuple[str, Text]]:
        places = Place.objects.in_bulk({one.place for one in lots})
        premiums = stock.premiums(contract.product)
        choices = []
        for one, count in sorted(lots.items()):
            premium = trimmed(premiums.get(one.place, ZERO))
            names = {"place": one.label, "name": places[one.place].local_name, "premium": premium}
            label = Text("{place} {name} · premium {premium}", **names)
            if count is not None:
                label = Text("{place} {name} · {lots} lots · premium {premium}", lots=count, **names)
            choices.append((stock_key(one), label))
        return choices


class FileIntent(ForPosition):
    title = Text("File an intent")
    button = Text("File the intent")
    done = Text("The intent is filed. You can change it until the close.")
    intro = Text(
        "Buyers with an intent are matched before those without. Filing again replaces the client's "
        "earlier intent."
    )
    side = LONG
    nothing_open = Text(
        "Nothing is published now for a contract that your clients are long in. Rolling declarations are "
        "published in the afternoon, and one-off stock on the evening before its match."
    )

    first = StockField(label=_("First intent"), required=False)
    second = StockField(label=_("Second intent"), required=False)
    lots = LotsField(
        label=_("Lots"), required=False, help_text=_("Leave empty for the whole net long position.")
    )

    def is_open(self, contract: Contract, rules: ContractRules, moment: hours.Moment) -> bool:
        day = intents.intent_day(rules, moment)
        open_now = (contract.code, day) in self.published or offers.intent_places(rules, day) != "published"
        return moment.now < rules.moment(day) and open_now and not rules.takes_responses

    def prepare_page(self) -> None:
        published = Declaration.objects.filter(state=Declaration.State.PUBLISHED)
        self.published = set(published.values_list("contract", "day").distinct())
        super().prepare_page()

    def prepare_places(self, contract: Contract, moment: hours.Moment, account: str, held: int) -> None:
        rules = moment.rulebook.of(contract)
        day = intents.intent_day(rules, moment)
        places = offers.intent_places(rules, day)
        choices = self.stock_choices(contract, offers.intent_stock(contract, rules, day))
        self.fields["first"].required = places == "published"
        if places == "designated":
            self.fields["first"].help_text = _(
                "With none, the buyer accepts any place. Earlier intents come first."
            )
        offer(self, "first", choices)
        offer(self, "second", choices)
        hide(self, first=places == "no_place", second=places == "no_place")

    def locks(self) -> list[str]:
        return [intents.lock_name(self.user.party_id)]

    def perform(self) -> Intent:
        return intents.file_intent(by=self.user, **self.cleaned_data)
