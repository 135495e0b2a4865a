"""The routes that only ZCE's business has, as each role and as another firm."""

import pytest

from tests.fuzzing import fuzz
from tests.portal.test_pages import signed_in
from tests.portal.test_routes import ZCE_ROWS, lists_that_sort_search_and_export, private_rows
from tests.world import B1, S1, built_once
from tests.zce.quay import a_shipment
from tests.zce.zhengzhou import Zhengzhou

pytestmark = [pytest.mark.django_db, pytest.mark.xdist_group("zce routes")]
LISTS = [
    f"/{name}/"
    for name in (
        "intentions",
        "responses",
        "opt-outs",
        "efp-intentions",
        "public/efp-intentions",
        "shipments",
    )
]
FORMS = [
    f"/{name}/new/"
    for name in ("responses", "opt-outs", "efp-intentions", "board-intentions", "declarations", "efps")
]


def a_row_of_every_kind():
    world = a_shipment(Zhengzhou("2025-07-01 08:30"))
    world.contract("SF2507", "zce-2019", last_trading_day="2025-07-03")
    world.post("0001", "opt-outs/", contract="SF2507", account=S1)
    world.post(
        "0001",
        "efp-intentions/",
        contract="PM2507",
        account=S1,
        side="seller",
        lots=1,
        terms="Any",
        contact="Desk",
    )
    world.place("F1", "FG", premium=20, kind="factory")
    load_in = world.post("WH1", "load-ins/factory/", owner=S1, product="FG", place="F1", lots=2)["number"]
    world.post("ZCE", f"load-ins/{load_in}/approve/")
    goods = {"product": "FG", "place": "F1", "lots": 1}
    transfer = world.post("0001", "transfers/", owner=S1, buyer=B1, **goods)["number"]
    world.post("0002", f"transfers/{transfer}/accept/")
    world.post("0002", "load-outs/", owner=B1, **goods)
    world.post("0001", "premium-invoices/PI000001/issue/", serial="25000001")
    world.positions("2025-07-02", "FG2507", (S1, -1, "2025-03-03"), (B1, 1, "2025-03-03"))
    world.offer(S1, "FG2507", "F1", 1)
    world.user("DCE", "DCE", "exchange")
    return world


busy = built_once(a_row_of_every_kind)


def test_every_page_opens_for_its_own_firms_and_for_no_other(busy):
    owners = [signed_in("ZCE", "zh-hans"), signed_in("0001"), signed_in("0002", "zh-hans"), signed_in("WH1")]
    outsiders = [signed_in("0003"), signed_in("DCE")]
    for url in private_rows(ZCE_ROWS):
        statuses = {client.get(url).status_code for client in owners}
        # Wheat comes with no report, so its rows have no file.
        assert statuses <= {200, 403, 404, 405} and (statuses != {404} or url.endswith("/file/")), url
        for client in outsiders:
            assert {client.get(url).status_code, client.post(url).status_code} <= {403, 404, 405}, url
    for url in (
        *LISTS,
        *FORMS,
        "/deliveries/D000001/",
        "/public/dates/PM2507/",
        "/public/editions/?product=PM",
    ):
        assert {client.get(url).status_code for client in owners[1:3]} == {200}, url
        assert S1 not in outsiders[0].get(url).text


def test_every_list_sorts_searches_and_exports(busy):
    assert (
        lists_that_sort_search_and_export(signed_in("ZCE"), [*LISTS, "/premium-invoices/"]) == len(LISTS) + 1
    )


def test_schemathesis_finds_no_server_error(busy):
    outcome = fuzz(lambda family: family in ZCE_ROWS)
    assert outcome.errors == {} and len(outcome.reached) > 0.7 * len(outcome.tried)
