"""Short ways to write the input of a match."""

from datetime import date, timedelta

DAY = date(2025, 5, 8)


def code(name):
    """A name such as 7, or "2/7" for client 7 at member 2."""
    member, _, client = str(name).rpartition("/")
    return (member or "1").zfill(4) + client.zfill(8)


def stock(name):
    """A star marks bonded goods."""
    return name and {"place": name.rstrip("*"), "bonded": name.endswith("*")}


def position(name, lots, days_held=10, overseas=False):
    return {
        "code": code(name),
        "side": "long" if lots > 0 else "short",
        "lots": abs(lots),
        "opened": str(DAY - timedelta(days_held)),
        "overseas": overseas,
    }


def intent(name, first, second=None, lots=None):
    return {"buyer": code(name), "first": stock(first), "second": stock(second), "lots": lots}


def document(offers, positions, intents=(), process="rolling", contract="eg2505"):
    """Sellers that have no row of their own are short what they offer."""
    named = {row["code"] for row in positions}
    return {
        "contract": contract,
        "edition": "dce-amended",
        "process": process,
        "day": str(DAY),
        "offers": [{"seller": code(seller), **stock(place), "lots": lots} for seller, place, lots in offers],
        "positions": [
            *positions,
            *(position(seller, -lots) for seller, _, lots in offers if code(seller) not in named),
        ],
        "intents": list(intents),
    }
