"""The parts that many pages share say each thing once, and in the reader's language."""

import django_tables2 as tables
import pytest
from django.template.loader import render_to_string
from django.test import RequestFactory
from django.utils import translation

from portal.models import Party, Todo
from portal.web.cases import CasePage
from rulebook.text import Text
from tests.support.pages import signed_in
from tests.support.world import beijing

pytestmark = pytest.mark.django_db
DUE_AT = beijing("2025-05-12 15:00")


def test_a_column_of_a_cases_table_with_no_label_of_its_own_is_translated():
    class Firms(tables.Table):
        name_en = tables.Column()

    page = CasePage(request=RequestFactory().get("/"))
    with translation.override("zh-hans"):
        drawn = page.table(Text("Firms"), Firms, Party.objects.all())
    assert "英文名称" in drawn and "Name en" not in drawn


@pytest.mark.parametrize("language", ["en", "zh-hans"])
def test_a_consequence_that_gives_its_own_condition_is_not_given_a_second(language):
    def shown(consequence):
        todo = Todo(title=Text("Approve"), consequence=consequence, due_at=DUE_AT)
        with translation.override(language):
            lead = translation.gettext("If this is not done by %(deadline)s:").partition("%")[0]
            drawn = render_to_string("portal/parts/at_stake.html", {"at_stake": [todo]})
            assert "2025-05-12" in drawn and str(consequence) in drawn
            return f">{lead}" in drawn or f" {lead}2025" in drawn

    assert shown(Text("The steps that come after it wait too."))
    assert not shown(Text("If you do not object by {time}, the notification stands.", time="15:00"))


def test_the_home_page_puts_if_not_only_before_a_bare_consequence(matched):
    todo = Todo.objects.filter(party="0002", kind="pay")
    todo.update(consequence=Text("The steps that come after it wait too."))
    assert "If not: The steps" in signed_in("0002").get("/").text
    todo.update(consequence=Text("Until you certify the weight, the seller cannot be paid for this batch."))
    page = signed_in("0002").get("/").text
    assert "Until you certify" in page and "If not: Until" not in page


def test_facts_that_share_a_label_show_it_once():
    facts = [("Working", "a"), ("Working", "b"), ("Result", "c"), ("Working", "d")]
    drawn = render_to_string("portal/parts/facts.html", {"facts": facts})
    assert "<dt>Working</dt><dd>a</dd><dd>b</dd><dt>Result</dt><dd>c</dd><dt>Working</dt><dd>d</dd>" in drawn


def test_a_notice_of_a_moved_date_gives_its_number_once(matched):
    title = Text("{number}: {news}", number="BL000001", news=Text("Approve"))
    Todo.objects.create(
        exchange_id="DCE", party_id="0003", kind="page", subject="BL000001", title=title, due_at=DUE_AT
    )
    closure = {"day": "2025-05-09", "kind": "market_closed", "confirmed": 1}
    signed_in("DCE").post("/admin/portal/calendarday/add/", closure)
    (notice,) = matched.todos("0003", "deadlines_moved")
    assert "2025-05-09. BL000001: Approve: moved from" in str(notice.title)
