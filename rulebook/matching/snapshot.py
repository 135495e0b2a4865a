"""All that a match depends on, and its file format."""

import json
from collections import Counter
from dataclasses import dataclass
from datetime import date, datetime
from typing import Any, NamedTuple

from rulebook.calendar import BEIJING
from rulebook.contracts import (
    LADING,
    ONE_OFF,
    ROLLING,
    ContractRules,
    contract_code,
    parse_contract,
    rules_for_stored,
)
from rulebook.errors import Refusal
from rulebook.fields import Fields
from rulebook.positions import LONG, SHORT, Position
from rulebook.text import Text

FORMAT = 1


class Stock(NamedTuple):
    """Goods of one status at one place. Bonded and duty-paid goods in one warehouse are two stocks."""

    place: str
    bonded: bool

    @property
    def label(self) -> Text | str:
        return Text("{place} (bonded)", place=self.place) if self.bonded else self.place


class Offer(NamedTuple):
    seller: str
    stock: Stock
    lots: int


class Intent(NamedTuple):
    """A buyer's choice of places: any, with no `first`. `filed` counts only where intents rank by their time."""

    buyer: str
    first: Stock | None
    second: Stock | None = None
    lots: int | None = None
    filed: datetime | None = None


class Response(NamedTuple):
    """Lots of one seller's offer that a buyer has taken. If not all can be served, the lower `turn` comes first."""

    buyer: str
    seller: str
    stock: Stock
    lots: int
    turn: int = 0


class Request(NamedTuple):
    """A buyer's intent in bill-of-lading delivery."""

    buyer: str
    place: str
    lots: int


class Answer(NamedTuple):
    """A seller's answer in bill-of-lading delivery, with one or two sites and up to two preferred buyers."""

    seller: str
    places: tuple[str, ...]
    buyers: tuple[str, ...]
    lots: int


@dataclass(frozen=True)
class Snapshot:
    contract: str
    edition: str
    process: str
    day: date
    unit_lots: int
    offers: tuple[Offer, ...]
    positions: tuple[Position, ...]
    intents: tuple[Intent, ...]
    # Bill-of-lading delivery has these in place of offers and intents.
    requests: tuple[Request, ...] = ()
    answers: tuple[Answer, ...] = ()
    responses: tuple[Response, ...] = ()
    # The places of board delivery, and the trading codes whose long and short lots do not offset.
    board: tuple[str, ...] = ()
    opted_out: tuple[str, ...] = ()

    def sealed(self) -> str:
        """The snapshot as JSON that does not depend on the order of its rows."""
        document = {
            "format": FORMAT,
            "contract": self.contract,
            "edition": self.edition,
            "process": self.process,
            "day": self.day.isoformat(),
            "unit_lots": self.unit_lots,
            "offers": [
                {"seller": seller, **stock._asdict(), "lots": lots}
                for seller, stock, lots in sorted(self.offers)
            ],
            "positions": [
                {"code": code, "side": side, "lots": lots, "opened": opened.isoformat(), "overseas": overseas}
                for code, side, opened, lots, overseas in sorted(self.positions)
            ],
            "intents": [
                {
                    "buyer": buyer,
                    "first": first and first._asdict(),
                    "second": second and second._asdict(),
                    "lots": lots,
                    **({"filed": filed.astimezone(BEIJING).isoformat()} if filed else {}),
                }
                for buyer, first, second, lots, filed in sorted(self.intents, key=lambda intent: intent.buyer)
            ],
        }
        if self.process == LADING:
            document["requests"] = [one._asdict() for one in sorted(self.requests)]
            document["answers"] = [one._asdict() for one in sorted(self.answers)]
        responses = [
            {"buyer": buyer, "seller": seller, **stock._asdict(), "lots": lots, "turn": turn}
            for buyer, seller, stock, lots, turn in sorted(self.responses)
        ]
        optional = {"responses": responses, "board": sorted(self.board), "opted_out": sorted(self.opted_out)}
        document |= {name: rows for name, rows in optional.items() if rows}
        return json.dumps(document, separators=(",", ":"))

    @classmethod
    def from_json(cls, document: Any) -> "Snapshot":
        fields = Fields(document)
        if fields.whole("format", FORMAT) > FORMAT:
            raise Refusal(Text("This file was written by a later version of Jiaoge."), field="format")
        # A sealed snapshot always has these two, and replays even if its month is not listed.
        read_code = contract_code if fields.has("format") and fields.has("unit_lots") else parse_contract
        code = read_code(fields.text("contract"), fields.day("day"))
        rules = rules_for_stored(str(code), fields.text("edition", ""))
        process = fields.choice("process", (ROLLING, ONE_OFF, LADING))
        rules.require(process, "process")
        by_lading = process == LADING
        unit = rules.within(process).value("lading_unit_lots" if by_lading else "delivery_unit_lots")
        snapshot = cls(
            contract=str(rules.code),
            edition=rules.edition.name,
            process=process,
            day=fields.day("day"),
            unit_lots=fields.whole("unit_lots", unit),
            offers=tuple(
                Offer(row.trading_code("seller"), _stock(row), row.whole("lots"))
                for row in ([] if by_lading else fields.rows("offers"))
            ),
            positions=tuple(map(_position, fields.rows("positions"))),
            intents=tuple(_intent(row, rules, process) for row in fields.rows("intents", [])),
            requests=tuple(map(_request, fields.rows("requests"))) if by_lading else (),
            answers=tuple(map(_answer, fields.rows("answers"))) if by_lading else (),
            responses=tuple(map(_response, fields.rows("responses", []))),
            board=fields.each("board", Fields.text),
            opted_out=fields.each("opted_out", Fields.trading_code),
        )
        if snapshot.responses and not rules.takes_responses:
            text = Text("{edition} has no responses. Give intents.", edition=rules.edition.name)
            raise Refusal(text, field="responses")
        snapshot._require_consistent()
        return snapshot

    def _require_consistent(self) -> None:
        for buyer, count in sorted(Counter(intent.buyer for intent in self.intents).items()):
            if count > 1:
                raise Refusal(Text("{code} has more than one row of intents.", code=buyer), field="intents")
        overseas: dict[str, bool] = {}
        for position in sorted(self.positions):
            if overseas.setdefault(position.code, position.overseas) != position.overseas:
                raise Refusal(
                    Text("{code} is overseas in one row and domestic in another.", code=position.code),
                    field="positions",
                )
            if position.opened > self.day:
                raise Refusal(
                    Text(
                        "{code} has lots opened on {opened}, after {day}.",
                        code=position.code,
                        opened=position.opened,
                        day=self.day,
                    ),
                    field="positions",
                )


def _stock(row: Fields) -> Stock:
    return Stock(row.text("place"), row.flag("bonded", False))


def _position(row: Fields) -> Position:
    return Position(
        row.trading_code("code"),
        row.choice("side", (LONG, SHORT)),
        row.day("opened"),
        row.whole("lots"),
        row.flag("overseas", False),
    )


def _intent(row: Fields, rules: ContractRules, process: str) -> Intent:
    placed = (
        row.has("first")
        or row.has("second")
        or process != ROLLING
        or rules.value("rolling_intents") in ("published", "responses")
    )
    return Intent(
        row.trading_code("buyer"),
        _stock(row.child("first")) if placed else None,
        _stock(row.child("second")) if row.has("second") else None,
        row.whole("lots") if row.has("lots") else None,
        row.moment("filed") if row.has("filed") else None,
    )


def _response(row: Fields) -> Response:
    return Response(
        row.trading_code("buyer"),
        row.trading_code("seller"),
        _stock(row),
        row.whole("lots"),
        row.whole("turn", 0, least=0),
    )


def _request(row: Fields) -> Request:
    return Request(row.trading_code("buyer"), row.text("place"), row.whole("lots"))


def _answer(row: Fields) -> Answer:
    return Answer(
        row.trading_code("seller"),
        row.few("places", Fields.text, least=1),
        row.few("buyers", Fields.trading_code, least=0),
        row.whole("lots"),
    )
