"""Limits on guessing, and the desk that must get in all the same."""

import pytest
from django.contrib.sessions.models import Session

from portal import tasks
from portal.models import Attempt, KnownSource
from tests.support.calling import said
from tests.support.person import NEW, Person, alerts, basic, code_of, delivered, link_in, number, trail


def guess(username, times, address="198.51.100.1"):
    return [basic(username, "wrong", address).status_code for _ in range(times)]


def test_five_wrong_passwords_lock_for_a_quarter_of_a_real_hour_at_every_door(firms, wait):
    person = Person("0001")
    assert all("is wrong" in alerts(person.gives("wrong")) for _ in range(3))
    wait(minutes=10)
    assert guess("0001", 2, "192.0.2.1") == [401, 429]
    firms.at("2025-05-08 10:00")
    wait(minutes=14)
    assert "Wait 1 min" in alerts(person.gives()) and not person.is_in
    assert (said(basic("0001"))[0], basic("0001")["Retry-After"]) == (429, "60")
    assert trail("0001") == ["locked_out"]
    wait(minutes=1)
    assert guess("0001", 1, "192.0.2.1") == [401] and person.signs_in()


def test_a_name_that_is_nobodys_gets_the_same_answers(firms, wait):
    def answers(name):
        return [alerts(Person(name).gives("wrong")) for _ in range(6)], said(basic(name, "wrong"))

    assert answers("0001") == answers("nobody")
    assert not Attempt.objects.filter(name__contains="nobody").exists()
    assert basic("a\0b").status_code == 401 and Person("a\0b").gives().status_code == 200


@pytest.mark.slow
def test_strangers_cannot_keep_a_desk_out(firms, wait):
    desk = Person("0001").signs_in().signs_out()
    for last in range(4):
        guess("0001", 5, f"198.51.100.{last}")
    assert basic("0001", address="203.0.113.9").status_code == 429
    # Its office is known, to any browser or program there.
    assert basic("0001").status_code == 200 and Person("0001").signs_in()
    # Its browser is known, even when the guessing comes from the same office.
    assert guess("0001", 5, "192.0.2.1")[-1] == 429 and "Too many" in alerts(Person("0001").gives())
    desk.signs_in()

    # From a new phone at a new place, the way in is the mailbox.
    away = Person("0001", "203.0.113.9")
    away.post("/password/forgotten/", {"name": "0001"})
    away.chooses(link_in(delivered()[0]))
    for last in range(4):
        guess("0001", 5, f"198.51.100.{last}")
    away.gives(NEW)
    assert away.is_in and basic("0001", NEW).status_code == 429


def test_a_known_browser_has_a_limit_too_and_a_programs_successes_do_not_clear_the_count(firms, wait):
    desk = Person("0001").signs_in()
    change = {"old_password": "wrong", "new_password1": NEW, "new_password2": NEW}
    assert ["Too many" in alerts(desk.post("/password/", change)) for _ in range(5)] == [False] * 4 + [True]
    assert "Too many" in alerts(desk.signs_out().gives())
    for _ in range(5):
        assert basic("0002").status_code == 200
        last = basic("0002", "wrong")
    assert last.status_code == 429


@pytest.mark.slow
def test_one_address_cannot_try_many_names(firms, wait):
    basic("0001", address="198.51.100.1")
    assert [guess(f"name{one}", 1)[0] for one in range(50)] == [401] * 49 + [429]
    assert [basic(name, address="198.51.100.1").status_code for name in ("0001", "0002")] == [200, 429]


def test_the_forwarded_address_counts_only_behind_a_proxy(firms, settings, wait):
    def through_proxy(forwarded, password="wrong"):
        return basic("0001", password, "10.0.0.1", **{"X-Forwarded-For": forwarded}).status_code

    assert [through_proxy(f"203.0.113.{last}") for last in range(5)][-1] == 429
    settings.REST_FRAMEWORK = {**settings.REST_FRAMEWORK, "NUM_PROXIES": 1}
    assert [through_proxy(f"203.0.113.{last}, 198.51.100.7") for last in range(5)] == [401] * 4 + [429]
    assert through_proxy("198.51.100.8") == 401


@pytest.mark.slow
def test_wrong_codes_lock_from_anywhere_and_outlast_a_new_password(firms, wait):
    secret = Person("0001").signs_in().sets_up().secret
    for quarter in range(4):
        wait(minutes=15)
        for last in range(5):
            thief = Person("0001", f"198.51.100.{last}")
            thief.gives()
            answer = alerts(thief.enters("abc"))
        assert ("Wait 15 min" if quarter < 3 else "Wait 1,440 min") in answer
    assert "right password and wrong codes" in delivered()[-1].body
    thief.post("/password/forgotten/", {"name": "0001"})
    thief.chooses(link_in(delivered()[0]))
    thief.gives(NEW)
    assert "Too many" in alerts(thief.enters(code_of(secret))) and not thief.is_in
    firms.post("boss", f"users/{number('0001')}/unlock/")
    thief.enters(code_of(secret))
    assert thief.is_in


def test_whoever_manages_the_user_sees_the_lock_and_lifts_it(firms, wait):
    guess("0001", 5, "192.0.2.1")
    boss, row = Person("boss").signs_in(), f"users/{number('0001')}/"
    assert "Locked out" in boss.get("/users/").text and "from 192.0.2.1" in boss.get(f"/{row}").text
    assert firms.get("boss", row)["locked_until"].endswith("+08:00")
    assert firms.request("rival", f"{row}unlock/", {}).status_code == 404
    assert "for yourself" in firms.refusal("boss", f"users/{number('boss')}/unlock/")
    assert boss.post(f"/{row}unlock/").status_code == 302 and basic("0001").status_code == 200


def test_the_tick_clears_what_has_expired_and_nothing_else(firms, wait):
    def left(**later):
        wait(**later)
        tasks.publish_events()
        return [table.objects.count() for table in (Session, Attempt, KnownSource)]

    Person("0001").signs_in()
    guess("0001", 1)
    assert [left(minutes=1), left(hours=1), left(days=2), left(days=90)] == [
        [1, 1, 2],
        [0, 1, 2],
        [0, 0, 2],
        [0, 0, 0],
    ]
