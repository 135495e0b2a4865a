"""Contract codes as files spell them."""

import re

from portal.files.cells import read_text, shown
from portal.files.columns import NeedsDate
from rulebook.contracts import has_short_codes, parse_contract
from rulebook.errors import Refusal, UnknownProduct
from rulebook.products import product_named
from rulebook.spellings import unknown_product, usual_spelling
from rulebook.text import Text

_FUTURE = re.compile(r"([^\W\d_](?:[\w ()-]*?[^\W\d_])??\)?)[ ._-]*([0-9]{3,4})")


def without_exchange(value: object) -> str:
    return usual_spelling(read_text(value))


def read_contract(value: object) -> str | NeedsDate:
    text = without_exchange(value)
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
        raise unknown_product(shown(text)) from None
    if len(digits) == 3 and has_short_codes(product):
        return NeedsDate(lambda day: str(parse_contract(name + digits, day)))
    return str(parse_contract(name + digits))
