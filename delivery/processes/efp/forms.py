"""The forms of an EFP and of an intention."""

from datetime import date

from django import forms
from django.utils.translation import gettext_lazy as _

from delivery.models import Efp
from delivery.processes.efp import applications, decisions, intentions, next_day, terms
from portal.core import clock, market
from portal.core.permissions import Permission
from portal.core.rules import Rulebook
from portal.models import Contract, Quote
from portal.web.actions import Facts
from portal.web.cases import NewCase
from portal.web.fields import (
    AccountField,
    ContractField,
    LotsField,
    PriceField,
    QuantityField,
    TradingCodeField,
    attachment_field,
    offer,
    refreshing_select,
)
from portal.web.transitions import TransitionForm, form_for
from rulebook import prices
from rulebook.matching import Stock
from rulebook.text import Text
from warehouses.goods.fields import StockField, hide, read_stock, stock_key
from warehouses.models import Designation


class Propose(NewCase):
    title = Text("Propose an EFP")
    done = Text("The other side has been asked to confirm.")
    intro = Text(
        "Both sides must apply on the same day, and the exchange then decides. With receipts, the seller's are "
        "frozen and the buyer's payment, or at ZCE its advance, is held as each side applies."
    )
    permission = Permission.DECLARE
    service = applications.propose

    contract = ContractField(widget=refreshing_select())
    goods = forms.ChoiceField(label=_("Goods"), choices=Efp.Goods.choices, widget=refreshing_select())
    place = StockField(label=_("Place"), required=False, widget=refreshing_select())
    account = AccountField()
    side = forms.ChoiceField(
        label=_("Your client"),
        choices=[(terms.SELLER, _("Sells the goods")), (terms.BUYER, _("Buys the goods"))],
    )
    counterparty = TradingCodeField(_("The other client"))
    lots = LotsField(label=_("Lots"))
    opens = forms.BooleanField(label=_("Your client opens a position instead of closing one"), required=False)
    counterparty_opens = forms.BooleanField(
        label=_("The other client opens a position instead of closing one"), required=False
    )
    price = PriceField(label=_("Futures price"), required=False)
    goods_price = PriceField(
        label=_("Price of the goods"), required=False, help_text=_("The futures price, if left empty.")
    )
    quantity = QuantityField(
        label=_("Quantity of the goods"), required=False, help_text=_("That of the lots, if left empty.")
    )
    file = attachment_field(required=False, label=_("The agreement on the goods"))

    def _open_goods(self, rulebook: Rulebook, before: date) -> dict[Contract, list[str]]:
        """Give the goods for which each contract takes an application now. With none, close the form."""
        today = rulebook.day
        now = clock.now()
        quoted = set(Quote.objects.filter(day=before).values_list("contract", flat=True))
        listed = Contract.objects.filter(month__gte=today.replace(day=1))
        goods = {
            one: [
                name for name in rules.value("efp_goods") if now < applications.deadline(rules, today, name)
            ]
            for one in listed
            if applications.last_day(rules := rulebook.of(one)) >= today
            and (one.code in quoted or rules.has_rule("efp_at_any_price"))
        }
        if not rulebook.calendar.is_trading_day(today):
            self.closed = Text("{day} is not a trading day.", day=today)
        elif not goods:
            self.closed = Text(
                "No contract that is open to EFPs has the previous trading day's quote loaded."
            )
        elif not any(goods.values()):
            self.closed = Text("Today's time for EFP applications has ended. Apply on the next trading day.")
        return {one: names for one, names in goods.items() if names}

    def prepare_page(self) -> None:
        rulebook = Rulebook(clock.today())
        today = rulebook.day
        before = rulebook.calendar.add_trading_days(rulebook.day, -1)
        goods = self._open_goods(rulebook, before)
        contracts = {one.code: one for one in goods}
        contract = contracts.get(offer(self, "contract", [(code, code) for code in contracts]))
        allowed = goods[contract] if contract else Efp.Goods.values
        self.initial.setdefault("goods", allowed[0])
        chosen = offer(self, "goods", [one for one in Efp.Goods.choices if one[0] in allowed])
        by_receipts = chosen == Efp.Goods.RECEIPTS
        places = []
        if contract:
            rules = rulebook.of(contract)
            if not rules.has_rule("efp_at_any_price"):
                limits = prices.price_limits(rules, today, market.quotes(contract, [before])[0].settle)
                self.fields["price"].help_text = str(limits.working[0].text)
            designated = Designation.objects.filter(product=contract.product).select_related("place")
            for one in designated.order_by("place_id"):
                for bonded in (False, True) if one.place.takes_bonded and rules.value("bonded") else (False,):
                    stock = Stock(one.place_id, bonded)
                    places.append((stock_key(stock), f"{stock.label} {one.place.local_name}"))
        for name in ("place", "price", "file"):
            self.fields[name].required = True
        fixed = read_stock(offer(self, "place", places)).bonded and by_receipts
        hide(self, place=not by_receipts, quantity=by_receipts, file=by_receipts)
        closes = fixed or bool(contract and not rulebook.of(contract).value("efp_may_open"))
        hide(self, price=fixed, goods_price=fixed, opens=closes, counterparty_opens=closes)


@form_for(applications.confirm)
class Confirm(TransitionForm):
    def costs(self) -> Facts:
        effect = Text(
            "If the exchange approves, the positions change at the futures price and each side pays a "
            "commission of {amount} yuan.",
            amount=decisions.commission(self.target, self.rules).result,
        )
        if self.target.payment and self.rules.has_rule("efp_advance_share"):
            effect = Text(
                "{effect} A buyer that does not pay in full on the next trading day pays {amount} yuan of damages.",
                effect=effect,
                amount=next_day.damages(self.target, self.rules).result,
            )
        return [(_("Effect"), effect)]


@form_for(decisions.approve)
class Approve(TransitionForm):
    def costs(self) -> Facts:
        effect = Text(
            "Load the day's closing positions first. This changes them, and moves the receipts and the money."
        )
        if self.rules.has_rule("efp_advance_share"):
            effect = Text("The positions close at today's close. Any receipts pass on the next trading day.")
        return [(_("Effect"), effect)]


class Publish(NewCase):
    title = Text("Publish an EFP intention")
    done = Text("The intention is published.")
    intro = Text("Anyone can read the terms and the contact, but not the client. It binds nobody.")
    permission = Permission.DECLARE
    service = intentions.publish

    contract = ContractField()
    account = AccountField()
    side = Propose.base_fields["side"]
    lots = LotsField(label=_("Lots"))
    terms = forms.CharField(
        label=_("Goods, place and price"), max_length=300, widget=forms.Textarea(attrs={"rows": 3})
    )
    contact = forms.CharField(label=_("Contact"), max_length=120)

    def prepare_page(self) -> None:
        rulebook = Rulebook(clock.today())
        listed = Contract.objects.filter(month__gte=rulebook.day.replace(day=1))
        codes = [one.code for one in listed if intentions.is_open(rulebook.of(one), rulebook.day)]
        offer(self, "contract", [(code, code) for code in codes])
        if not codes:
            self.closed = Text("No contract takes EFP intentions now. Only ZCE publishes them.")
