"""The steps that give buyers their places. An edition names the ones it uses, in order."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from datetime import UTC, date, datetime

from rulebook.matching.allocation import Allocation, Buyer, pair_up
from rulebook.matching.snapshot import Response, Stock
from rulebook.text import Text
from rulebook.working import Line

_CHOICES = (("first", Text("First intent")), ("second", Text("Second intent")))


@dataclass
class _Selection:
    """Buyers chosen for some stocks, before it is settled who goes to which."""

    stocks: dict[Stock, int]
    lots: Counter[str] = field(default_factory=Counter)
    reasons: dict[str, list[Line]] = field(default_factory=lambda: defaultdict(list))

    @property
    def room(self) -> int:
        return sum(self.stocks.values()) - self.lots.total()

    def add(self, buyer: Buyer, lots: int, reason: Line) -> None:
        buyer.use(lots)
        self.lots[buyer.code] += lots
        self.reasons[buyer.code].append(reason)


def _serve_intents(
    allocation: Allocation, *, by_status: bool = False, overseas_bonded_only: bool = False
) -> None:
    """Serve all first intents and then all second intents. Each place serves its queue in order."""
    for choice, name in _CHOICES:
        queues: dict[Stock, list[Buyer]] = defaultdict(list)
        for buyer in allocation.open_buyers():
            stock = getattr(buyer.intent, choice, None)
            if (
                stock
                and buyer.intent_lots
                and (not overseas_bonded_only or (buyer.overseas and stock.bonded))
            ):
                queues[stock].append(buyer)
        for stock, queue in sorted(queues.items()):
            queue.sort(key=lambda buyer: (by_status and buyer.overseas != stock.bonded, buyer.seniority))
            _serve_queue(allocation, stock, queue, name, by_status=by_status)


def _serve_queue(
    allocation: Allocation, stock: Stock, queue: list[Buyer], name: Text, *, by_status: bool
) -> None:
    on_offer = allocation.left.get(stock, 0)
    asked = [min(buyer.intent_lots, buyer.open_lots) for buyer in queue]
    contested = sum(asked) > on_offer > 0
    mixed = by_status and len({buyer.overseas for buyer in queue}) > 1
    for rank, (buyer, wanted) in enumerate(zip(queue, asked, strict=True), 1):
        lots = min(wanted, allocation.left.get(stock, 0))
        texts = [_asked_and_got(name, stock, wanted, lots)]
        if contested:
            texts.append(
                Text(
                    "More was asked for than the {offered} lots there. This buyer ranked {rank} of "
                    "{count}, with an average holding period of {days} days.",
                    offered=on_offer,
                    rank=rank,
                    count=len(queue),
                    days=buyer.days_shown,
                )
            )
        if contested and mixed:
            texts.append(
                Text("Overseas buyers come first for bonded goods, and domestic buyers for duty-paid goods.")
            )
        lines = [Line(text, allocation.article) for text in texts]
        allocation.intent_outcomes[buyer.code] += lines
        _grant(allocation, buyer, stock, lots, lines)


def _asked_and_got(name: Text, stock: Stock, wanted: int, lots: int) -> Text:
    return Text(
        "{intent} for {place}: asked for {wanted} lots and got {lots}.",
        intent=name,
        place=stock.label,
        wanted=wanted,
        lots=lots,
    )


def _grant(allocation: Allocation, buyer: Buyer, stock: Stock, lots: int, lines: list[Line]) -> None:
    if lots:
        buyer.use(lots)
        buyer.intent_lots -= lots
        allocation.give(buyer.code, stock, lots, lines)
    else:
        allocation.setbacks[buyer.code].append(lines[0])


def _select_earliest(
    allocation: Allocation,
    selection: _Selection,
    buyers: Iterable[Buyer],
    among: Text,
    *,
    intents: bool = False,
) -> None:
    """Choose the earliest lots. Lots rank, not buyers, so a buyer can be chosen for old lots and keep new ones."""
    room = selection.room
    chosen: Counter[str] = Counter()
    newest: dict[str, date] = {}
    for opened, code, lots in sorted(
        (opened, buyer.code, lots) for buyer in buyers for opened, lots in buyer.oldest_units(intents=intents)
    ):
        if not room:
            break
        chosen[code] += min(lots, room)
        room -= min(lots, room)
        newest[code] = opened
    for code, lots in chosen.items():
        text = Text(
            "{lots} lots, opened on or before {opened}, were among the earliest positions of {buyers}.",
            lots=lots,
            opened=newest[code],
            buyers=among,
        )
        selection.add(allocation.buyers[code], lots, Line(text, allocation.article))


def _select_longest_held(
    allocation: Allocation, selection: _Selection, buyers: list[Buyer], why: Text
) -> None:
    room = selection.room
    rationed = sum(buyer.open_lots for buyer in buyers) > room
    for rank, buyer in enumerate(
        sorted(buyers, key=lambda buyer: buyer.seniority) if rationed else buyers, 1
    ):
        if lots := min(buyer.open_lots, room):
            room -= lots
            text = why
            if rationed:
                text = Text(
                    "{why} There was too little for all: this buyer ranked {rank} of {count}, with an "
                    "average holding period of {days} days.",
                    why=why,
                    rank=rank,
                    count=len(buyers),
                    days=buyer.days_shown,
                )
            selection.add(buyer, lots, Line(text, allocation.article))


def _send_to_places(allocation: Allocation, selection: _Selection) -> None:
    """Give the chosen buyers their places in the fewest new pairs of buyer and place."""
    pairs, bound = pair_up(selection.lots, selection.stocks)
    # More lots at a place that an intent already gave the buyer make no new pair, so try those first too.
    known = {
        (code, stock)
        for stock in selection.stocks
        for code in allocation.given.get(stock, ())
        if code in selection.lots
    }

    def new_pairs(candidate: list[tuple[str, Stock, int]]) -> int:
        return sum((code, stock) not in known for code, stock, _ in candidate)

    if known:
        pairs = min(pairs, _pairs_starting_with(known, selection), key=new_pairs)
        bound = max(bound - len(known), len(selection.lots.keys() - {code for code, _ in known}))
    allocation.place_gap += new_pairs(pairs) - bound
    for code, stock, lots in pairs:
        where = Text(
            "{lots} lots went to {place}, to make the fewest pairs of buyers and places.",
            lots=lots,
            place=stock.label,
        )
        allocation.give(code, stock, lots, [*selection.reasons[code], Line(where, allocation.article)])


def _pairs_starting_with(
    known: set[tuple[str, Stock]], selection: _Selection
) -> list[tuple[str, Stock, int]]:
    wanted = dict(selection.lots)
    room = dict(selection.stocks)
    pairs = []
    for code, stock in sorted(known):
        if lots := min(wanted[code], room[stock]):
            wanted[code] -= lots
            room[stock] -= lots
            pairs.append((code, stock, lots))
    return pairs + pair_up(wanted, room)[0]


def earliest_lots(allocation: Allocation) -> None:
    """Give duty-paid goods to domestic buyers and bonded goods to overseas ones, then what is left to anyone."""
    selections = {bonded: _Selection(allocation.stocks(bonded=bonded)) for bonded in (False, True)}
    for bonded, among in ((False, Text("domestic buyers")), (True, Text("overseas buyers"))):
        buyers = [buyer for buyer in allocation.open_buyers() if buyer.overseas == bonded]
        _select_earliest(allocation, selections[bonded], buyers, among)
    # Both rounds are chosen before either is placed, so that the fewest pairs hold over the two together.
    for selection in selections.values():
        _earliest_of_all(allocation, selection)


def _earliest_of_all(allocation: Allocation, selection: _Selection) -> None:
    _select_earliest(allocation, selection, allocation.open_buyers(), Text("the remaining buyers"))
    _send_to_places(allocation, selection)


def _say_outcome(allocation: Allocation, buyer: Buyer, lots: int) -> Line:
    text = Text(
        "Intent for any place: asked for {wanted} lots and got {lots}.", wanted=buyer.intent_lots, lots=lots
    )
    allocation.intent_outcomes[buyer.code].append(Line(text, allocation.article))
    return allocation.intent_outcomes[buyer.code][-1]


def earliest_with_intent(allocation: Allocation) -> None:
    """Choose the earliest lots, those with an intent first. It names no place (old Delivery 28, DCE 2013 35)."""
    selection = _Selection(allocation.stocks())
    willing = [buyer for buyer in allocation.open_buyers() if buyer.intent]
    _select_earliest(allocation, selection, willing, Text("the buyers with an intent"), intents=True)
    for buyer in willing:
        _say_outcome(allocation, buyer, selection.lots[buyer.code])
    _earliest_of_all(allocation, selection)


def _filed(buyer: Buyer) -> tuple[datetime, str]:
    return (buyer.intent and buyer.intent.filed) or datetime.max.replace(tzinfo=UTC), buyer.code


def intents_by_time(allocation: Allocation) -> None:
    """Match only buyers with an intent, each wholly before any that filed later (Fiberboard 17).

    One that accepts any place has its quantity kept for it, and is placed last, in the fewest pairs.
    """
    selection = _Selection(allocation.left)
    queue = sorted((buyer for buyer in allocation.open_buyers() if buyer.intent), key=_filed)
    for rank, buyer in enumerate(queue, 1):
        assert buyer.intent
        turn = Line(
            Text("This intent was number {rank} of {count} in time.", rank=rank, count=len(queue)),
            allocation.article,
        )
        allocation.intent_outcomes[buyer.code].append(turn)
        if not buyer.intent.first:
            lots = min(buyer.intent_lots, buyer.open_lots, selection.room)
            outcome = _say_outcome(allocation, buyer, lots)
            if lots:
                selection.reasons[buyer.code].append(turn)
                selection.add(buyer, lots, outcome)
        for choice, name in _CHOICES:
            if (stock := getattr(buyer.intent, choice)) and (
                wanted := min(buyer.intent_lots, buyer.open_lots)
            ):
                lots = min(wanted, allocation.left.get(stock, 0), selection.room)
                outcome = Line(_asked_and_got(name, stock, wanted, lots), allocation.article)
                allocation.intent_outcomes[buyer.code].append(outcome)
                _grant(allocation, buyer, stock, lots, [outcome, turn])
    _send_to_places(allocation, selection)


def bonded_to_overseas(allocation: Allocation) -> None:
    selection = _Selection(allocation.stocks(bonded=True))
    buyers = [buyer for buyer in allocation.open_buyers() if buyer.overseas]
    _select_longest_held(
        allocation, selection, buyers, Text("Bonded goods go to overseas buyers before any other.")
    )
    _send_to_places(allocation, selection)


def longest_held(allocation: Allocation) -> None:
    selection = _Selection(allocation.stocks())
    why = Text("Lots that no intent placed take the goods that are left.")
    _select_longest_held(allocation, selection, allocation.open_buyers(), why)
    _send_to_places(allocation, selection)


def _responses(allocation: Allocation) -> Iterator[tuple[Response, int]]:
    """Yield each response with the lots that both its sides still hold, and take those lots from them."""
    unit = allocation.snapshot.unit_lots
    for response in sorted(allocation.snapshot.responses, key=lambda one: (one.turn, one)):
        buyer = allocation.buyers.get(response.buyer)
        sellers = allocation.offers.get(response.stock)
        if (
            buyer
            and sellers
            and (lots := min(response.lots // unit * unit, buyer.open_lots, sellers[response.seller]))
        ):
            buyer.use(lots)
            sellers[response.seller] -= lots
            yield response, lots


def responses(allocation: Allocation) -> None:
    for (buyer, seller, stock, *_), lots in _responses(allocation):
        allocation.left[stock] -= lots
        allocation.agreed[buyer, seller, stock] += lots


def pooled_responses(allocation: Allocation) -> None:
    """Fix each side's lots at a place by the responses, and let the fewest pairs decide who meets whom (ZCE 74)."""
    answered: dict[Stock, Counter[str]] = defaultdict(Counter)
    for (buyer, seller, stock, *_), lots in _responses(allocation):
        answered[stock][seller] += lots
        text = Text("The buyer responded for {lots} lots at {place}.", lots=lots, place=stock.label)
        allocation.give(buyer, stock, lots, [Line(text, allocation.article)])
    allocation.offers |= answered
    allocation.left |= dict.fromkeys(answered, 0)


def _on_board(allocation: Allocation) -> dict[Stock, int]:
    return {
        stock: lots for stock, lots in allocation.stocks().items() if stock.place in allocation.snapshot.board
    }


def earliest_board_first(allocation: Allocation) -> None:
    """Give the intentions that nobody answered to the oldest positions, board delivery first (ZCE 72)."""
    _earliest_of_all(allocation, _Selection(_on_board(allocation)))
    _earliest_of_all(allocation, _Selection(allocation.stocks()))


def board_first(allocation: Allocation) -> None:
    """Give the goods on board to whichever buyers make the fewest pairs, and then the receipts (ZCE 73)."""
    selection = _Selection(_on_board(allocation))
    why = Line(Text("Board deliveries are matched before receipts."), allocation.article)
    chosen: Counter[str] = Counter()
    for code, _, lots in pair_up(
        {one.code: one.open_lots for one in allocation.open_buyers()}, selection.stocks
    )[0]:
        chosen[code] += lots
    for code, lots in chosen.items():
        selection.add(allocation.buyers[code], lots, why)
    _send_to_places(allocation, selection)
    longest_held(allocation)


STEPS: dict[str, Callable[[Allocation], None]] = {
    "intents": _serve_intents,
    "intents_by_status": lambda allocation: _serve_intents(allocation, by_status=True),
    "overseas_bonded_intents": lambda allocation: _serve_intents(allocation, overseas_bonded_only=True),
    "earliest_lots": earliest_lots,
    "earliest_of_all": lambda allocation: _earliest_of_all(allocation, _Selection(allocation.stocks())),
    "earliest_with_intent": earliest_with_intent,
    "intents_by_time": intents_by_time,
    "bonded_to_overseas": bonded_to_overseas,
    "longest_held": longest_held,
    "responses": responses,
    "pooled_responses": pooled_responses,
    "earliest_board_first": earliest_board_first,
    "board_first": board_first,
}
