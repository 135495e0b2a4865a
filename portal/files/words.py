"""Readers of codes, names and choices, for cells and form fields."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from portal.files.cells import is_blank, read_text, refuse_exponent, shown
from portal.files.columns import NeedsDate
from portal.files.notes import is_total_label
from rulebook.contracts import has_short_codes, parse_contract
from rulebook.errors import Refusal, UnknownProduct
from rulebook.products import product_named
from rulebook.spellings import product_code, unknown_product, usual_spelling
from rulebook.text import Text

_EXACT_DIGITS = 15
_LONGEST_NAME = 120
_GROUPED = re.compile(r"(?:[0-9]+|[1-9][0-9]{0,2}(?:,[0-9]{3})+)(?:\.0+)?")
_FUTURE = re.compile(r"([^\W\d_](?:[\w ()-]*?[^\W\d_])??\)?)[ ._-]*([0-9]{3,4})")
_TEXT_MARKS = re.compile(r'="(.*)"|\'([=+@-].*)')


@dataclass(frozen=True, eq=False)
class Choice:
    """Each value with its spellings. The first two, English and Chinese, are the ones to suggest."""

    spellings: Mapping[Any, Sequence[str]]

    def __call__(self, value: object) -> Any:
        text = read_text(value)
        spelled = re.sub(r"[\s_-]+", " ", text.casefold())
        for meaning, words in self.spellings.items():
            if spelled in words:
                return meaning
        choices = ", ".join(f"{words[0]} ({words[1]})" for words in self.spellings.values())
        raise Refusal(
            Text("“{value}” is not known. Write one of: {choices}.", value=shown(text), choices=choices)
        )


read_flag = Choice(
    {True: ("yes", "是", "y", "true", "1", "1.0", "√"), False: ("no", "否", "n", "false", "0", "0.0", "×")}
)


def read_label(value: object) -> str:
    """Read a number plate or a reference, which a spreadsheet may have taken for a number."""
    text = unicodedata.normalize("NFC", read_text(value))
    if isinstance(value, float) and abs(value) >= 10**_EXACT_DIGITS:
        text = f"{value:.14E}"
    # 12E345 may be a reference. A spreadsheet writes its exponents with a sign.
    if "+" in text:
        refuse_exponent(text)
    # This refusal is what makes the row a subtotal.
    if is_total_label(text) or not text.isprintable():
        raise Refusal(Text("“{value}” is not a code. Type it again.", value=shown(text)))
    return text.replace(",", "").partition(".")[0] if _GROUPED.fullmatch(text) else text


def read_code(value: object) -> str:
    """Read the code of a place or a firm."""
    text = read_label(value)
    if not re.fullmatch(r"[A-Za-z0-9_-]{1,12}", text):
        raise Refusal(Text("“{value}” is not a code. Write the code, not the name.", value=shown(text)))
    return text


def read_firm(value: object) -> str:
    """Read a firm's code. A member's number gets back the zeros that a spreadsheet dropped."""
    code = read_code(value)
    return code.zfill(4) if code.isdigit() else code


def read_number(prefix: str, value: object) -> str:
    """Read the number of a row of the portal, such as LI000012."""
    text = read_text(value)
    if found := re.fullmatch(prefix + r"[ -]?([0-9]{1,15})", text.upper()):
        return f"{prefix}{int(found[1]):06}"
    raise Refusal(
        Text(
            "“{value}” is not such a number. Write it like {example}.",
            value=shown(text),
            example=f"{prefix}000012",
        )
    )


def read_product(value: object) -> str:
    return product_code(shown(read_text(value)))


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


def read_name(value: object) -> str:
    """Read a name. It keeps its full-width brackets, because documents must spell it as it is registered."""
    text = " ".join(value.split()) if isinstance(value, str) and not is_blank(value) else read_text(value)
    if marked := _TEXT_MARKS.fullmatch(text):
        text = marked[1] or marked[2]
    if any(unicodedata.category(character) in ("Cc", "Cs") for character in text):
        raise Refusal(Text("This holds a character that is not text."))
    if len(text) > _LONGEST_NAME:
        raise Refusal(Text("“{value}” is too long. Give one value only.", value=shown(text)))
    return unicodedata.normalize("NFC", text)
