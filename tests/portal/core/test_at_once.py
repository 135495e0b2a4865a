"""Staff who act at the same moment, or click twice."""

import re
from threading import Event

import pytest
from django.db import connection, transaction

from delivery.models import Ban
from portal import db
from portal.models import AuditEvent, Party, Todo
from tests.support.pages import signed_in
from tests.support.waiting import wait_until
from tests.support.world import S1, at_once

pytestmark = pytest.mark.django_db(transaction=True)


def someone_waits():
    with connection.cursor() as cursor:
        cursor.execute("SELECT 1 FROM pg_locks WHERE NOT granted")
        return cursor.fetchone()


def deposits(world, *members):
    for member in members:
        world.post(
            "DCE", "funds-requests/", member=member, kind="deposit", amount="100", bank_reference=f"B{member}"
        )
    return [todo.number for todo in world.todos("DCE", "approve_funds")]


def test_deposits_approved_in_bulk_take_their_locks_in_the_order_of_a_single_approval(world):
    todos = deposits(world, "0002", "0001")

    def single_approval():
        with transaction.atomic():
            db.lock("funds 0001")
            holding.set()
            wait_until(someone_waits)
            return db.try_lock("debts DCE") and db.try_lock("funds 0002")

    holding = Event()

    def bulk():
        return holding.wait() and world.request("DCE2", "todos/complete-all/", {"todos": todos}).status_code

    assert at_once(single_approval, bulk) == [True, 200]
    assert (world.funds("0001"), world.funds("0002")) == (100, 100)


@pytest.mark.slow
def test_a_request_that_loses_a_deadlock_is_run_again(world):
    deposits(world, "0001")
    subject, holding = Todo.objects.get(kind="approve_funds").subject, Event()

    def in_the_other_order():
        with transaction.atomic(), connection.cursor() as cursor:
            cursor.execute("SET LOCAL deadlock_timeout = '1min'")
            db.lock("debts DCE")
            holding.set()
            wait_until(someone_waits)
            db.lock("funds 0001")

    def approve():
        holding.wait()
        with connection.cursor() as cursor:
            cursor.execute("SET deadlock_timeout = '2s'")
        return world.request("DCE2", f"funds-requests/{subject}/approve/", {}).status_code

    assert at_once(in_the_other_order, approve) == [None, 200]
    assert (world.funds("0001"), world.audit()) == (100, [])


@pytest.mark.slow
def test_a_double_click_in_the_admin_saves_once_and_both_clicks_succeed(world):
    world.account(S1)

    def twice(address, data, *, from_the_page=True):
        browsers = [signed_in("DCE"), signed_in("DCE")]
        if from_the_page and (
            token := re.search(r'name="submission" value="(.+?)"', browsers[0].get(address).text)
        ):
            data = {**data, "submission": token[1]}
        return sorted(at_once(*(lambda one=one: one.post(address, data).status_code for one in browsers)))

    firm = {"code": "0009", "kind": "member", "name": "示例", "name_en": "Example"}
    ban = {"client": S1[4:], "product": "c", "begins": "2025-05-08", "ends": "2026-05-08"}
    assert twice("/admin/portal/party/add/", firm) == twice("/admin/delivery/ban/add/", ban) == [302, 302]
    assert AuditEvent.objects.filter(action="reference_data").count() == 2
    # Two people who enter the same thing: the second is told so.
    assert twice("/admin/portal/party/add/", {**firm, "code": "0008"}, from_the_page=False) == [200, 302]
    assert twice("/admin/delivery/ban/add/", {**ban, "product": "m"}, from_the_page=False) == [200, 302]
    assert sorted(Ban.objects.values_list("product", flat=True)) == ["c", "m"]
    assert twice("/admin/portal/party/0009/delete/", {"post": "yes"}) == [302, 302]
    assert (
        not Party.objects.filter(pk="0009")
        and AuditEvent.objects.filter(action="reference_data").count() == 5
    )
