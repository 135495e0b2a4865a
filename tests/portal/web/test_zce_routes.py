"""The routes that only ZCE's business has, as each role and as another firm."""

import pytest

from delivery.models.board import Shipment
from tests.support.awkward import Awkward, awkward_names
from tests.support.fuzzing import fuzz
from tests.support.pages import signed_in
from tests.support.quay import a_shipment
from tests.support.sweeps import documents_that_keep_text_as_text, download, lists_that_sort_search_and_export
from tests.support.walking import ZCE_ROWS, Walk
from tests.support.world import B1, S1, built_once
from tests.support.zhengzhou import Zhengzhou

pytestmark = [pytest.mark.slow, pytest.mark.django_db]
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
SHARED = [
    *("/intentions/", "/declarations/new/", "/efps/new/", "/deliveries/D000001/"),
    *("/public/efp-intentions/", "/public/dates/PM2507/", "/public/editions/?product=PM"),
]


class AwkwardZhengzhou(Awkward, Zhengzhou):
    pass


@awkward_names()
def a_row_of_every_kind():
    world = a_shipment(AwkwardZhengzhou("2025-07-01 08:30"))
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
    Shipment.objects.update(agency="LAB")
    world.user("DCE", "DCE", "exchange")
    return world


busy = built_once(a_row_of_every_kind)


def test_every_route_lets_in_those_of_its_rule_and_keeps_their_text_as_text(busy):
    walk = Walk(busy)
    faults = walk.all_of(lambda family: family in ZCE_ROWS)
    assert not faults, "\n".join(faults)
    assert len(walk.shown) > 20


def test_the_shared_pages_and_documents_show_zces_business_to_its_own_firms(busy):
    owners, outsider = [signed_in("0001"), signed_in("0002", "zh-hans")], signed_in("0003")
    for url in SHARED:
        for client in owners:
            download(client, url)
        assert S1 not in outsider.get(url).text
    assert "delivery_notice" in documents_that_keep_text_as_text()


def test_every_list_sorts_searches_and_exports(busy):
    assert (
        lists_that_sort_search_and_export(signed_in("ZCE"), [*LISTS, "/premium-invoices/"]) == len(LISTS) + 1
    )


def test_schemathesis_finds_no_server_error(busy):
    outcome = fuzz(lambda family: family in ZCE_ROWS)
    assert outcome.errors == {} and len(outcome.reached) > 0.7 * len(outcome.tried)
