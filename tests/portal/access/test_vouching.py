"""An account that a colleague made or reset is no second user until a third has vouched for it."""

from html import unescape

import pytest
from django.core.management import call_command

from portal.models import User
from tests.support.calling import DECLARATION, Program, corn_with_an_administrator, said, secret_of
from tests.support.pages import signed_in
from tests.support.person import number, trail
from tests.support.world import PASSWORD, built_once

pytestmark = pytest.mark.django_db
PASSWORDS = {"password1": PASSWORD, "password2": PASSWORD}


def careful_firm():
    world = corn_with_an_administrator()
    world.post("boss", "approval-policy/", declarations=True)
    return world


firm = built_once(careful_firm)


def invite(world, by, name, role="member", **more):
    return world.post(by, "users/", username=name, email=f"{name}@firm.example", role=role, **more)


def ask(world, by):
    return f"approvals/{world.post(by, 'declarations/', **DECLARATION)['approval']['number']}/approve/"


def vouch(name):
    return f"users/{number(name)}/vouch/"


def deposit(world, by, reference="R1"):
    entered = world.post(
        by, "funds-requests/", member="0001", kind="deposit", amount="5", bank_reference=reference
    )
    return f"funds-requests/{entered['number']}/approve/"


@pytest.mark.parametrize(("asker", "approver", "voucher"), [("boss", "li", "0001"), ("li", "boss", "DCE")])
def test_a_new_account_and_its_maker_are_one_user_until_a_third_vouches(firm, asker, approver, voucher):
    assert invite(firm, "boss", "li")["needs_vouching"]
    request = ask(firm, asker)
    assert "made or reset by boss" in firm.refusal(approver, request)
    assert "must first vouch" in unescape(signed_in(approver).get(f"/{request}").text)
    assert "must first vouch" in signed_in(approver).get(f"/{request.removesuffix('approve/')}").text
    for by in ("boss", "li"):
        assert "cannot vouch" in firm.refusal(by, vouch("li"))
    assert firm.request("0002", vouch("li"), {}).status_code == 404
    (todo,) = firm.todos("0001", "vouch")
    assert todo.url in signed_in("0001").get("/approvals/").text
    assert signed_in(voucher).post(todo.url, follow=True).status_code == 200
    assert firm.todos("0001", "vouch") == [] and trail("li").count("user_vouched") == 1
    assert firm.post(approver, request)["state"] == "approved"


@pytest.mark.parametrize(
    ("action", "data"),
    [("change", {"email": "mine@firm.example"}), ("send-link", {}), ("reset-two-factor", {})],
)
def test_a_reset_ties_an_old_account_and_the_exchange_is_asked_where_there_is_no_third(firm, action, data):
    User.objects.filter(username="0001").update(totp_secret="A" * 32)
    firm.post("boss", f"users/{number('0001')}/{action}/", **data)
    request = ask(firm, "boss")
    assert "must first vouch" in firm.refusal("0001", request) and firm.todos("DCE", "vouch")
    assert not firm.post("DCE", vouch("0001"))["needs_vouching"]
    firm.post("0001", request)


def test_accounts_of_one_maker_can_neither_approve_nor_vouch_for_each_other(firm):
    invite(firm, "boss", "deputy", "member_admin")
    invite(firm, "boss", "li")
    invite(firm, "deputy", "wang")
    assert "your own account before" in firm.refusal("li", vouch("wang"))
    request = ask(firm, "wang")
    for by in ("boss", "deputy", "li"):
        assert "must first vouch" in firm.refusal(by, request)
    # The maker may have used the deputy's account before it was vouched for.
    firm.post("0001", vouch("deputy"))
    assert "must first vouch" in firm.refusal("boss", request)
    assert "cannot vouch" in firm.refusal("boss", vouch("wang"))
    firm.post("0001", request)


def test_no_key_vouches_and_what_exchange_staff_make_needs_no_vouching(firm):
    invite(firm, "boss", "li")
    assert said(Program(secret_of("0001")).post(vouch("li")))[0] == 403
    assert not invite(firm, "DCE", "wang", firm="0001")["needs_vouching"]
    firm.post("wang", ask(firm, "boss"))


@pytest.mark.parametrize("door", ["invited", "added", "moved", "password"])
def test_staff_cannot_approve_their_own_deposit_through_another_account(firm, door):
    staff, new = signed_in("DCE"), {"username": "third", "role": "exchange", "party": "DCE"}
    if door == "invited":
        invite(firm, "DCE", "third", "exchange")
    elif door == "added":
        staff.post("/admin/portal/user/add/", new | PASSWORDS)
    elif door == "moved":
        pk = firm.user("third", "0002", "member").pk
        staff.post(
            f"/admin/portal/user/{pk}/change/", new | {"is_active": "on", "email": "third@firm.example"}
        )
    else:
        staff.post(f"/admin/portal/user/{firm.user('third', 'DCE', 'exchange').pk}/password/", PASSWORDS)
    request = deposit(firm, "DCE")
    assert "must first vouch" in firm.refusal("third", request) and firm.todos("DCE", "vouch")
    if door == "password":
        call_command("unlock", "third", "--vouch")
    else:
        firm.post("DCE2", vouch("third"))
    firm.post("third", request)


def test_the_first_two_of_an_exchanges_staff_can_get_started(firm):
    firm.user("first", "ZCE", "exchange")
    invite(firm, "first", "second", "exchange")
    firm.post("second", deposit(firm, "first"))
    firm.post("first", deposit(firm, "second", "R2"))
