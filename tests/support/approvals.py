"""Asking for something that needs a second approval."""

from tests.support.calling import DECLARATION


def ask(world, route="declarations", user="0001", **data):
    response = world.request(user, f"{route}/", data or (DECLARATION if route == "declarations" else {}))
    assert response.status_code == 202, response.json()
    return "approvals/" + response.json()["approval"]["number"]
