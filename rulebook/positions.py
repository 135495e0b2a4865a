"""Net positions, and the age of their lots."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from datetime import date
from fractions import Fraction
from itertools import groupby
from operator import attrgetter
from typing import NamedTuple, TypeVar

LONG = "long"
SHORT = "short"


class Position(NamedTuple):
    """Lots that one trading code opened on one day."""

    code: str
    side: str
    opened: date
    lots: int
    overseas: bool = False


class Lots(NamedTuple):
    opened: date
    lots: int


Held = TypeVar("Held", Position, Lots)
_CODE = attrgetter("code")
_LOTS = attrgetter("lots")
_OLDEST_FIRST = attrgetter("opened", "code", "lots")


def client_number(code: str) -> str:
    return code[-8:]


def offset(
    positions: Iterable[Position], *, within_member: bool = False, kept: Collection[str] = ()
) -> list[Position]:
    """What is left once each client's long and short lots have offset each other, oldest first.

    A client is its client number, across members, or `within_member` its trading code. The codes that are `kept`
    have opted out. The result is sorted by client, then oldest first.
    """
    by_client: dict[str, list[Position]] = defaultdict(list)
    for code, run in groupby(positions, _CODE):
        by_client[code if within_member else client_number(code)] += run
    net = []
    for client, held in sorted(by_client.items()):
        held.sort(key=_OLDEST_FIRST)
        if client in kept or len({position.side for position in held}) == 1:
            net += [position for position in held if position.lots > 0]
            continue
        totals = {LONG: 0, SHORT: 0}
        for position in held:
            totals[position.side] += position.lots
        to_offset = dict.fromkeys(totals, min(totals.values()))
        for position in held:
            gone = min(position.lots, to_offset[position.side])
            to_offset[position.side] -= gone
            if gone < position.lots:
                net.append(position._replace(lots=position.lots - gone) if gone else position)
    return net


def by_code(net: Iterable[Position], side: str) -> dict[str, list[Position]]:
    held = defaultdict(list)
    for position in net:
        if position.side == side:
            held[position.code].append(position)
    return dict(held)


def total_lots(positions: Iterable[Position | Lots]) -> int:
    return sum(map(_LOTS, positions))


def average_holding_days(positions: Sequence[Position], day: date) -> Fraction:
    return Fraction(
        sum((day - position.opened).days * position.lots for position in positions), total_lots(positions)
    )


def whole_units(positions: Iterable[Position | Lots], unit_lots: int) -> list[Lots]:
    """Cut lots into delivery units in the order given. A unit bears the date of its first lot.

    Odd lots at the end are left out.
    """
    rows = list(positions)
    limit = total_lots(rows) // unit_lots * unit_lots
    units = []
    counted = 0
    covered = 0
    for position in rows:
        counted += position.lots
        reach = min(-(-counted // unit_lots) * unit_lots, limit)
        if reach > covered:
            units.append(Lots(position.opened, reach - covered))
            covered = reach
    return units


def oldest(held: Iterable[Held], lots: int) -> list[Held]:
    """The first so many lots of positions, in the order given."""
    kept = []
    for position in held:
        if lots <= 0:
            break
        kept.append(position if position.lots <= lots else position._replace(lots=lots))
        lots -= position.lots
    return kept
