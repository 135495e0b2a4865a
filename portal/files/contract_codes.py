"""Contract codes as files spell them."""

import re

from portal.files.cells import read_text, shown
from portal.files.columns import NeedsDate
from rulebook.contracts import has_short_codes, parse_contract
from rulebook.errors import Refusal, UnknownProduct
from rulebook.products import product_named
from rulebook.text import Text

_EXCHANGE = re.compile(r"^(?:DCE|C?ZCE)\.|\.(?:DCE|C?ZCE|CZC)$", re.IGNORECASE)
_FUTURE = re.compile(r"([^\W\d_](?:[\w ()-]*?[^\W\d_])??\)?)[ _-]*([0-9]{3,4})")
# Options (m2505-C-3000, SR505P5000) and monthly average futures (l2602F).
_DERIVATIVE = re.compile(r"[^\W\d]+ ?[0-9]{3,4}(?:-?(?:MS)?-?[CP购沽]-?[0-9.]+|F)", re.IGNORECASE)


def without_exchange(value: object) -> str:
    return _EXCHANGE.sub("", read_text(value))


def read_contract(value: object) -> str | NeedsDate:
    text = without_exchange(value)
    if _DERIVATIVE.fullmatch(text):
        raise UnknownProduct(Text("{code} is not a futures contract with delivery.", code=shown(text)))
    found = _FUTURE.fullmatch(text)
    if not found:
        raise Refusal(
            Text(
                "“{code}” is not a contract. Write the product, year and month, like c2505.", code=shown(text)
            )
        )
    name, digits = found.groups()
    try:
        product = product_named(name)
    except UnknownProduct:
        raise UnknownProduct(
            Text("The product of {code} is not in the rulebook.", code=shown(text))
        ) from None
    if len(digits) == 3 and has_short_codes(product):
        return NeedsDate(lambda day: str(parse_contract(name + digits, day)))
    return str(parse_contract(name + digits))
