from pathlib import Path
from typing import Any

from django.core.management import call_command
from django.core.management.base import BaseCommand, CommandParser

from portal.management.live import plain_errors
from portal.operations import backups


class Command(BaseCommand):
    help = "Restore a backup into an empty database, migrate it, and audit it."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path)

    def handle(self, *args: Any, file: Path, **options: Any) -> None:
        with plain_errors():
            self.stdout.write(f"Restored the database and {backups.restore(file)} files. The audit says:")
        call_command("audit", stdout=self.stdout)
