"""The second factor, and each door that might have led round it."""

import pytest
from django.core.management import CommandError, call_command
from django.test import Client

from portal.models import User
from tests.support.calling import Program, said, secret_of
from tests.support.person import NEW, Person, alerts, basic, code_of, delivered, link_in, number, trail
from tests.support.world import PASSWORD


@pytest.fixture
def owner(firms, wait):
    """The user 0001, signed in, a minute after setting up a phone."""
    person = Person("0001").signs_in().sets_up()
    wait(minutes=1)
    return person


def test_setting_up_takes_the_password_and_a_right_code_and_ends_other_sessions(firms, wait):
    here, elsewhere = Person("0001").signs_in(), Person("0001").signs_in()
    assert "not your password" in alerts(here.sets_up(password="wrong").answer)
    assert "code is wrong" in alerts(here.sets_up(new_code="abc").answer)
    assert elsewhere.is_in and basic("0001").status_code == 200
    assert len(set(here.sets_up().recovery)) == 10 and "no-store" in here.answer["Cache-Control"]
    assert here.is_in and not elsewhere.is_in
    kept = str(User.objects.filter(username="0001").values().get())
    assert not any(code.replace("-", "") in kept.replace("-", "") for code in here.recovery)
    assert trail("0001") == ["signed_in", "signed_in", "two_factor_on"]
    assert [letter.to for letter in delivered()] == [["0001@firm.example"]]


def test_the_password_alone_opens_nothing_and_a_code_works_once(owner):
    phone, second = Person("0001"), Person("0001")
    assert phone.gives(next="/ledger/")["Location"] == "/sign-in/code/"
    assert not phone.is_in and phone.get("/api/v1/me/").status_code == 401
    assert "code is wrong" in alerts(phone.enters(code_of(owner.secret, 60)))
    code = code_of(owner.secret, -30)
    full_width = "".join(chr(0xFF10 + int(digit)) for digit in code)
    assert phone.enters(f"{full_width[:3]} {full_width[3:]}")["Location"] == "/ledger/" and phone.is_in
    second.gives()
    assert "has been used" in alerts(second.enters(code)) and not second.is_in
    second.enters(code_of(owner.secret))
    assert second.is_in


def test_the_code_must_follow_soon_and_the_password_must_still_stand(owner, wait):
    slow, overtaken = Person("0001"), Person("0001")
    slow.gives()
    wait(minutes=6)
    assert "password first" in slow.enters(code_of(owner.secret)).text and not slow.is_in
    overtaken.gives()
    owner.post("/password/", {"old_password": PASSWORD, "new_password1": NEW, "new_password2": NEW})
    assert "password first" in overtaken.enters(code_of(owner.secret)).text and owner.is_in


def test_a_recovery_code_works_once_and_new_ones_end_the_old(owner):
    def works(code):
        person = Person("0001")
        person.gives()
        person.enters(code)
        return person.is_in

    assert [works(owner.recovery[0].upper()), works(owner.recovery[0])] == [True, False]
    assert "left: 9" in owner.get("/account/").text and "recovery_used" in trail("0001")
    owner.post("/account/recovery-codes/", {"password": PASSWORD, "code": code_of(owner.secret)})
    assert not works(owner.recovery[1]) and "left: 10" in owner.get("/account/").text


def test_moving_or_turning_off_takes_the_present_factor(owner, wait):
    old = owner.secret
    assert "code is wrong" in alerts(owner.sets_up(code="abc").answer)
    assert owner.sets_up(code=code_of(old)).recovery and owner.secret != old
    wait(minutes=1)
    off = {"password": PASSWORD, "code": code_of(old)}
    assert "code is wrong" in alerts(owner.post("/account/two-factor/off/", off))
    owner.post("/account/two-factor/off/", off | {"code": code_of(owner.secret)})
    assert owner.is_in and basic("0001").status_code == 200


def test_no_other_door_takes_the_password_alone(firms, wait):
    staff = Person("DCE").signs_in().sets_up().signs_out()
    status, message = said(basic("DCE"))
    assert status == 401 and "API key" in message and "API key" not in said(basic("DCE", "wrong"))[1]
    assert Program(secret_of("DCE")).get("me/").status_code == 200
    typed = {"username": "DCE", "password": PASSWORD}
    assert staff.post("/admin/login/", typed)["Location"] == "/sign-in/?next=/admin/" and not staff.is_in
    assert not Client().login(**typed)
    staff.post("/password/forgotten/", {"name": "DCE"})
    staff.chooses(link_in(delivered()[-1]))
    assert not staff.is_in and staff.gives(NEW)["Location"] == "/sign-in/code/"


def test_in_production_staff_reach_only_the_set_up_page_until_they_have_it(firms, settings, wait):
    program = Program(secret_of("DCE"))
    settings.PRODUCTION = True
    staff = Person("DCE").signs_in()
    for path in ("/", "/console/", "/admin/", "/admin/portal/user/", "/keys/new/", "/users/", "/password/"):
        assert staff.get(path)["Location"] == staff.post(path)["Location"] == "/account/two-factor/", path
    for caller in (staff.get("/api/v1/keys/"), program.get("me/")):
        assert said(caller) == (403, "DCE must first set up two-factor sign-in, in a browser.")
    assert "API key" in said(basic("DCE"))[1]
    assert Person("0001").signs_in().get("/").status_code == basic("0001").status_code == 200

    staff.sets_up()
    assert {
        one.status_code for one in (staff.get("/admin/"), staff.get("/api/v1/keys/"), program.get("me/"))
    } == {200}
    off = {"password": PASSWORD, "code": staff.recovery[0]}
    assert "must use" in staff.post("/account/two-factor/off/", off).text
    assert User.objects.get(username="DCE").has_second_factor


def test_a_lost_phone_is_reset_by_a_manager_but_never_by_its_owner(owner, firms):
    route = f"users/{number('0001')}/reset-two-factor/"
    assert [firms.request(user, route, {}).status_code for user in ("0001", "rival")] == [403, 404]
    assert firms.post("boss", route)["two_factor"] is False
    assert not owner.is_in and Person("0001").signs_in()
    assert "boss reset the two-factor sign-in of 0001" in delivered()[-1].body
    assert "does not use" in firms.refusal("DCE", route)
    Person("boss").signs_in().sets_up()
    assert "for yourself" in firms.refusal("boss", f"users/{number('boss')}/reset-two-factor/")
    assert firms.post("DCE", f"users/{number('boss')}/reset-two-factor/")["two_factor"] is False


def test_a_command_rescues_the_last_of_the_staff(firms, wait):
    staff = Person("ZCE").signs_in().sets_up()
    call_command("unlock", "ZCE")
    assert staff.is_in
    call_command("unlock", "ZCE", "--reset-two-factor")
    assert not staff.is_in and staff.signs_in() and "two_factor_reset" in trail("ZCE")
    with pytest.raises(CommandError, match="no user nobody"):
        call_command("unlock", "nobody")


def test_the_admin_changes_ones_own_password_only_by_the_portals_page_and_audits_anothers(firms):
    staff = Person("DCE").signs_in()
    own, other = (
        f"/admin/portal/user/{User.objects.get(username=one).pk}/password/" for one in ("DCE", "0001")
    )
    assert staff.get("/admin/password_change/")["Location"] == staff.post(own)["Location"] == "/password/"
    staff.post(other, {"password1": NEW, "password2": NEW, "usable_password": "true"})
    assert trail("0001") == ["password_set"] and "DCE set the password of 0001" in delivered()[0].body
