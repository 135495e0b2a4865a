"""API keys: who makes them, what they can do, and how they end."""

import re
from datetime import date

import pytest
from django.core import serializers

from portal.core import clock
from portal.models import ApiKey, AuditEvent, Submission, User
from tests.support.calling import DECLARATION, Program, corn_with_an_administrator, said, secret_of
from tests.support.pages import lists, signed_in
from tests.support.world import beijing, built_once

pytestmark = pytest.mark.django_db
desk = built_once(corn_with_an_administrator)


def everything_stored():
    return serializers.serialize("json", [*ApiKey.objects.all(), *Submission.objects.all()]) + str(
        list(AuditEvent.objects.values_list("text"))
    )


def test_a_key_acts_as_its_user_and_the_audit_trail_names_it(desk):
    made = desk.post("boss", "keys/", name="Back office", acts_as="0001", scopes=["declare"])
    number = made["key"]["number"]
    assert Program(made["secret"]).post("declarations/", DECLARATION).status_code == 201
    assert desk.get("boss", f"keys/{number}/")["last_used_at"] == "2025-05-08T09:00:00+08:00"
    desk.post("boss", f"keys/{number}/revoke/")
    assert said(Program(made["secret"]).get("me/")) == (401, "This API key is unknown, expired or revoked.")
    trail = [(one["user"], one["key"], one["action"]) for one in desk.get("boss", "audit-events/")]
    assert trail == [("boss", "", "key_revoked"), ("0001", number, "declared"), ("boss", "", "key_created")]
    assert made["secret"][4:-4] not in everything_stored()


def test_the_page_shows_a_key_once_and_a_reload_makes_no_second(desk):
    client, form = signed_in("boss"), {"name": "ERP", "scopes": ["declare", "pay"], "submission": "s"}
    page = client.post("/keys/new/", form)
    (secret,) = re.findall(r"jgk_\w{64}", page.text)
    assert (
        "no-store" in page["Cache-Control"] and Program(secret).get("me/").json()["scopes"] == form["scopes"]
    )
    again = client.post("/keys/new/", form).text
    assert (
        "shown only once" in again and secret not in again + client.get("/keys/").text + everything_stored()
    )
    assert ApiKey.objects.count() == 1


def test_scopes_narrow_a_role_and_never_widen_it(desk):
    program = Program(secret_of("0001", "see_deliveries"))
    assert program.get("declarations/").status_code == 200
    assert said(program.post("declarations/", DECLARATION)) == (
        403,
        "This API key lacks the scope “declare”.",
    )
    assert "cannot have: review" in desk.refusal("boss", "keys/", name="More", scopes=["declare", "review"])
    ApiKey.objects.update(scopes=["review", "load_files", "manage_keys"])
    assert said(program.get("steps/")) == (403, "Your role may not do this.")

    reader = Program(secret_of("0001", read_only=True))
    assert reader.get("cash-due/").status_code == 200
    assert said(reader.post("declarations/", DECLARATION)) == (403, "This API key can only read.")


def test_no_route_is_outside_the_scopes(desk):
    program = Program(secret_of("DCE"))
    ApiKey.objects.update(scopes=[])
    private = [url[8:] for url in lists() if re.match("/api/v1/(?!public/|schema/)", url)]
    assert len(private) > 60
    assert {route for route in private if program.get(route).status_code not in (403, 405)} == {
        "me/",
        "clock/",
    }


def test_a_key_cannot_manage_keys_or_open_a_page(desk):
    program = Program(secret_of("DCE"))
    for response in (program.get("keys/"), program.post("keys/", {"name": "Heir", "scopes": ["review"]})):
        assert said(response) == (403, "An API key cannot manage keys or users.")
    assert desk.request("DCE", "keys/", {"name": "Heir", "scopes": ["manage_keys"]}).status_code == 400
    assert {program.client.get(url).status_code for url in ("/keys/", "/admin/portal/user/")} == {302}


def test_firms_with_no_administrator_make_their_own_keys_but_not_a_colleagues(desk):
    assert "role may not" in desk.refusal("0001", "keys/", name="Mine", scopes=["declare"])
    for by, other in (("DCE", "DCE2"), ("boss", "0002")):
        assert "valid choice" in desk.refusal(by, "keys/", name="Theirs", acts_as=other, scopes=["signed_in"])
    for user in ("WH1", "LAB", "DCE"):
        made = desk.post(user, "keys/", name="Own", scopes=["signed_in"])
        assert Program(made["secret"]).get("me/").json()["username"] == user
    revoke = f"keys/{made['key']['number']}/revoke/"
    assert desk.request("boss", revoke, {}).status_code == 404
    assert desk.post("DCE2", revoke)["state"] == "revoked"


def test_a_key_works_through_its_last_day(desk):
    assert "today or a later" in desk.refusal(
        "boss", "keys/", name="Old", scopes=["pay"], valid_until="2025/5/7"
    )
    program = Program(secret_of("0001", valid_until=date(2025, 5, 8)))
    clock.move_to(beijing("2025-05-08 23:59"))
    assert program.get("me/").status_code == 200
    clock.move_to(beijing("2025-05-09 00:00"))
    assert program.get("me/").status_code == 401


@pytest.mark.parametrize(("field", "value"), [("is_active", False), ("party_id", "0002")])
def test_a_key_dies_with_its_user_and_does_not_come_back(desk, field, value):
    program, user = Program(secret_of("0001")), User.objects.get(username="0001")
    user.save()
    assert program.get("me/").status_code == 200
    for one in (value, getattr(user, field)):
        setattr(user, field, one)
        user.save()
        assert program.get("me/").status_code == 401
