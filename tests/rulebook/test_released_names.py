"""released_names.txt has a line for each module of the rulebook, with the public names that 0.1.0 gave it."""

from importlib import import_module
from operator import attrgetter
from pathlib import Path


def has(module, name):
    try:
        attrgetter(name)(import_module(module))
    except AttributeError:
        return False
    return True


def test_every_public_name_of_a_release_is_still_there():
    lines = [line.split() for line in Path(__file__).with_name("released_names.txt").read_text().splitlines()]
    assert len(lines) > 30
    assert [(module, name) for module, *names in lines for name in names if not has(module, name)] == []
