"""New business, which no to-do asks for."""

from collections.abc import Callable
from functools import partial
from random import Random
from typing import Any

from django.db.models import QuerySet

from delivery.models import Declaration, Intent
from delivery.processes.zce import public
from invoicing.models import Entry
from portal.core import market
from portal.core.permissions import may
from portal.core.rules import Rulebook
from portal.models import Position, User, member_of
from rehearsal.simulation import routes
from rehearsal.simulation.calls import Api, Request
from rehearsal.simulation.firms import Firms
from rulebook.positions import LONG, SHORT
from warehouses.models import Designation, PickupPoint, Place, Receipt

# How often in a session of the day, where the form's page says enough to fill it in.
_FROM_THE_PAGE = {
    "load-ins/": 0.12,
    "load-ins/factory/": 0.08,
    "certificates/": 0.03,
    "efp-intentions/": 0.03,
    "epidemics/": 0.008,
}
_ON_RECEIPTS = {
    "load-outs/": 0.2,
    "transfers/": 0.12,
    "transfers/bonded/": 0.1,
    "holds/": 0.08,
    "holds/order/": 0.02,
}
_ON_POSITIONS = {
    ("board-intentions/", SHORT): 0.5,
    ("lading-intents/answer/", SHORT): 0.5,
    ("intents/", LONG): 0.5,
    ("lading-intents/", LONG): 0.5,
    ("opt-outs/", LONG): 0.05,
}
_ON_ROWS: dict[str, tuple[Any, float]] = {
    "declarations/{number}/withdraw/": (Declaration, 0.05),
    "intents/{number}/withdraw/": (Intent, 0.03),
    "entries/{number}/reverse/": (Entry, 0.03),
    "pickup-points/{number}/quote/": (PickupPoint, 0.02),
}
# The products for which it is worth opening a form that most have no use for.
_ONLY = {"board-intentions/": ("PM", "ZC"), "lading-intents/": ("i",), "lading-intents/answer/": ("i",)}


class Business:
    def __init__(self, api: Api, random: Random, firms: Firms, pace: float) -> None:
        self.api = api
        self.random = random
        self.firms = firms
        self.pace = pace
        self.supplied: set[tuple[str, str]] = set()
        self.kinds: list[tuple[Callable[[], object], float]] = [
            *((partial(self._press, None, route), rate) for route, rate in _FROM_THE_PAGE.items()),
            *((partial(self._on_receipts, route), rate) for route, rate in _ON_RECEIPTS.items()),
            *((partial(self._on_position, *key), rate) for key, rate in _ON_POSITIONS.items()),
            *((partial(self._on_row, route, model), rate) for route, (model, rate) in _ON_ROWS.items()),
            (self._efp, 0.3),
            (self._funds, 0.12),
            (firms.look_around, 0.8),
        ]

    def open_some(self) -> None:
        if self.api.now.hour < 15:
            self._declare()
            self._respond()
        for start, rate in self.kinds:
            if self.random.random() < rate * self.pace:
                start()

    def _one(self, rows: QuerySet[Any]) -> Any:
        found = list(rows)
        return self.random.choice(found) if found else None

    def _press(self, firm: str | None, route: str, number: str = "", **given: Any) -> Any:
        button = routes.button_to(route, number, **given)
        able = [user for user in self.api.users if may(user, button.page.permission)]
        user: User = self.random.choice([user for user in able if user.party_id == firm] or able)
        return self.firms.press(user, button)

    def _positions(self, side: str) -> QuerySet[Position]:
        rows = Position.objects.filter(
            book__in=market.latest_books(self.api.now.date()), side=side, lots__gt=0
        )
        return rows.select_related("book__contract").order_by("book__contract", "account", "opened")

    def supply_sellers(self) -> None:
        """Register receipts for most sellers in the delivery month, and too few for some. Eggs' last only a day."""
        today = self.api.now.date()
        random = self.random
        for position in self._positions(SHORT).filter(book__contract__month__lte=today):
            contract = position.book.contract
            key = contract.code, f"{position.account_id} {position.opened}"
            if key not in self.supplied and random.random() < 0.8:
                if contract.product != "jd" or random.random() < 0.3:
                    self.supplied.add(key)
                if random.random() < 0.92:
                    self._register(position, position.lots if random.random() < 0.85 else position.lots // 2)

    def _register(self, position: Position, lots: int) -> str | None:
        """Register receipts for the position's holder, and return their place as forms name it."""
        contract = position.book.contract
        today = self.api.now.date()
        random = self.random
        stores = Designation.objects.filter(product=contract.product).exclude(
            place__kind__in=[Place.Kind.SITE, Place.Kind.PORT]
        )
        if not (store := self._one(stores.select_related("place").order_by("place"))):
            return None
        rules = Rulebook(today).of(contract)
        bonded = store.place.takes_bonded and rules.value("bonded") and random.random() < 0.5
        data = {"owner": position.account_id, "product": contract.product, "place": store.place_id}
        data |= {"lots": str(lots), "bonded": bonded}
        if contract.product == "SR":
            data["produced_on"] = str(today.replace(month=1, day=1))
        if bonded and random.random() < 0.5:
            data["quality_premium"] = "22.5"
        self.api.post(Request(self.api.users_of(contract.exchange_id)[0], "receipts/", data=data))
        if rules.has_rule("certificate_required") or rules.has_rule("fot_qualification"):
            code = position.account_id
            self._press(member_of(code), "certificates/", account=code, product=contract.product)
        return f"{store.place_id}:bonded" if bonded else str(store.place_id)

    def _on_receipts(self, route: str) -> None:
        free = Receipt.objects.filter(held_for="", deregistered=False)
        if route == "transfers/bonded/":
            free = free.filter(registration__bonded=True)
        if receipt := self._one(free.select_related("registration").order_by("registration", "first_unit")):
            goods = receipt.registration
            firm = goods.place.exchange_id if route == "holds/order/" else member_of(receipt.owner_id)
            self._press(firm, route, owner=receipt.owner_id, product=goods.product)

    def _on_position(self, route: str, side: str) -> None:
        rows = self._positions(side)
        if route in _ONLY:
            rows = rows.filter(book__contract__product__in=_ONLY[route])
        if position := self._one(rows):
            self._press(member_of(position.account_id), route, contract=position.book.contract_id)

    def _declare(self) -> None:
        """Declare for up to two sellers that have receipts, or that may need none."""
        free = Receipt.objects.filter(held_for="", deregistered=False)
        stocked = set(free.values_list("owner", "registration__product"))
        sellers = [
            one
            for one in self._positions(SHORT).filter(book__contract__month__lte=self.api.now.date())
            if (product := one.book.contract.product) in ("lh", "jd") or (one.account_id, product) in stocked
        ]
        for one in self.random.sample(sellers, min(len(sellers), 2)):
            given = {"contract": one.book.contract_id, "account": one.account_id}
            self._press(member_of(one.account_id), "declarations/", **given)

    def _respond(self) -> None:
        offer = self._one(public.intentions().order_by("pk"))
        if offer and (buyer := self._one(self._positions(LONG).filter(book__contract=offer.contract_id))):
            self._press(member_of(buyer.account_id), "responses/", declaration=offer.number)

    def _on_row(self, route: str, model: Any) -> None:
        if row := self._one(model.objects.order_by("-pk")[:10]):
            firm = (
                member_of(row.account_id) if hasattr(row, "account_id") else getattr(row, "exchange_id", None)
            )
            self._press(firm, route, row.number)

    def _efp(self) -> None:
        random = self.random
        today = self.api.now.date()
        seller = self._one(self._positions(SHORT))
        buyer = seller and self._one(self._positions(LONG).filter(book=seller.book))
        if not buyer:
            return
        contract = seller.book.contract
        rules = Rulebook(today).of(contract)
        lots = min(seller.lots, buyer.lots, rules.unit_lots * random.randint(1, 5))
        given = {"contract": contract.code, "lots": lots, "goods": random.choice(rules.value("efp_goods"))}
        if given["goods"] == "receipts":
            given["place"] = self._register(seller, lots)
        if not str(given.get("place")).endswith(":bonded"):
            given["price"] = market.nearest_quote(contract.product, today).settle
        (own, side), (other, _) = random.sample([(seller, "seller"), (buyer, "buyer")], 2)
        given |= {"account": own.account_id, "counterparty": other.account_id, "side": side}
        self._press(member_of(own.account_id), "efps/", **given)

    def _funds(self) -> None:
        firm = self.random.choice(["0003", "0003", "0004", "WH1", "WH2", "FS1"])
        self._press(
            None, "funds-requests/", member=firm, amount=self.random.choice([1000, 200_000, 1_500_000])
        )
