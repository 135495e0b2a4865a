"""The menu, and the language of the admin."""

import re

from django.contrib import admin
from django.urls import reverse
from lxml import html

from tests.support.pages import signed_in
from tests.support.world import PASSWORD


def open_sections(user, path):
    return html.fromstring(signed_in(user).get(path).text).xpath("//nav//details[@open]/summary/text()")


def test_the_menu_opens_a_roles_daily_sections_and_the_current_one(world):
    assert open_sections("0001", "/") == ["Work"]
    assert open_sections("0001", "/ledger/") == ["Work", "Money"]
    assert open_sections("WH1", "/") == ["Work", "Goods"]
    assert open_sections("DCE", "/") == ["Work", "Exchange"]
    assert open_sections(None, "/sign-in/") == ["Public information"]


def test_the_admin_is_in_chinese(corn):
    staff = signed_in("DCE", "zh-hans")
    lists = [f"admin:{one._meta.app_label}_{one._meta.model_name}_changelist" for one in admin.site._registry]
    for route in (*lists, "admin:portal_user_add"):
        page = html.fromstring(staff.get(reverse(route)).text)
        words = " ".join(page.xpath("//h1//text() | //thead//text() | //label/text() | //form/div/p/text()"))
        assert words and not re.findall("[A-Z][a-z]{2,}", words), route
    # Our catalogue comes before Django's, so a phrase that both have must mean the same.
    assert "返回修改" not in staff.get("/admin/").text


def test_a_short_password_is_refused_in_chinese(world):
    typed = {"old_password": PASSWORD, "new_password1": "x7!", "new_password2": "x7!"}
    assert "密码太短" in signed_in("0001", "zh-hans").post(reverse("password"), typed).text
