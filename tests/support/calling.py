"""Calling the API as a program does, with a key."""

from django.test import Client

from portal.access.keys import keys
from portal.core.permissions import scopes_of
from portal.models import User
from tests.support.world import S1, World

DECLARATION = {"account": S1, "contract": "c2505", "place": "W1", "lots": 10}


def corn_with_an_administrator():
    world = World("2025-05-08 09:00").with_corn()
    world.user("boss", "0001", "member_admin")
    return world


def secret_of(username, *scopes, **options):
    """With no scopes, all that the role has."""
    user = User.objects.get(username=username)
    by = User.objects.get(party=user.party_id, role="member_admin") if user.role == "member" else user
    return keys.create(by=by, user=user, name="Desk", scopes=scopes or scopes_of(user.role), **options).secret


class Program:
    def __init__(self, secret=None, **environment):
        headers = {"Authorization": f"Bearer {secret}"} if secret else {}
        self.client = Client(enforce_csrf_checks=True, headers=headers, **environment)

    def get(self, route, **headers):
        return self.client.get(f"/api/v1/{route}", headers=headers)

    def post(self, route, data=None, **headers):
        return self.client.post(f"/api/v1/{route}", data or {}, "application/json", headers=headers)


def said(response):
    """The status, and the messages of the one error shape."""
    assert response["Content-Type"] == "application/json" and list(response.json()) == ["errors"]
    return response.status_code, " ".join(error["message"] for error in response.json()["errors"])
