"""Tables, lists and the admin are drawn as their libraries would draw them."""

import pytest
from django.db import connection
from django.template import engines
from django.test.utils import CaptureQueriesContext
from lxml import html

from portal.models import Account, Client
from portal.web import cells, searching
from tests.support.pages import lists as addresses
from tests.support.pages import signed_in
from tests.support.world import B1, S1, World, built_once

MARKUP = """<b>"A" & 'B'</b>"""
LIBRARYS_ROWS = (
    "{% for row in table.paginated_rows %}<tr>{% for column, cell in row.items %}"
    "<td {{ column.attrs.td.as_html }}>{{ cell }}</td>{% endfor %}</tr>{% endfor %}"
)


def _matched():
    world = World("2025-05-08 09:00").with_corn().match_corn()
    Client.objects.filter(pk=S1[4:]).update(name=MARKUP, name_en=MARKUP)
    return world


matched = built_once(_matched)


@pytest.mark.slow
@pytest.mark.django_db
@pytest.mark.parametrize("language", ["en", "zh-hans"])
def test_every_list_has_the_cells_that_django_tables2_gives(matched, language):
    client, filled = signed_in("DCE", language), 0
    for url in (one for one in addresses() if not one.startswith("/api/")):
        table = (getattr(client.get(url), "context_data", None) or {}).get("table")
        if table and table.page.paginator.count:
            filled += 1
            theirs = engines["django"].from_string(LIBRARYS_ROWS).render({"table": table})
            # The library's template leaves a space where a cell has no attributes.
            assert cells.body(table) == theirs.replace("<td >", "<td>"), url
    assert filled > 12


@pytest.mark.django_db
def test_a_heading_shows_the_order_and_reverses_it_from_the_first_page(matched):
    page = signed_in("DCE").get("/deliveries/", {"q": "c2505", "sort": "lots", "page": "1"}).text
    assert '<th scope="col" class="figure asc"><a href="?q=c2505&amp;sort=-lots">Lots</a></th>' in page
    assert '<th scope="col"><a href="?q=c2505&amp;sort=seller">Seller</a></th>' in page


@pytest.mark.django_db
def test_each_exchange_keeps_its_own_admin_forms_and_each_language_its_menu(matched):
    matched.user("zce", "ZCE", "exchange")
    for user, exchange, language, title in (
        ("DCE", "DCE", "en", "Trading codes"),
        ("zce", "ZCE", "en", "Trading codes"),
        ("DCE", "DCE", "zh-hans", "交易编码"),
    ):
        page = signed_in(user, language).get("/admin/warehouses/place/add/").text
        assert f'name="exchange" value="{exchange}"' in page and f">{title}</a>" in page
    assert "model-client current-model" in signed_in("DCE").get("/admin/portal/client/").text


@pytest.mark.django_db
def test_a_list_fetches_only_the_rows_of_its_page(matched):
    for n in range(30):
        matched.account(f"0003{n:08}")
    client = signed_in("0003")
    with CaptureQueriesContext(connection) as queries:
        assert "26–30 of 30" in client.get("/clients/?page=2").text
    fetches = [one["sql"] for one in queries if one["sql"].startswith('SELECT "portal_account"')]
    assert [sql.endswith("LIMIT 5 OFFSET 25") for sql in fetches] == [True]


@pytest.mark.django_db
def test_a_name_finds_its_rows_however_many_clients_share_it(matched):
    def buyers(user):
        page = signed_in(user).get("/deliveries/", {"q": f"cLIENT 客户{B1[4:]}"}).context_data["table"].page
        return {row.record.buyer_id for row in page.object_list}

    assert (buyers("0002"), buyers("0003")) == ({B1}, set())
    codes = [f"{n:08}" for n in range(10_000, 10_001 + searching._FEW_ACCOUNTS)]
    Client.objects.bulk_create(Client(code=code, name=f"客户{B1[4:]}", name_en="Client") for code in codes)
    Account.objects.bulk_create(
        Account(code=f"0003{code}", member_id="0003", client_id=code) for code in codes
    )
    assert (buyers("0002"), buyers("0003")) == ({B1}, set())


@pytest.mark.django_db
def test_every_input_in_an_admin_table_has_a_label(matched):
    page = html.fromstring(signed_in("DCE").get("/admin/warehouses/place/W1/change/").text)
    inputs = page.xpath("//table//select | //table//input[@type != 'hidden']")
    assert len(inputs) > 10 and [one.name for one in inputs if not one.get("aria-label")] == []
