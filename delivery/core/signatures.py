"""Signatures on a paper: who must sign, who has signed, and how a page or a PDF shows it."""

from collections.abc import Callable, Iterable, Mapping
from datetime import datetime
from typing import Any, Protocol

from portal.core.transitions import Condition
from portal.models import User
from rulebook.text import Text

LABELS = {
    "seller": Text("Signed for the seller"),
    "buyer": Text("Signed for the buyer"),
    "port": Text("Signed for the port"),
}


class Paper(Protocol):
    # By side: the user, the firm and the time, with any figures that were signed for.
    signatures: Any

    @property
    def firms(self) -> dict[str, str]:
        """By side, the firm that must sign."""


def unsigned(paper: Paper) -> dict[str, str]:
    """The sides that have yet to sign, each with its firm."""
    return {side: firm for side, firm in paper.firms.items() if side not in paper.signatures}


def left_for(paper: Paper, user: User) -> list[str]:
    """The sides for which the user's firm has yet to sign. A member can act for both clients."""
    return [side for side, firm in unsigned(paper).items() if firm == user.party_id]


def only_once(refusal: Text) -> Condition:
    """A condition that refuses a firm which has nothing left to sign."""
    return lambda paper, act: None if left_for(paper, act.by) else refusal


def sign(paper: Paper, sides: Iterable[str], by: User, now: datetime, **figures: str) -> None:
    """Add the user's signature for each of these sides. The caller saves the row."""
    for side in sides:
        paper.signatures[side] = {
            "user": by.username,
            "firm": by.party_id,
            "at": f"{now:%Y-%m-%d %H:%M}",
            **figures,
        }


def withdraw(paper: Paper) -> list[str]:
    """Take back the signatures of the paper's sides, and give the firms that must sign again."""
    return sorted({firm for side, firm in paper.firms.items() if paper.signatures.pop(side, None)})


def described(paper: Paper, side: str) -> Text:
    """Who signed for this side, and when."""
    return Text("{user} of {firm}, {at}", **paper.signatures[side])


def facts(
    paper: Paper, describe: Callable[[Any, str], Text] = described, labels: Mapping[str, Text] = LABELS
) -> list[tuple[Text, Text]]:
    """A line for each side, for a page or a PDF."""
    return [(labels[side], describe(paper, side)) for side in paper.firms]
