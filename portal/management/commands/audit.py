import sys
from typing import Any

from django.core.management.base import BaseCommand, CommandError
from django.db import OperationalError, ProgrammingError

from portal.core import integrity


class Command(BaseCommand):
    help = "Check the ledger, the receipts, the matching runs and the stored files of a live database."

    def handle(self, *args: Any, **options: Any) -> None:
        try:
            problems = integrity.problems()
        except (OperationalError, ProgrammingError) as error:
            raise CommandError(
                f"There is no database to check, or it needs `migrate`: {str(error).splitlines()[0]}"
            ) from None
        self.stdout.write("\n".join(problems) or "ok")
        if problems:
            sys.exit(1)
