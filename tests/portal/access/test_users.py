"""A member's administrator manages the firm's users."""

import pytest
from django.test import Client

from portal.access import users
from portal.core.permissions import Forbidden
from portal.models import User
from tests.support.calling import Program, said, secret_of
from tests.support.person import NEW, Person, alerts, delivered, link_in, number, trail

LI = {"username": "li", "email": "li@firm.example", "role": "member"}


def test_an_invited_user_chooses_a_password_within_three_days(firms, wait):
    boss, li = Person("boss").signs_in(), Person("li")
    assert 'value="exchange"' not in boss.get("/users/new/").text
    assert "Invited" in boss.post("/users/new/", LI, follow=True).text
    late = link_in(delivered()[0])
    wait(days=3)
    assert "expired" in alerts(li.chooses(late))
    firms.post("boss", f"users/{number('li')}/send-link/")
    (letter,) = delivered()
    wait(hours=71)
    li.chooses(link_in(letter))
    li.gives(NEW)
    assert "Example 0001" in li.get("/account/").text and letter.to == ["li@firm.example"]
    assert trail("li") == ["user_added", "user_link_sent", "password_set", "signed_in"]


@pytest.mark.parametrize(
    ("wrong", "message"),
    [
        ({"role": "exchange"}, "does not belong"),
        ({"role": "warehouse"}, "does not belong"),
        ({"firm": "0002"}, "valid choice"),
        ({"firm": "DCE", "role": "exchange"}, "valid choice"),
        ({"username": "BOSS"}, "is taken"),
        ({"username": "ｂｏｓｓ"}, "is taken"),
        ({"username": "li:ming"}, "Use letters"),
        ({"username": "ﬃ" * 30}, "at most 60"),
        ({"email": "li@firm.example\nBcc: x@y.example"}, "valid email"),
    ],
)
def test_a_wrong_invitation_is_refused_and_adds_nobody(firms, wrong, message):
    before = User.objects.count()
    assert message in firms.refusal("boss", "users/", **LI | wrong)
    assert User.objects.count() == before and delivered() == []


def test_each_manager_reaches_only_its_own_users(firms):
    def names(user):
        return {row["username"] for row in firms.get(user, "users/")}

    assert names("boss") == {"boss", "0001"} and names("ZCE") - names("DCE") == {"ZCE"}
    assert {firms.request(user, "users/").status_code for user in ("0001", "WH1", "LAB")} == {403}
    assert said(Program(secret_of("boss")).get("users/")) == (403, "An API key cannot manage keys or users.")
    for action in ("change", "deactivate", "reactivate", "send-link", "reset-two-factor", "unlock"):
        for by, user in (("boss", "0002"), ("boss", "DCE"), ("DCE", "ZCE")):
            assert firms.request(by, f"users/{number(user)}/{action}/", {}).status_code == 404
    with pytest.raises(Forbidden):
        users.deactivate(by=User.objects.get(username="boss"), user=User.objects.get(username="0002"))
    assert "does not belong" in firms.refusal("boss", f"users/{number('0001')}/change/", role="exchange")
    assert firms.post("DCE", "users/", **LI | {"firm": "WH1", "role": "warehouse"})["firm"] == "WH1"


def test_a_firm_never_loses_its_last_administrator(firms):
    boss, clerk = (f"users/{number(name)}" for name in ("boss", "0001"))
    for by in ("boss", "DCE"):
        assert "last administrator" in firms.refusal(by, f"{boss}/deactivate/")
        assert "last administrator" in firms.refusal(by, f"{boss}/change/", role="member")
    firms.post("boss", f"{clerk}/change/", role="member_admin")
    assert "for yourself" in firms.refusal("boss", f"{boss}/deactivate/")
    # Two who remove each other at once: the later request began while its user was still an administrator.
    stale = User.objects.get(username="boss")
    assert firms.post("0001", f"{boss}/change/", role="member")["role"] == "member"
    with pytest.raises(Forbidden):
        users.deactivate(by=stale, user=User.objects.get(username="0001"))


def test_a_changed_address_is_told_to_the_old_one(firms):
    changed = firms.post("boss", f"users/{number('0001')}/change/", email="new@firm.example")
    assert (changed["email"], changed["role"], trail("0001")) == (
        "new@firm.example",
        "member",
        ["user_email_changed"],
    )
    assert [letter.to for letter in delivered()] == [["0001@firm.example"]]


def test_deactivation_ends_sessions_keys_and_links_for_good(firms):
    person, program, row = Person("0001").signs_in(), Program(secret_of("0001")), f"users/{number('0001')}"
    firms.post("boss", f"{row}/send-link/")
    link = link_in(delivered()[0])
    firms.post("boss", f"{row}/deactivate/")
    assert "is wrong" in alerts(Person("0001").gives())
    firms.post("boss", f"{row}/reactivate/")
    assert (
        not person.is_in and program.get("me/").status_code == 401 and "expired" in alerts(Client().get(link))
    )
    person.signs_in()
