"""Reading a scenario file (docs/scenarios.md)."""

import re
from collections.abc import Collection
from pathlib import Path

import yaml

from portal.management.offline import read_bytes
from rulebook.errors import Refusal
from rulebook.fields import Fields
from rulebook.text import Text

FORMAT = 1
_SECTIONS = (
    "format",
    "title",
    "exchange",
    "start",
    "end",
    "members",
    "clients",
    "warehouses",
    "sites",
    "agencies",
    "places",
    "brands",
    "standards",
    "users",
    "settings",
    "contracts",
    "receipts",
    "positions",
    "quotes",
    "steps",
)


class _Loader(yaml.BaseLoader):
    """Everything is text but true and false. Ordinary YAML would read a trading code as an octal number."""


_Loader.add_implicit_resolver("flag", re.compile(r"^(true|false)$"), list("tf"))
_Loader.add_constructor("flag", lambda _, node: node.value == "true")


def only(fields: Fields, names: Collection[str]) -> Fields:
    """A misspelt key would otherwise be passed over in silence."""
    for name in fields.data.keys() - names:
        raise Refusal(
            Text(
                "{where} has no key “{name}”. Use: {known}.",
                where=fields.path or "YAML",
                name=name,
                known=", ".join(names),
            )
        )
    return fields


def read_scenario(path: Path) -> Fields:
    try:
        scenario = Fields(yaml.load(read_bytes(str(path)), Loader=_Loader) or {})
    except yaml.reader.ReaderError:
        raise Refusal(Text("{file} is not UTF-8 text. Save it as UTF-8.", file=path)) from None
    except (yaml.YAMLError, RecursionError) as error:
        raise Refusal(
            Text("{file} is not valid YAML: {cause}", file=path, cause=" ".join(str(error).split()))
        ) from None
    if scenario.whole("format", FORMAT) > FORMAT:
        raise Refusal(Text("This file was written by a later version of Jiaoge."))
    scenario.moment("start")
    return only(scenario, _SECTIONS)
