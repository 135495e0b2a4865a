"""The match of bill-of-lading delivery: the greatest quantity, and within that the most lots to preferred buyers."""

from collections import Counter
from collections.abc import Hashable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from rulebook.matching.snapshot import Snapshot
from rulebook.positions import LONG, SHORT, client_number

_SOURCE = "source"
_SINK = "sink"


@dataclass
class _Network:
    """A flow network. Edge `n ^ 1` is the way back along edge `n`, so its room is the flow on `n`."""

    ends: list[tuple[Hashable, Hashable]] = field(default_factory=list)
    room: list[int] = field(default_factory=list)
    cost: list[int] = field(default_factory=list)

    def join(self, start: Hashable, end: Hashable, room: int, cost: int = 0) -> int:
        self.ends += [(start, end), (end, start)]
        self.room += [room, 0]
        self.cost += [cost, -cost]
        return len(self.ends) - 2

    def flow(self, edge: int) -> int:
        return self.room[edge ^ 1]

    def _cheapest_path(self) -> Iterator[int]:
        """Find the cheapest path with room, by Bellman-Ford, because the ways back have negative costs."""
        distance: dict[Hashable, int] = {_SOURCE: 0}
        via: dict[Hashable, int] = {}
        changed = True
        while changed:
            changed = False
            for edge, (start, end) in enumerate(self.ends):
                if self.room[edge] and start in distance:
                    reached = distance[start] + self.cost[edge]
                    if end not in distance or reached < distance[end]:
                        distance[end] = reached
                        via[end] = edge
                        changed = True
        node: Hashable = _SINK
        while node in via:
            yield via[node]
            node = self.ends[via[node]][0]

    def fill(self) -> None:
        """Fill the network, always along the cheapest path, which leaves the cheapest of all the greatest flows."""
        while path := list(self._cheapest_path()):
            units = min(self.room[edge] for edge in path)
            for edge in path:
                self.room[edge] -= units
                self.room[edge ^ 1] += units


class Pair(NamedTuple):
    buyer: str
    seller: str
    place: str
    lots: int
    preferred_lots: int


def greatest_quantity(snapshot: Snapshot) -> list[Pair]:
    """Match the most lots at the sellers' sites. Nobody gets more than its position, or meets itself.

    Among equally large matches, sellers' preferred buyers come first, and then their first sites.
    """
    unit = snapshot.unit_lots
    network = _Network()
    held: Counter[tuple[str, str]] = Counter()
    for position in snapshot.positions:
        held[position.code, position.side] += position.lots
    asked: Counter[tuple[str, str]] = Counter()
    for buyer, place, lots in snapshot.requests:
        asked[buyer, place] += lots // unit
    # One unit to a preferred buyer outweighs every choice of site.
    unpreferred = asked.total() + 1

    for seller in sorted({answer.seller for answer in snapshot.answers}):
        network.join(_SOURCE, (seller, SHORT), held[seller, SHORT] // unit)
    links = []
    for number, (seller, places, buyers, lots) in enumerate(sorted(snapshot.answers)):
        network.join((seller, SHORT), number, lots // unit)
        for buyer, place in sorted(asked):
            if place in places and client_number(buyer) != client_number(seller):
                cost = places.index(place) + (0 if buyer in buyers else unpreferred)
                edge = network.join(number, ("intent", buyer, place), lots // unit, cost)
                links.append((edge, (buyer, seller, place), buyer in buyers))
    for (buyer, place), units in sorted(asked.items()):
        network.join(("intent", buyer, place), (buyer, LONG), units)
    for buyer in sorted({buyer for buyer, _ in asked}):
        network.join((buyer, LONG), _SINK, held[buyer, LONG] // unit)
    network.fill()

    matched: Counter[tuple[str, str, str]] = Counter()
    preferred: Counter[tuple[str, str, str]] = Counter()
    for edge, pair, wished in links:
        matched[pair] += network.flow(edge) * unit
        preferred[pair] += network.flow(edge) * unit * wished
    return [Pair(*pair, lots, preferred[pair]) for pair, lots in sorted(matched.items()) if lots]
