import sys
from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandParser

from portal.core import integrity
from portal.management.live import plain_errors
from portal.operations import backups


class Command(BaseCommand):
    help = "Restore a backup into an empty database, migrate it, and audit it."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path)

    def handle(self, *args: Any, file: Path, **options: Any) -> None:
        with plain_errors():
            count = backups.restore(file, lambda warning: self.stderr.write(f"Warning: {warning}"))
            self.stdout.write(f"Restored the database and {count} files. The audit says:")
            problems = integrity.problems()
            self.stdout.write("\n".join(problems) or "ok")
            if problems and not set(problems) <= set(backups.lost_before(file)):
                sys.exit(1)
            if problems:
                self.stdout.write("These files were already lost when the backup was made.")
