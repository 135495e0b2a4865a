"""The emailed link, idle expiry, and the content security policy."""

import pytest
from django.contrib.sessions.models import Session
from django.test import Client

from portal.models import Letter
from tests.support.person import NEW, Person, alerts, delivered, link_in, number, trail

POLL = {"HX-Request": "true"}


def ask(name, address="192.0.2.1", **headers):
    return Person("", address).post("/password/forgotten/", {"name": name}, follow=True, headers=headers)


def test_a_link_comes_in_both_languages_from_the_sites_own_address_and_works_once(firms, settings):
    settings.SITE_URL = "https://jiaoge.example"
    old, person = Person("0001").signs_in(), Person("0001")
    ask("0001@FIRM.example")
    (letter,) = delivered()
    assert (
        letter.to == ["0001@firm.example"]
        and letter.subject == "重置交割平台密码 / Reset your Jiaoge password"
    )
    assert letter.body.count("https://jiaoge.example/password/new/?token=") == 2 and delivered() == []
    link = link_in(letter)
    assert "Set the password" in person.get(link).text and "too common" in alerts(
        person.chooses(link, "password")
    )
    for wrong in (link + "x", link.replace("token=", "token=1"), "/password/new/?token=%00.中"):
        assert "has expired" in alerts(person.chooses(wrong))
    assert old.is_in and person.chooses(link)["Location"] == "/sign-in/"
    assert not old.is_in and "has been used" in alerts(person.chooses(link, "a third password"))
    person.gives(NEW)
    assert person.is_in and trail("0001") == ["signed_in", "password_set", "signed_in"]


def test_a_link_ends_after_an_hour_or_with_its_address(firms, wait):
    ask("0001"), ask("0002")
    first, second = map(link_in, delivered())
    wait(minutes=59)
    assert [alerts(Client().get(link)) for link in (first, second)] == ["", ""]
    firms.post("rival", f"users/{number('0002')}/change/", email="new@firm.example")
    assert "expired" in alerts(Client().get(second))
    wait(minutes=1)
    assert "expired" in alerts(Client().get(first))


def test_asking_tells_nothing_and_is_limited(firms, wait):
    firms.post("boss", f"users/{number('0001')}/deactivate/")
    names = ["nobody", "0001", *["0002"] * 8]
    assert all("a link is on its way" in ask(name).text for name in names)
    assert [letter.to for letter in delivered()] == [["0002@firm.example"]] * 3
    assert alerts(ask("0003")) == alerts(ask("nobody")) != "" and delivered() == []
    ask("0003", "192.0.2.2")
    assert len(delivered()) == 1


def test_a_letter_that_cannot_be_sent_is_tried_again_for_a_day(firms, settings, wait):
    working, settings.EMAIL_BACKEND = settings.EMAIL_BACKEND, f"{__name__}.Down"
    ask("0001")
    delivered()
    wait(hours=23)
    ask("0002")
    wait(hours=1)
    delivered()
    assert [letter.address for letter in Letter.objects.all()] == ["0002@firm.example"]
    settings.EMAIL_BACKEND = working
    wait(minutes=1)
    assert alerts(Client().get(link_in(delivered()[0]))) == ""


class Down:
    def __init__(self, **options):
        raise ConnectionRefusedError


@pytest.mark.parametrize(
    ("headers", "stays"), [({}, True), (POLL | {"X-User-Event": "true"}, True), (POLL, False)]
)
def test_a_person_keeps_a_session_alive_and_a_poll_does_not(firms, wait, headers, stays):
    person = Person("0001").signs_in()
    wait(minutes=29)
    assert "HX-Redirect" not in person.get("/documents/", headers=headers)
    wait(minutes=2)
    assert person.is_in == stays
    wait(minutes=30)
    assert not person.is_in and person.get("/api/v1/me/").status_code == 401


def test_a_session_is_written_once_a_minute_at_most(firms, wait):
    person, ends = Person("0001").signs_in(), []
    for _ in range(5):
        person.get("/account/")
        ends.append(Session.objects.get().expire_date)
        wait(seconds=25)
    assert [(end - ends[0]).seconds for end in ends] == [0, 0, 0, 75, 75]


def test_signing_in_never_leads_to_another_site(firms):
    for address in ("https://elsewhere.example/", "//elsewhere.example/", "/\\elsewhere.example", "sign-out"):
        assert Person("0001").gives(next=address)["Location"] == "/"


def test_every_kind_of_response_has_the_strict_policy(firms):
    staff = Person("DCE").signs_in()
    paths = (
        "/",
        "/admin/",
        "/public/api/",
        "/api/v1/me/",
        "/api/x",
        "/nowhere/",
        "/static/portal/icon.svg",
        "/users",
    )
    (policy,) = {staff.get(path)["Content-Security-Policy"] for path in paths}
    assert "default-src 'none'; script-src 'self'; style-src 'self';" in policy and "unsafe" not in policy
