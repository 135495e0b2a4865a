"""What ends when a user leaves or changes a password, and who may not leave."""

from importlib import import_module

import pytest
from django.db import connection

from portal.models import ApiKey, User
from tests.support.calling import Program, secret_of
from tests.support.person import NEW, Person, delivered, link_in, number
from tests.support.world import PASSWORD


def works(*secrets):
    return [Program(secret).get("me/").status_code == 200 for secret in secrets]


def edit(staff, username, **changes):
    user = User.objects.get(username=username)
    fields = {"username": username, "email": user.email, "role": user.role, "party": user.party_id}
    return staff.post(f"/admin/portal/user/{user.pk}/change/", fields | changes)


@pytest.mark.parametrize("door", ["api", "admin", "moved"])
def test_a_key_ends_for_good_with_its_maker_and_the_firm_is_told(firms, door):
    secret, staff = secret_of("0001"), Person("DCE").signs_in()
    firms.user("heir", "0001", "member_admin")
    assert "Made by" in (page := Person("heir").signs_in().get("/keys/").text) and ">boss<" in page
    assert "Desk · 0001" in staff.get(f"/users/{number('boss')}/deactivate/").text
    if door == "api":
        firms.post("heir", f"users/{number('boss')}/deactivate/")
    else:
        edit(staff, "boss", **({"party": "0002", "is_active": "on"} if door == "moved" else {}))
    assert works(secret) == [False]
    edit(staff, "boss", party="0001", is_active="on")
    assert works(secret) == [False] and firms.get("heir", "keys/")[0]["state"] == "revoked"
    assert "because boss made it" in str(firms.todos("0001", "key_ended")[0].title)


def test_the_upgrade_ends_the_keys_of_makers_who_had_already_gone(firms):
    secrets = secret_of("0001"), secret_of("0002")
    User.objects.filter(username="boss").update(is_active=False)
    assert works(*secrets) == [False, True]
    with connection.cursor() as cursor:
        cursor.execute(import_module("portal.migrations.0014_who_gets_in").END_ORPHANED_KEYS)
    assert ApiKey.objects.get(revoked_at=None).party_id == "0002"


@pytest.mark.parametrize(
    ("ticks", "left"),
    [({}, [True, True]), ({"end_keys": "on"}, [False, True]), ({"end_made_keys": "on"}, [True, False])],
)
def test_a_change_of_password_offers_to_end_keys(firms, ticks, left):
    boss = Person("boss").signs_in()
    assert "end_keys" not in boss.get("/password/").text
    secrets = secret_of("boss"), secret_of("0001")
    assert "Also revoke my API keys" in boss.get("/password/").text
    typed = {"old_password": PASSWORD, "new_password1": NEW, "new_password2": NEW, **ticks}
    boss.post("/password/", typed | {"old_password": "wrong"})
    assert works(*secrets) == [True, True]
    assert boss.post("/password/", typed).status_code == 302 and works(*secrets) == left


def test_so_does_a_password_link(firms):
    secret, person = secret_of("0001"), Person("0001")
    person.post("/password/forgotten/", {"name": "0001"})
    person.post(link_in(delivered()[0]), {"new_password1": NEW, "new_password2": NEW, "end_keys": "on"})
    assert works(secret) == [False]


def test_the_last_member_of_staff_cannot_leave_by_any_door(firms):
    staff, user = Person("ZCE").signs_in(), User.objects.get(username="ZCE")
    firms.post("ZCE", "users/", username="invited", email="new@firm.example", role="exchange")
    for change in ({}, {"is_active": "on", "role": "member", "party": "0001"}):
        assert "last member of the exchange" in edit(staff, "ZCE", **change).text
    assert staff.post(f"/admin/portal/user/{user.pk}/delete/", {"post": "yes"}).status_code == 403
    assert "last administrator" in firms.refusal("ZCE", f"users/{user.number}/deactivate/")
    assert "last administrator" in staff.get(f"/users/{user.number}/deactivate/").text
    assert edit(staff, "ZCE", is_active="on", email="other@firm.example").status_code == 302
    firms.user("ZCE2", "ZCE", "exchange")
    assert edit(staff, "ZCE").status_code == 302
