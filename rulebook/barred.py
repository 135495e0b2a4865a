"""Positions that may not be delivered (DCE 2013 article 4)."""

from collections import Counter
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass

from rulebook.contracts import ContractRules
from rulebook.matching.allocation import pair_up
from rulebook.positions import LONG, SHORT, Position, by_code, oldest, total_lots, whole_units


@dataclass(frozen=True)
class ForcedCloseOut:
    """Lots closed against each other. A barred side is fined; the fine goes to a side that is not barred."""

    buyer: str
    seller: str
    lots: int
    buyer_barred: bool
    seller_barred: bool


def closes_out(rules: ContractRules) -> bool:
    """Whether barred positions are closed out with a fine. Otherwise the member must perform them."""
    return bool(rules.value("barred_positions") == "close_out")


def barred_lots(rules: ContractRules, net_lots: int, *, individual: bool) -> int:
    return net_lots if individual else net_lots % rules.unit_lots


def forced_close_outs(
    rules: ContractRules,
    net: Iterable[Position],
    individuals: Collection[str],
    bound: Mapping[tuple[str, str], int] | None = None,
) -> list[ForcedCloseOut]:
    """Close out barred lots: against other barred lots first, then against the units with the newest lots.

    Lots that a response has `bound`, by trading code and side, are taken last.
    """
    net = list(net)
    sides = {side: by_code(net, side) for side in (LONG, SHORT)}
    barred = {
        side: Counter(
            {
                code: barred_lots(rules, total_lots(held), individual=code in individuals)
                for code, held in holders.items()
            }
        )
        for side, holders in sides.items()
    }
    close_outs = []
    for buyer, seller, lots in pair_up(barred[LONG], barred[SHORT])[0]:
        barred[LONG][buyer] -= lots
        barred[SHORT][seller] -= lots
        close_outs.append(ForcedCloseOut(buyer, seller, lots, True, True))
    for side, other in ((LONG, SHORT), (SHORT, LONG)):
        holders = {code: held for code, held in sides[other].items() if code not in individuals}
        spared = {code: lots for (code, its_side), lots in (bound or {}).items() if its_side == other}
        counterparties = _newest_units(holders, barred[side].total(), rules.unit_lots, spared)
        for offender, counterparty, lots in pair_up(barred[side], counterparties)[0]:
            buyer, seller = (offender, counterparty) if side == LONG else (counterparty, offender)
            close_outs.append(ForcedCloseOut(buyer, seller, lots, side == LONG, side == SHORT))
    return close_outs


def _newest_units(
    holders: dict[str, list[Position]], lots_needed: int, unit_lots: int, spared: Mapping[str, int]
) -> Counter[str]:
    chosen: Counter[str] = Counter()
    if not lots_needed:
        return chosen
    units = []
    for code, held in holders.items():
        whole = _without_odd_lots(held, unit_lots)
        free = total_lots(whole) - spared.get(code, 0)
        for opened, lots in whole_units(reversed(whole), unit_lots):
            first = max(min(lots, free), 0)
            units += [
                (False, -opened.toordinal(), code, first),
                (True, -opened.toordinal(), code, lots - first),
            ]
            free -= lots
    for _, _, code, lots in sorted(units):
        chosen[code] += min(lots, lots_needed)
        lots_needed -= min(lots, lots_needed)
    return chosen


def _without_odd_lots(held: list[Position], unit_lots: int) -> list[Position]:
    return oldest(held, total_lots(held) // unit_lots * unit_lots)
