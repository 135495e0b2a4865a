"""Every change of title. Each function takes any number of orders in a fixed number of queries."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Sequence
from datetime import date
from typing import NamedTuple

from django.db.models import QuerySet

from portal import db
from portal.core import clock
from rulebook.errors import Refusal
from rulebook.matching import Stock
from rulebook.positions import client_number
from rulebook.text import Text
from warehouses.models import Movement, Receipt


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
        taken = []
        wanted = lots
        for pile in piles:
            while pile and wanted:
                taken.append(pile.pop(0) if pile[0].lots <= wanted else self._split(pile[0], wanted))
                wanted -= taken[-1].lots
        if wanted:
            raise shortage(lots - wanted)
        return taken

    def _split(self, whole: Receipt, lots: int) -> Receipt:
        part = Receipt(
            registration=whole.registration,
            first_unit=whole.first_unit,
            lots=lots,
            owner_id=whole.owner_id,
        )
        whole.first_unit = part.end
        whole.lots = whole.lots - lots
        self._changed[whole.pk] = whole
        self._new.append(part)
        return part

    def move(self, receipts: Iterable[Receipt], kind: str, subject: str, owner: str = "") -> None:
        for receipt in receipts:
            receipt.owner_id = owner or receipt.owner_id
            receipt.deregistered = kind == Movement.Kind.DEREGISTERED
            receipt.held_for = subject if receipt.deregistered or kind == Movement.Kind.FROZEN else ""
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
        db.update_rows(
            list(self._changed.values()), "first_unit", "lots", "owner", "held_for", "deregistered"
        )
        db.insert(self._new)
        columns = ["registration", "first_unit", "lots", "owner", "held_for", "kind", "subject", "at"]
        db.copy_rows(Movement, columns, ((*movement, now) for movement in self._movements))


def _held(holds: Iterable[str]) -> _Shelf:
    return _Shelf(Receipt.objects.filter(held_for__in=list(holds)).exclude(held_for=""))


def _too_few_frozen(found: int) -> Refusal:
    return Refusal(
        Text("Only {lots} lots of receipts are frozen for a delivery that needs more.", lots=found)
    )


class Freeze(NamedTuple):
    """Lots to take from the free receipts of an owner, oldest first, or from one `batch` of them."""

    owner: str
    stock: Stock
    lots: int
    hold: str
    batch: int | None = None

    def shortage(self, free: int) -> Refusal:
        text = Text(
            "{owner} has {free} free lots at {place}, fewer than {lots}.",
            owner=self.owner,
            free=free,
            place=self.stock.label,
            lots=self.lots,
        )
        return Refusal(text, field="lots")


def lock_owners(codes: Iterable[str]) -> None:
    """Take turns with other requests for these clients' free receipts, so that none is split under us."""
    for number in sorted(set(map(client_number, codes))):
        db.lock(f"client {number}")


def _take_free(free: QuerySet[Receipt], orders: Sequence[Freeze], kind: str) -> dict[str, list[Receipt]]:
    shelf = _Shelf(free.filter(owner__in={order.owner for order in orders}, held_for=""))
    piles = defaultdict(list)
    taken = {}
    for receipt in shelf.receipts:
        piles[receipt.owner_id, receipt.registration.stock].append(receipt)
    for order in orders:
        pile = piles[order.owner, order.stock]
        if order.batch:
            pile = [one for one in pile if one.registration_id == order.batch and not one.held_for]
        taken[order.hold] = shelf.take([pile], order.lots, order.shortage)
        shelf.move(taken[order.hold], kind, order.hold)
    shelf.save()
    return taken


def freeze(product: str, orders: Sequence[Freeze], business_day: date) -> dict[str, list[Receipt]]:
    """Freeze free receipts that have not expired. The caller has locked the owners."""
    usable = Receipt.objects.filter(registration__product=product).exclude(
        registration__expires_on__lt=business_day
    )
    return _take_free(usable, orders, Movement.Kind.FROZEN)


def deregister(
    product: str, orders: Sequence[Freeze], expired_by: date | None = None
) -> dict[str, list[Receipt]]:
    """Deregister free receipts, and give those that each order took. The caller has locked the owners."""
    free = Receipt.objects.filter(registration__product=product)
    if expired_by:
        free = free.filter(registration__expires_on__lte=expired_by)
    return _take_free(free, orders, Movement.Kind.DEREGISTERED)


def pass_deregistered(hold: str, lots: int, new_hold: str, new_owner: str) -> list[Receipt]:
    """Move goods that are still in store to another owner's load-out."""
    shelf = _held([hold])
    taken = shelf.take([shelf.receipts], lots, _too_few_frozen)
    shelf.move(taken, Movement.Kind.DEREGISTERED, new_hold, new_owner)
    shelf.save()
    return taken


def release(holds: Iterable[str]) -> None:
    shelf = _held(holds)
    shelf.release(shelf.by_hold())
    shelf.save()


class Reassignment(NamedTuple):
    holds: Sequence[str]
    lots: int
    new_hold: str
    # Where a seller's receipts differ in their price: only those of these registrations.
    batches: Collection[int] | None = None


def reassign(holds: Iterable[str], orders: Iterable[Reassignment]) -> None:
    """Keep frozen receipts frozen for something else. What no order takes of `holds` is released."""
    shelf = _held(holds)
    piles: dict[str, dict[int, list[Receipt]]] = defaultdict(lambda: defaultdict(list))
    for receipt in shelf.receipts:
        piles[receipt.held_for][receipt.registration_id].append(receipt)
    for order in orders:
        usable = (
            pile
            for hold in order.holds
            for batch, pile in piles[hold].items()
            if order.batches is None or batch in order.batches
        )
        shelf.move(shelf.take(usable, order.lots, _too_few_frozen), Movement.Kind.FROZEN, order.new_hold)
    shelf.release({hold: [one for pile in own.values() for one in pile] for hold, own in piles.items()})
    shelf.save()


def split_off(orders: Sequence[Reassignment]) -> None:
    """Keep some frozen receipts frozen for something else. What no order takes stays as it is."""
    shelf = _held(hold for order in orders for hold in order.holds)
    piles = shelf.by_hold()
    for order in orders:
        taken = shelf.take((piles[hold] for hold in order.holds), order.lots, _too_few_frozen)
        shelf.move(taken, Movement.Kind.FROZEN, order.new_hold)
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
