"""The short cuts that draw pages give what the libraries' own templates would."""

from datetime import date
from decimal import Decimal

import pytest
from django import forms
from django.db import connection
from django.forms.renderers import DjangoTemplates
from django.template import engines
from django.test.html import parse_html
from django.test.utils import CaptureQueriesContext
from django.utils.translation import gettext_lazy

from portal.models import Account, Client
from portal.web import cells, lists
from portal.web.widgets import Renderer
from rulebook.text import Text
from tests.portal.test_pages import lists as addresses
from tests.portal.test_pages import signed_in
from tests.world import B1, S1, World, built_once

MARKUP = """<b>"A" & 'B'</b>"""
CHOICES = [
    ("", gettext_lazy("All")),
    (MARKUP, MARKUP),
    (1200, Text("{lots} lots", lots=5)),
    (MARKUP, [(1, 2)]),
]
LIBRARYS_ROWS = (
    "{% for row in table.paginated_rows %}<tr>{% for column, cell in row.items %}"
    "<td {{ column.attrs.td.as_html }}>{{ cell }}</td>{% endfor %}</tr>{% endfor %}"
)


def _matched():
    world = World("2025-05-08 09:00").with_corn().match_corn()
    Client.objects.filter(pk=S1[4:]).update(name=MARKUP, name_en=MARKUP)
    return world


matched = built_once(_matched)


@pytest.mark.parametrize("value", [None, MARKUP, 1200, Decimal("1200.50"), date(2025, 5, 8), True])
def test_a_widget_is_drawn_as_django_draws_it(value):
    attrs = {"required": True, "disabled": False, "title": MARKUP, "hx-get": "", "size": 1200}
    plain = (forms.TextInput, forms.NumberInput, forms.DateInput, forms.HiddenInput, forms.CheckboxInput)
    for widget in (
        *(one() for one in plain),
        forms.Select(choices=CHOICES),
        forms.SelectMultiple(choices=CHOICES),
    ):
        ours, theirs = (widget.render("a", value, attrs, one) for one in (Renderer(), DjangoTemplates()))
        assert parse_html(ours) == parse_html(theirs)
        assert "<b>" not in ours


@pytest.mark.django_db
@pytest.mark.parametrize("language", ["en", "zh-hans"])
def test_every_list_has_the_cells_that_django_tables2_gives(matched, language):
    client, filled = signed_in("DCE", language), 0
    for url in (one for one in addresses() if not one.startswith("/api/")):
        table = (getattr(client.get(url), "context_data", None) or {}).get("table")
        if table and table.page.paginator.count:
            filled += 1
            assert cells.body(table) == engines["django"].from_string(LIBRARYS_ROWS).render(
                {"table": table}
            ), url
    assert filled > 12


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
    codes = [f"{n:08}" for n in range(10_000, 10_001 + lists._FEW_ACCOUNTS)]
    Client.objects.bulk_create(Client(code=code, name=f"客户{B1[4:]}", name_en="Client") for code in codes)
    Account.objects.bulk_create(
        Account(code=f"0003{code}", member_id="0003", client_id=code) for code in codes
    )
    assert (buyers("0002"), buyers("0003")) == ({B1}, set())
