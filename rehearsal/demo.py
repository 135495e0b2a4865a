"""The demo's scenario and its users, who must never exist in production."""

from collections.abc import Iterator
from pathlib import Path

from portal.models import User

SCENARIO = Path(__file__).with_name("demo.yaml")
PASSWORD = "jiaoge-demo"


def users_left() -> Iterator[tuple[str, str]]:
    """Report a demo user who can still sign in. Only the demo's names are tried: a password check is slow."""
    from rehearsal import reference
    from rehearsal.scenario import read_scenario

    scenario = read_scenario(SCENARIO)
    named = {*reference.STAFF, "zce", "zce2", *(row.text("username") for row in scenario.rows("users", []))}
    users = User.objects.filter(username__in=named, is_active=True).order_by("username")
    if found := next((user for user in users if user.check_password(PASSWORD)), None):
        yield f"The demo user {found.username} can sign in.", "Start from an empty database."
