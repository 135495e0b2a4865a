"""The products. Each is one data file."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from typing import Any

from rulebook.errors import UnknownProduct
from rulebook.parameters import DATA, read_yaml
from rulebook.text import Text


@dataclass(frozen=True)
class Product:
    code: str
    exchange: str
    name_en: str
    name_zh: str
    other_names: tuple[str, ...]
    entries: Mapping[str, Any]
    # Articles that go product by product and do not name this one. A figure taken from them is assumed.
    not_named_in: tuple[str, ...] = ()

    @property
    def name(self) -> Text:
        return bilingual(self.name_zh, self.name_en)


def bilingual(chinese: str, english: str) -> Text:
    """Make a `Text` of a name that is data in two languages. The Chinese catalogue picks the Chinese value."""
    # Translators: write {zh} alone. xgettext:no-python-brace-format
    return Text("{en}", zh=chinese, en=english or chinese)


@cache
def products() -> dict[str, Product]:
    files = {path.stem: read_yaml(path) for path in sorted((DATA / "products").glob("*/*.yaml"))}
    return {
        code: Product(
            code,
            data["exchange"],
            data["name_en"],
            data["name_zh"],
            tuple(data.get("other_names", ())),
            data["parameters"],
            tuple(data.get("not_named_in", ())),
        )
        for code, data in files.items()
    }


@cache
def _by_any_name() -> dict[str, Product]:
    return {
        name.casefold(): product
        for product in products().values()
        for name in (product.code, product.name_en, product.name_zh, *product.other_names)
    }


def product_named(name: str) -> Product:
    """The product with this code or name, in any letter case."""
    try:
        return _by_any_name()[name.strip().casefold()]
    except KeyError:
        raise UnknownProduct(Text("There is no product “{name}” in the rulebook.", name=name)) from None
