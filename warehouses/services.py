"""Every change of title. Each function takes any number of orders in a fixed number of queries."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from django.db import transaction
from django.db.models import QuerySet

from portal import clock, db
from portal.models import Account, User
from portal.permissions import Permission, require
from portal.services import audit, hours
from rulebook.errors import Refusal
from rulebook.matching import Stock
from rulebook.products import product_named
from rulebook.text import Text
from warehouses.models import MAX_LOTS, Movement, Place, Receipt, Registration


class _Shelf:
    """Locked receipts, changed in memory and saved together with their movements."""

    def __init__(self, receipts: QuerySet[Receipt]) -> None:
        self.receipts = list(
            receipts.select_related("registration").select_for_update(of=["self"]).order_by("pk")
        )
        self.receipts.sort(key=lambda receipt: (receipt.registration_id, receipt.first_unit))
        self._changed: dict[int, Receipt] = {}
        self._new: list[Receipt] = []
        self._movements: list[tuple[int, int, int, str, str, str, str]] = []

    def by_hold(self) -> dict[str, list[Receipt]]:
        piles = defaultdict(list)
        for receipt in self.receipts:
            piles[receipt.held_for].append(receipt)
        return piles

    def take(
        self, piles: Iterable[list[Receipt]], lots: int, shortage: Callable[[int], Refusal]
    ) -> list[Receipt]:
        """Take lots off the front of the piles, splitting the last receipt if it is too large."""
        taken, wanted = [], lots
        for pile in piles:
            while pile and wanted:
                taken.append(pile.pop(0) if pile[0].lots <= wanted else self._split(pile[0], wanted))
                wanted -= taken[-1].lots
        if wanted:
            raise shortage(lots - wanted)
        return taken

    def _split(self, whole: Receipt, lots: int) -> Receipt:
        part = Receipt(
            registration_id=whole.registration_id,
            first_unit=whole.first_unit,
            lots=lots,
            owner_id=whole.owner_id,
        )
        whole.first_unit, whole.lots = part.end, whole.lots - lots
        self._changed[whole.pk] = whole
        self._new.append(part)
        return part

    def move(self, receipts: Iterable[Receipt], kind: str, subject: str, owner: str = "") -> None:
        for receipt in receipts:
            receipt.owner_id = owner or receipt.owner_id
            receipt.held_for = subject if kind == Movement.Kind.FROZEN else ""
            if receipt.pk:
                self._changed[receipt.pk] = receipt
            self._movements.append(
                (
                    receipt.registration_id,
                    receipt.first_unit,
                    receipt.lots,
                    receipt.owner_id,
                    receipt.held_for,
                    kind,
                    subject,
                )
            )

    def release(self, piles: dict[str, list[Receipt]]) -> None:
        for hold, pile in piles.items():
            self.move(pile, Movement.Kind.RELEASED, hold)

    def save(self) -> None:
        now = clock.now()
        # A split receipt must shrink before its other part is inserted, or the two would overlap.
        db.update_rows(list(self._changed.values()), "first_unit", "lots", "owner", "held_for")
        db.insert(self._new)
        columns = ["registration", "first_unit", "lots", "owner", "held_for", "kind", "subject", "at"]
        db.copy_rows(Movement, columns, ((*movement, now) for movement in self._movements))


def _held(holds: Iterable[str]) -> _Shelf:
    return _Shelf(Receipt.objects.filter(held_for__in=list(holds)).exclude(held_for=""))


def _too_few_frozen(found: int) -> Refusal:
    return Refusal(
        Text("Only {lots} lots of receipts are frozen for a delivery that needs more.", lots=found)
    )


@transaction.atomic
def register(
    *, by: User, owner: Account, place: Place, product: str, lots: int, bonded: bool = False
) -> Receipt:
    require(by, Permission.REGISTER_RECEIPTS, place.exchange_id)
    moment = hours.enter_by_day(place.exchange_id)
    goods = product_named(product)
    parameters = moment.rulebook.of_product(goods)
    kinds, unit = parameters["receipt_kinds"], parameters["delivery_unit_lots"]
    if place.kind == Place.Kind.GROUP:
        raise Refusal(
            Text("{place} is a group warehouse. Choose one of its sub-warehouses.", place=place.pk),
            field="place",
        )
    if not place.designations.filter(product=goods.code).exists():
        raise Refusal(
            Text("{place} is not designated for {product}.", place=place.pk, product=goods.name),
            field="place",
        )
    if place.kind not in kinds.value:
        raise Refusal(
            Text("{product} has factory receipts only.", product=goods.name),
            article=kinds.article,
            field="place",
        )
    if bonded and not (place.takes_bonded and parameters.value("bonded")):
        raise Refusal(
            Text("{product} cannot be held in bond at {place}.", product=goods.name, place=place.pk),
            field="bonded",
        )
    if not 0 < lots < MAX_LOTS or lots % unit.value:
        raise Refusal(
            Text(
                "Receipts for {product} come in whole units of {unit} lots.",
                product=goods.name,
                unit=unit.value,
            ),
            article=unit.article,
            field="lots",
        )
    if owner.client.is_individual:
        raise Refusal(Text("An individual client may not deliver."), article="DCE 2013 4", field="owner")
    registration = Registration.objects.create(
        place=place, product=goods.code, bonded=bonded, lots=lots, day=moment.today
    )
    units = {"registration": registration, "first_unit": 1, "lots": lots, "owner": owner}
    receipt = Receipt.objects.create(**units)
    Movement.objects.create(**units, kind=Movement.Kind.REGISTERED, at=moment.now)
    text = Text(
        "Registered {lots} lots of {product} at {place} for {owner}",
        lots=lots,
        product=goods.name,
        place=place.pk,
        owner=owner.pk,
    )
    audit.record(by, "registered", receipt.number, text)
    return receipt


class Freeze(NamedTuple):
    """Lots to take from the free receipts of an owner, oldest first."""

    owner: str
    stock: Stock
    lots: int
    hold: str

    def shortage(self, free: int) -> Refusal:
        text = Text(
            "{owner} has {free} free lots at {place}, fewer than {lots}.",
            owner=self.owner,
            free=free,
            place=self.stock.label,
            lots=self.lots,
        )
        return Refusal(text, field="lots")


def freeze(product: str, orders: Sequence[Freeze]) -> None:
    """The caller holds the owners' client locks, so that no receipt is split while this waits for it."""
    owners = {order.owner for order in orders}
    shelf = _Shelf(Receipt.objects.filter(owner__in=owners, registration__product=product, held_for=""))
    piles = defaultdict(list)
    for receipt in shelf.receipts:
        piles[receipt.owner_id, receipt.registration.stock].append(receipt)
    for order in orders:
        taken = shelf.take([piles[order.owner, order.stock]], order.lots, order.shortage)
        shelf.move(taken, Movement.Kind.FROZEN, order.hold)
    shelf.save()


def release(holds: Iterable[str]) -> None:
    shelf = _held(holds)
    shelf.release(shelf.by_hold())
    shelf.save()


class Reassignment(NamedTuple):
    holds: Sequence[str]
    lots: int
    new_hold: str


def reassign(holds: Iterable[str], orders: Iterable[Reassignment]) -> None:
    """Keep frozen receipts frozen for something else. What no order takes of `holds` is released."""
    shelf = _held(holds)
    piles = shelf.by_hold()
    for order in orders:
        taken = shelf.take((piles[hold] for hold in order.holds), order.lots, _too_few_frozen)
        shelf.move(taken, Movement.Kind.FROZEN, order.new_hold)
    shelf.release(piles)
    shelf.save()


class Transfer(NamedTuple):
    hold: str
    lots: int
    new_owner: str


def transfer(orders: Sequence[Transfer]) -> None:
    """Give frozen receipts a new owner. What is left of each hold goes back to its old one."""
    shelf = _held(order.hold for order in orders)
    piles = shelf.by_hold()
    for hold, lots, new_owner in orders:
        shelf.move(
            shelf.take([piles[hold]], lots, _too_few_frozen), Movement.Kind.TRANSFERRED, hold, new_owner
        )
    shelf.release(piles)
    shelf.save()
