"""Readers of codes, names and choices, for cells and form fields."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from portal.files.cells import is_blank, read_text, refuse_exponent, shown
from portal.files.notes import is_total_label
from rulebook.errors import Refusal
from rulebook.spellings import product_code
from rulebook.text import Text

_EXACT_DIGITS = 15
_LONGEST_NAME = 120
_GROUPED = re.compile(r"(?:[0-9]+|[1-9][0-9]{0,2}(?:,[0-9]{3})+)(?:\.0+)?")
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
    """A number plate or a reference, which a spreadsheet may have taken for a number."""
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
    """The code of a place or a firm."""
    text = read_label(value)
    if not re.fullmatch(r"[A-Za-z0-9_-]{1,12}", text):
        raise Refusal(Text("“{value}” is not a code. Write the code, not the name.", value=shown(text)))
    return text


def read_firm(value: object) -> str:
    """Read a firm's code. A member's number gets back the zeros that a spreadsheet dropped."""
    code = read_code(value)
    return code.zfill(4) if code.isdigit() else code


def read_number(prefix: str, value: object) -> str:
    """The number of a row of the portal, such as LI000012."""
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
