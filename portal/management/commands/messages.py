import contextlib
from pathlib import Path
from typing import Any

from django.conf import settings
from django.core.management import CommandError, CommandParser
from django.core.management.commands import makemessages

CATALOGUE = Path(settings.LOCALE_PATHS[0], "zh_Hans/LC_MESSAGES/django.po")
_NOT_OURS = [".venv", "tests", "benchmarks", "build", "docs", "constraints.txt", "*.egg-info"]


class Command(makemessages.Command):
    help = "Bring the Chinese catalogue up to date with the code, and compile it. Needs GNU gettext."
    xgettext_options = [*makemessages.Command.xgettext_options, "--keyword=Text"]
    msgmerge_options = [*makemessages.Command.msgmerge_options, "--no-fuzzy-matching"]

    def add_arguments(self, parser: CommandParser) -> None:
        super().add_arguments(parser)
        parser.add_argument(
            "--check", action="store_true", help="fail if the code has a phrase that the catalogue lacks"
        )
        parser.set_defaults(
            locale=["zh_Hans"],
            no_location=True,
            no_wrap=True,
            no_obsolete=False,
            ignore_patterns=_NOT_OURS,
            verbosity=0,
        )

    def handle(self, *args: Any, **options: Any) -> None:
        # Babel is a development dependency, as gettext is.
        from babel.messages import mofile, pofile

        before = CATALOGUE.read_bytes()
        with contextlib.chdir(CATALOGUE.parents[4]):
            super().handle(*args, **options)
        with CATALOGUE.open("rb") as file:
            catalogue = pofile.read_po(file)
        # Stored rows keep the phrase that they were written with, so one that the code dropped stays translated.
        for message in catalogue.obsolete.values():
            catalogue[message.id] = message
        if options["check"]:
            CATALOGUE.write_bytes(before)
        else:
            with CATALOGUE.with_suffix(".mo").open("wb") as file:
                mofile.write_mo(file, catalogue)
        if missing := [str(message.id) for message in catalogue if message.id and not message.string]:
            raise CommandError("These have no Chinese yet:\n" + "\n".join(missing))
