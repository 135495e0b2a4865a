import re
from datetime import date

import pytest
from django.db import connection, transaction
from django.test.utils import CaptureQueriesContext

from benchmarks.close import run_close
from tests.support.pages import signed_in
from tests.support.route_rules import rules
from tests.support.walking import routes, rule_of
from tests.support.world import World

# By their letters in the route rules.
USERS = {"B": "0002", "X": "DCE", "A": "boss", "W": "WH1"}
UNCOUNTED = (
    "admin/", "sign-out/", "language/", "api/v1/schema/", "api/v1/statement/pdf/", "api/v1/documents/zip/"
)  # fmt: skip


def visits():
    """Each address without a blank, as the buyer and as staff, or else as the others whom its rule lets in."""
    table = rules()
    for name, address, method, _ in routes():
        if method == "GET" and not re.search("[<#]", address) and not address.startswith(UNCOUNTED):
            who = table[rule_of(name, address, table)]["GET"]
            for letter in sorted(who & {"B", "X"} or who & set(USERS)):
                yield USERS[letter], f"/{address}"


def queries_of(client, url):
    """A refusal takes the same few queries at any size, so it would prove nothing."""
    needs = {"member": "0002"} if "/statement/" in url else {}
    with CaptureQueriesContext(connection) as queries:
        response = client.get(url, needs)
    only_posted_to = response.status_code == 405 and "POST" in response["Allow"]
    assert response.status_code == 200 or only_posted_to, f"{url} answers {response.status_code}"
    return len(queries)


def counts(sellers):
    """The queries of each close and each list, where every seller's receipts split between two buyers."""
    with transaction.atomic():
        world = World("2025-05-19 09:00")
        shorts = [(f"0001{1000 + n:08}", -5, "2025-03-03") for n in range(sellers)]
        longs = [(f"0002{2000 + n:08}", 2 + n % 2, "2025-03-03") for n in range(2 * sellers)]
        for product in ("v", "eg"):
            world.positions("2025-05-16", f"{product}2505", *shorts, *longs)
            world.quotes(f"{product}2505", 5000)
            for code, _, _ in shorts:
                world.receipts(code, product, "W1", 5)
        world.deposit("0002", 10**8)

        def close(day):
            world.at(f"2025-05-{day} 14:00")
            return run_close("", date(2025, 5, day)).queries

        found = {"last close": close(19)}
        world.at("2025-05-20 09:00").post("0001", "contracts/v2505/submit-receipts/")
        found["submission"] = close(20)
        world.at("2025-05-21 09:00")
        for code, _, _ in shorts:
            world.declare(code, "eg2505", "W1", 5)
        found |= {"both matches": close(21), "handover": close(22), "second handover": close(23)}
        assert len(world.pairs()) == 4 * sellers
        world.user("boss", "0001", "member_admin")
        clients = {user: signed_in(user) for user in USERS.values()}
        for user, url in visits():
            found[user, url] = queries_of(clients[user], url)
        transaction.set_rollback(True)
    return found


@pytest.mark.slow
@pytest.mark.django_db
def test_ten_times_the_rows_take_no_more_queries():
    few, many = counts(1), counts(10)
    assert {name: (few[name], count) for name, count in many.items() if count > few[name]} == {}


def test_a_page_that_refuses_is_not_counted(world):
    with pytest.raises(AssertionError, match="/trial-balance/ answers 403"):
        queries_of(signed_in("0002"), "/trial-balance/")
