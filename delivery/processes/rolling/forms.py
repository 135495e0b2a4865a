"""The form with which a seller declares."""

from collections import Counter
from typing import Any

from django.utils.translation import gettext_lazy as _

from delivery.core import offers, registry
from delivery.core.forms import ForPosition
from delivery.models import Declaration
from delivery.processes.rolling import declaring
from portal.core import hours
from portal.models import Approval, Contract
from portal.web.actions import Facts
from portal.web.fields import LotsField, offer, refreshing_select
from rulebook.contracts import ROLLING, ContractRules
from rulebook.matching import Stock
from rulebook.positions import SHORT
from rulebook.text import Text
from warehouses.goods import stock
from warehouses.goods.fields import StockField, read_stock


class Declare(ForPosition):
    title = Text("Declare a delivery")
    button = Text("Declare")
    done = Text("Declared. Its status says whether a site or the exchange has yet to approve it.")
    confirm = may_wait = True
    side = SHORT
    on_board = False
    nothing_open = Text(
        "None of your clients is net short in a contract that takes declarations now. They are taken on "
        "the trading days of the delivery month: at DCE mostly in the morning, and at ZCE until the afternoon."
    )

    place = StockField(label=_("Receipts or FOT site"), widget=refreshing_select())
    lots = LotsField(label=_("Lots"))

    def is_open(self, contract: Contract, rules: ContractRules, moment: hours.Moment) -> bool:
        open_today = rules.is_rolling_day(moment.today) or offers.is_last_day(rules, moment.today)
        return open_today and moment.now < offers.declaration_deadline(rules, moment.today)

    def prepare_places(self, contract: Contract, moment: hours.Moment, account: str, held: int) -> None:
        rules = moment.rulebook.of(contract)
        designated = offers.designated_places(contract.product)
        owned = stock.free_lots([account], contract.product)[account]
        free = Counter({one: lots for one, lots in owned.items() if one.place in designated})
        left = held - offers.declared_lots(offers.standing(contract).filter(account=account))[account]
        self.on_board = rules.has_rule("board_delivery")
        if account and left > 0 and not self.on_board:
            free.update({Stock(site.pk, False): left for site in offers.sites(rules, ROLLING)})
        place = offer(self, "place", self.stock_choices(contract, free))
        if account and not free:
            self.fields["place"].help_text = _("This client has no free receipts for this product.")
        if place:
            self.initial["lots"] = max(min(left, free[read_stock(place)]), 0)

    def alternatives(self) -> list[dict[str, Any]]:
        return registry.buttons("declare", self.user) if self.on_board else []

    def locks(self) -> list[str]:
        return [f"client {self.cleaned_data['account'].client_id}"]

    def perform(self) -> Declaration | Approval:
        data = self.cleaned_data
        return declaring.declare(
            by=self.user,
            account=data["account"],
            contract=data["contract"],
            stock=data["place"],
            lots=data["lots"],
        )

    def consequences(self, result: Declaration) -> Facts:
        rules = hours.current(result.contract.exchange_id).rulebook.of(result.contract)
        next_steps = Text(
            "Any receipts freeze now. Once published at {time}, the declaration cannot be withdrawn. If "
            "the client is net short less than it declared at the close, it is banned from declaring this "
            "product.",
            time=rules.value("publication_time"),
        )
        if rules.takes_responses:
            next_steps = Text(
                "The receipts freeze now. Until {time} you can withdraw the lots that no buyer has taken.",
                time=offers.declaration_deadline(rules, result.day),
            )
        elif not rules.value("rolling_review"):
            next_steps = Text(
                "The receipts freeze now, and are matched at the close. Until then you can withdraw."
            )
        return [*result.facts(), (_("What happens next"), next_steps)]
