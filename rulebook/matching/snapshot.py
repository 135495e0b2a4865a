"""All that a match depends on, and its file format."""

import json
from collections import Counter
from dataclasses import dataclass
from datetime import date
from typing import Any, NamedTuple

from rulebook.contracts import ONE_OFF, ROLLING, rules_for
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
    buyer: str
    first: Stock
    second: Stock | None = None
    lots: int | None = None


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
                    "first": first._asdict(),
                    "second": second and second._asdict(),
                    "lots": lots,
                }
                for buyer, first, second, lots in sorted(self.intents, key=lambda intent: intent.buyer)
            ],
        }
        return json.dumps(document, separators=(",", ":"))

    @classmethod
    def from_json(cls, document: Any) -> "Snapshot":
        fields = Fields(document)
        if fields.whole("format", FORMAT) > FORMAT:
            raise Refusal(Text("This file was written by a later version of Jiaoge."), field="format")
        rules = rules_for(fields.text("contract"), fields.text("edition", ""))
        process = fields.choice("process", (ROLLING, ONE_OFF))
        if not rules.has(process):
            raise Refusal(
                Text("{code} has no rolling delivery.", code=rules.code),
                article=rules.parameter("processes").article,
                field="process",
            )
        snapshot = cls(
            contract=str(rules.code),
            edition=rules.edition.name,
            process=process,
            day=fields.day("day"),
            unit_lots=fields.whole("unit_lots", rules.unit_lots),
            offers=tuple(
                Offer(row.trading_code("seller"), _stock(row), row.whole("lots"))
                for row in fields.rows("offers")
            ),
            positions=tuple(map(_position, fields.rows("positions"))),
            intents=tuple(map(_intent, fields.rows("intents", []))),
        )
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


def _intent(row: Fields) -> Intent:
    second = _stock(row.child("second")) if row.has("second") else None
    return Intent(
        row.trading_code("buyer"),
        _stock(row.child("first")),
        second,
        row.whole("lots") if row.has("lots") else None,
    )
