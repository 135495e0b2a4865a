"""The form of a seller's board intention."""

from typing import Any

from django.utils.translation import gettext_lazy as _

from delivery.core import offers
from delivery.core.forms import ForPosition
from delivery.models.board import BoardIntention
from delivery.processes.board import description, intentions, standard
from delivery.processes.board.fields import WithValues, words_field
from portal.core import clock, hours
from portal.core.rules import Rulebook
from portal.models import Approval, Contract
from portal.web.fields import (
    LotsField,
    PatternField,
    PriceField,
    QuantityField,
    RowField,
    attachment_field,
    offer,
)
from rulebook.contracts import ONE_OFF, ROLLING, ContractRules
from rulebook.matching import Stock
from rulebook.positions import SHORT
from rulebook.text import Text
from warehouses.goods.fields import hide
from warehouses.models import Place


class Offer(WithValues, ForPosition):
    title = Text("Offer board delivery")
    button = Text("Offer")
    done = Text("The intention is filed, with your description of the goods.")
    intro = Text("For goods that have no receipts. Buyers read your description before they respond.")
    side = SHORT
    may_wait = True
    nothing_open = Text(
        "None of your clients is net short in a contract that takes board intentions now. They are taken on the "
        "trading days of the delivery month."
    )

    place = RowField(Place, _("Place"))
    lots = LotsField(label=_("Lots"))
    premium = PriceField(label=_("Your premium, or a discount with a minus"), required=False)
    grade = words_field(_("Grade"), required=False)
    crop_year = PatternField(r"^20[0-9]{2}$", label=_("Crop year"), required=False, strip=True)
    storage = words_field(_("Stored at"), required=False)
    origin = words_field(_("Place of production"), required=False)
    port_company = words_field(_("Company at the port"), required=False)
    gross_calorific = QuantityField(label=_("Gross calorific value, dry (kcal/kg)"), required=False)
    dry_volatile = QuantityField(label=_("Volatile matter, dry (%)"), required=False)
    ash_fusibility = QuantityField(label=_("Ash fusibility (°C)"), required=False)
    coal_class = words_field(_("Class of coal, and of any that is mixed in"), required=False)
    manufacturer = words_field(_("Manufacturer"), required=False)
    contact = words_field(_("Contact"), required=False)
    file = attachment_field(required=False, label=_("The inspection report"))

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        self.order_fields(["contract", "account", "place", "lots"])
        self.asked: set[str] = set()
        code = str(self.data.get("contract", "")).replace("\0", "")
        if contract := Contract.objects.filter(pk=code).first():
            self._ask(Rulebook(clock.today()).of(contract))

    def _ask(self, rules: ContractRules) -> None:
        if rules.has_rule("board_delivery") and not self.asked:
            self.asked = {
                *rules.value("board_description"),
                *["premium"] * rules.has_rule("board_own_premium"),
            }
            if rules.has_rule("board_declares_indicators"):
                self.add_indicators(standard.current(rules, clock.today()))

    def is_open(self, contract: Contract, rules: ContractRules, moment: hours.Moment) -> bool:
        day = moment.today
        takes = rules.is_rolling_day(day) or (
            offers.is_last_day(rules, day) and rules.has_rule("fot_in_one_off")
        )
        return (
            rules.has_rule("board_delivery")
            and takes
            and moment.now < offers.declaration_deadline(rules, day)
        )

    def prepare_places(self, contract: Contract, moment: hours.Moment, account: str, held: int) -> None:
        rules = moment.rulebook.of(contract)
        self._ask(rules)
        places = offers.sites(rules, ONE_OFF if offers.is_last_day(rules, moment.today) else ROLLING)
        offer(self, "place", self.stock_choices(contract, {Stock(one.pk, False): None for one in places}))
        left = held - offers.declared_lots(offers.standing(contract).filter(account=account))[account]
        self.initial["lots"] = self.initial.get("lots") or max(left, 0) or ""

    def prepare_page(self) -> None:
        super().prepare_page()
        self.show_indicators()
        hide(self, **{name: name not in self.asked for name in (*description.LABELS, "premium", "file")})
        for name in self.asked - {"premium"}:
            self.fields[name].required = True

    def perform(self) -> BoardIntention | Approval:
        return intentions.offer(by=self.user, **self.arguments())
