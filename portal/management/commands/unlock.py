from typing import Any

from django.core.management.base import BaseCommand, CommandError, CommandParser

from portal.access import users, vouching
from portal.models import User
from rulebook.errors import Refusal


class Command(BaseCommand):
    help = "Lift a user's lockout. For the last of the exchange's staff, who has no colleague to ask."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("username")
        parser.add_argument(
            "--reset-two-factor", action="store_true", help="also forget the user's phone and recovery codes"
        )
        parser.add_argument(
            "--vouch", action="store_true", help="also vouch for an account that a colleague made or reset"
        )

    def handle(self, *args: Any, username: str, reset_two_factor: bool, vouch: bool, **options: Any) -> None:
        if not (user := User.objects.filter(username=username).first()):
            raise CommandError(f"There is no user {username}.")
        try:
            users.rescue(user, second_factor_too=reset_two_factor)
        except Refusal as refusal:
            raise CommandError(str(refusal)) from None
        if vouch:
            vouching.vouch_on_server(user)
        self.stdout.write(
            f"{username} is unlocked{', and has no second factor' if reset_two_factor else ''}."
        )
