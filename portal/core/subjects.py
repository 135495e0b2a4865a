"""A subject is a folder with its own services, forms, steps, pages and API routes. One line registers it."""

from collections.abc import Iterator
from importlib import import_module
from pkgutil import iter_modules
from types import ModuleType

_SUBJECTS: list[ModuleType] = []
# A worker or a command needs no module whose name ends like this, so each is left to what names it.
_WEB = ("admin", "api", "authentication", "middleware", "pages", "views")
_LEFT_TO_DJANGO = ("management", "migrations", "templatetags")


def register(*packages: str) -> None:
    """Import each subject's modules, which makes its actions, steps, checks and kinds of file known."""
    for package in map(import_module, packages):
        _SUBJECTS.append(package)
        _import_all(package)


def _inside(package: ModuleType) -> list[str]:
    return [one.name for one in iter_modules(getattr(package, "__path__", ()), f"{package.__name__}.")]


def _import_all(package: ModuleType) -> None:
    for name in _inside(package):
        if not name.endswith(_WEB + _LEFT_TO_DJANGO):
            _import_all(import_module(name))


def modules(name: str) -> Iterator[str]:
    """Name the `pages`, `api` or `admin` module of each subject that has one."""
    return (module for subject in _SUBJECTS for module in _inside(subject) if module.endswith(f".{name}"))
