from datetime import date

import pytest
from django.db import connection, transaction
from django.test.utils import CaptureQueriesContext

from benchmarks.close import run_close
from tests.support.pages import lists, signed_in
from tests.support.world import World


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
        for user in ("0002", "DCE"):
            client = signed_in(user)
            for url in set(lists()) - {"/api/v1/schema/", "/api/v1/statement/pdf/"}:
                with CaptureQueriesContext(connection) as queries:
                    client.get(url)
                found[user, url] = len(queries)
        transaction.set_rollback(True)
    return found


@pytest.mark.django_db
def test_ten_times_the_rows_take_no_more_queries():
    few, many = counts(1), counts(10)
    assert {name: (few[name], count) for name, count in many.items() if count > few[name]} == {}
