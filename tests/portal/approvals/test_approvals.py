"""A second user's approval of declarations and transfers."""

import pytest
from django.core import mail
from django.core.files.uploadedfile import SimpleUploadedFile

from portal.core import clock
from portal.desk import reminders
from portal.models import ApiKey, Approval, AuditEvent, Todo, User
from tests.support.approvals import ask
from tests.support.calling import DECLARATION, Program, said, secret_of
from tests.support.depot import Depot
from tests.support.pages import signed_in
from tests.support.world import B1, S1, beijing, built_once, scan

pytestmark = pytest.mark.django_db
TRANSFER = {"owner": S1, "product": "c", "place": "W1", "lots": 5, "buyer": B1}


def careful_firms():
    world = Depot().with_corn()
    for boss, firm in (("boss", "0001"), ("chief", "0002")):
        world.user(boss, firm, "member_admin")
        world.act(boss, "approval-policy", declarations=True, transfers=True)
    return world


firm = built_once(careful_firms)


def frozen(world):
    return world.holdings().get(f"{S1} frozen", 0)


def test_a_declaration_waits_as_a_todo_and_is_made_when_a_colleague_approves(firm):
    assert "net short 30" in firm.refused("0001", "declarations", **DECLARATION | {"lots": 31})
    request = ask(firm)
    (todo,) = firm.todos("0001", "approve")
    assert todo.due_at == beijing("2025-05-08 11:30") and "misses that day's match" in str(todo.consequence)
    assert (firm.get("DCE", "declarations/"), firm.todos("DCE", "review"), frozen(firm)) == ([], [], 0)
    assert "Another user" in firm.refused("0001", f"{request}/approve")

    number = firm.act("boss", f"{request}/approve")["result"]
    assert (firm.row(f"declarations/{number}")["lots"], frozen(firm)) == (10, 10)
    assert firm.todos("0001", "approve") == [] and firm.audit() == []
    assert list(AuditEvent.objects.order_by("-pk").values_list("action", "user__username")[:3]) == [
        ("approval_approved", "boss"),
        ("declared", "0001"),
        ("approval_requested", "0001"),
    ]
    assert "cannot be done now" in firm.refused("boss", f"{request}/approve")


def test_every_check_is_made_afresh(firm):
    first, second = (ask(firm, **DECLARATION | {"lots": 20}) for _ in range(2))
    firm.act("boss", f"{first}/approve")
    assert "net short 30" in firm.refused("boss", f"{second}/approve")
    assert (firm.row(second, "0001")["state"], frozen(firm)) == ("waiting", 20)


def test_a_request_can_be_rejected_by_a_colleague_or_withdrawn_by_its_maker(firm):
    rejected, withdrawn = ask(firm), ask(firm)
    assert said(Program(secret_of("0001", "signed_in")).post(f"{withdrawn}/withdraw/"))[0] == 403
    assert firm.act("0001", f"{withdrawn}/withdraw")["state"] == "withdrawn"
    assert firm.act("boss", f"{rejected}/reject", reason="Wrong client")["state"] == "rejected"
    assert "Wrong client" in str(firm.todos("0001", "approval_rejected")[0].title)
    assert "cannot be done now" in firm.refused("boss", f"{withdrawn}/approve")
    assert firm.todos("0001", "approve") == [] and frozen(firm) == 0


def test_a_request_lapses_at_the_real_deadline_and_the_firm_is_told_before_and_after(firm):
    request = ask(firm)
    firm.at("2025-05-08 11:29:59")
    reminders.send_emails()
    clock.move_to(beijing("2025-05-08 11:30"))
    assert "Too late" in firm.refused("boss", f"{request}/approve")
    reminders.raise_due()
    reminders.send_emails()
    assert firm.row(request, "0001")["state"] == "lapsed"
    assert Todo.objects.get(kind="approve", party="0001").state == "missed"
    assert "Nobody approved this in time" in str(firm.todos("0001", "approval_lapsed")[0].title)
    before, after = (one.body for one in mail.outbox if "Approve the request of 0001" in one.body)
    assert "Due soon" in before and "Deadline passed" in after


def test_an_administrator_cannot_be_both_users_by_a_colleagues_key(firm):
    colleague = Program(secret_of("0001"))
    own = ask(firm, user="boss")
    assert "Another user" in said(colleague.post(f"{own}/approve/"))[1]
    (todo,) = firm.todos("0001", "approve")
    assert "Another user" in said(colleague.post("todos/complete-all/", {"todos": [todo.number]}))[1]

    assert "nobody else" in said(colleague.post("declarations/", DECLARATION))[1]
    firm.user("third", "0001", "member")
    by_key = "approvals/" + colleague.post("declarations/", DECLARATION).json()["approval"]["number"]
    assert "Another user" in firm.refused("boss", f"{by_key}/approve")
    assert "Another user" in said(Program(secret_of("third")).post(f"{by_key}/approve/"))[1]
    assert said(Program(secret_of("boss")).post("approval-policy/"))[0] == 403 and frozen(firm) == 0
    firm.act("third", f"{by_key}/approve")
    assert AuditEvent.objects.get(action="declared").key == Approval.objects.latest("pk").key.number


def test_the_request_of_a_revoked_key_or_of_a_leaver_is_not_carried_out(firm):
    firm.user("third", "0001", "member")
    answer = Program(secret_of("0001", "declare")).post("declarations/", DECLARATION).json()["approval"]
    firm.act("boss", f"keys/{ApiKey.objects.get().number}/revoke")
    assert "no longer has access" in firm.refused("third", f"approvals/{answer['number']}/approve")
    request = ask(firm)
    User.objects.filter(username="0001").update(is_active=False)
    assert "no longer has access" in firm.refused("third", f"{request}/approve")


def test_a_preview_keeps_nothing_and_a_repeat_asks_once(firm):
    preview = firm.request("0001", "declarations/?preview=true", DECLARATION)
    assert (preview.status_code, list(preview.json()), Approval.objects.count()) == (200, ["approval"], 0)
    sent = [firm.request("0001", "declarations/", DECLARATION, **{"Idempotency-Key": "k"}) for _ in range(2)]
    assert [one.status_code for one in sent] == [202, 202] and Approval.objects.count() == 1


def test_the_page_says_that_nothing_is_done_yet(firm):
    client = signed_in("0001")
    assert "only when a second user" in client.post("/declarations/new/", DECLARATION).text
    page = client.post("/declarations/new/", DECLARATION | {"confirmed": 1}, follow=True).text
    assert "only when a second user" in page and "Declared." not in page and frozen(firm) == 0
    url = firm.todos("0001", "approve")[0].url
    assert "your own request" in client.get(url).text
    assert "客户00001535" in signed_in("boss", "zh-hans").get(url).text
    assert "carried out" in signed_in("boss").post(url, follow=True).text and frozen(firm) == 10


def test_a_files_rows_are_checked_together_wait_each_and_are_approved_in_bulk(firm):
    def file(*lots):
        rows = "account,contract,place,lots\n" + "".join(f"{S1},c2505,W1,{one}\n" for one in lots)
        return {"kind": "declarations", "load": True, "file": SimpleUploadedFile("d.csv", rows.encode())}

    assert "net short 30" in firm.refused("0001", "uploads", **file(20, 11))
    upload = firm.act("0001", "uploads", **file(20, 10))["number"]
    assert "only when a second user" in signed_in("0001").get(f"/files/{upload}/").text
    todos = [todo.number for todo in firm.todos("0001", "approve")]
    assert (len(todos), frozen(firm)) == (2, 0)
    assert "Another user" in firm.refused("0001", "todos/complete-all", todos=todos)
    firm.act("boss", "todos/complete-all", todos=todos)
    assert frozen(firm) == 30


def test_each_side_of_a_transfer_needs_its_own_second_user_even_in_bulk(firm):
    transfer = firm.act("boss", ask(firm, "transfers", **TRANSFER) + "/approve")["result"]
    (todo,) = firm.todos("0002", "accept")
    ticked = {"todos": todo.number, "confirmed": 1}
    assert (
        "only when a second user" in signed_in("0002").post("/todos/complete-all/", ticked, follow=True).text
    )
    assert B1 not in firm.holdings() and "already waits" in firm.refused(
        "chief", f"transfers/{transfer}/accept"
    )
    (waiting,) = firm.todos("0002", "approve")
    assert waiting.due_at == todo.due_at
    firm.act("chief", f"approvals/{waiting.subject}/approve")
    assert firm.holdings()[B1] == 5 and firm.audit() == []


def test_a_request_to_accept_ends_when_the_transfer_is_called_off(firm):
    transfer = "transfers/" + firm.act("boss", ask(firm, "transfers", **TRANSFER) + "/approve")["result"]
    request = ask(firm, f"{transfer}/accept", "0002")
    firm.act("0001", f"{transfer}/decline", reason="Sold elsewhere")
    assert firm.row(request, "0002")["state"] == "lapsed" and firm.todos("0002", "approve") == []


def test_a_bonded_sale_keeps_its_price_and_invoice(firm):
    firm.setting("i", "import_fees", "1")
    firm.setting("i", "import_duty_rate", "0")
    firm.quotes("i2505", 760, "2025-05-07")
    firm.receipts(S1, "i", "W1", 100, bonded=True)
    sale = TRANSFER | {
        "product": "i",
        "place": "W1:bonded",
        "lots": 100,
        "price": "671.5",
        "serial": "25000009",
    }
    request = ask(firm, "transfers/bonded", **sale, file=scan())
    assert firm.request("boss", f"{request}/file/").getvalue() == scan().read() and frozen(firm) == 0
    transfer = "transfers/" + firm.act("boss", f"{request}/approve")["result"]
    assert firm.row(transfer)["payment"] == "6715000.00"
    assert firm.request("DCE", f"{transfer}/file/").getvalue() == scan().read()


def test_each_matter_is_chosen_apart_and_turning_it_off_is_told_and_frees_no_request(firm):
    request = ask(firm)
    firm.act("boss", "approval-policy", transfers=True)
    assert firm.get("0001", "approval-policy/") == {"declarations": False, "transfers": True}
    assert ["Declarations do not" in str(one.title) for one in firm.todos("0001", "approval_policy")] == [
        True
    ]
    assert "Another user" in firm.refused("0001", f"{request}/approve")
    response = firm.request("0001", "declarations/", DECLARATION)
    assert (response.status_code, response.json()["state"]) == (201, "pending")
    ask(firm, "transfers", **TRANSFER)
    User.objects.filter(username="0003").update(role="member_admin")
    assert "only one active user" in firm.refused("0003", "approval-policy", transfers=True)


def test_a_request_that_can_no_longer_be_carried_out_is_not_offered_for_approval(firm):
    firm.user("third", "0001", "member")
    request = ask(firm)
    assert f"/{request}/approve/" in signed_in("third").get("/approvals/").text
    User.objects.filter(username="0001").update(is_active=False)
    assert f"/{request}/approve/" not in signed_in("third").get("/approvals/").text
    page = signed_in("third").get(f"/{request}/").text
    assert "no longer has access" in page and f"/{request}/reject/" in page
