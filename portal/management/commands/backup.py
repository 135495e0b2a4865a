from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandParser

from portal.management.live import plain_errors
from portal.operations import backups


class Command(BaseCommand):
    help = "Write the database and every stored file to one archive. The portal can keep running."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path)

    def handle(self, *args: Any, file: Path, **options: Any) -> None:
        with plain_errors():
            count = backups.back_up(file, lambda warning: self.stderr.write(f"Warning: {warning}"))
        self.stdout.write(f"Wrote the database and {count} files to {file}")
