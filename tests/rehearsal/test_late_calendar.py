"""A closure that is entered while business is under way gives the dates of one that was always known."""

import pytest
from django.apps import apps
from django.db import connection, models, transaction

from portal.market.deadlines import moving
from portal.models import CalendarDay, Todo
from rehearsal.player import play
from rulebook.calendar import Calendar
from rulebook.text import Text
from tests.support.world import EXAMPLES, beijing

pytestmark = [pytest.mark.slow, pytest.mark.django_db]


def dates():
    found = {
        (one.subject, one.kind, one.party_id): (one.due_at, str(one.title), str(one.consequence))
        for one in Todo.objects.filter(state="open", due_at__isnull=False)
    }
    for app in ("delivery", "warehouses", "invoicing"):
        for model in apps.get_app_config(app).get_models():
            for field in (field.name for field in model._meta.fields if isinstance(field, models.DateField)):
                found |= {
                    (model.__name__, pk, field): day for pk, day in model.objects.values_list("pk", field)
                }
    return found


def played(scenario, until, *, known):
    first = Calendar().add_trading_days(until.date(), 1)
    days = [
        CalendarDay(day=first, kind="market_closed"),
        CalendarDay(day=Calendar().add_trading_days(first, 2), kind="holiday"),
    ]
    with transaction.atomic(), connection.cursor() as cursor:
        cursor.execute(
            "SELECT setval(oid, 1, false) FROM pg_class WHERE relkind = 'S' AND relname !~ '^(auth|django)_'"
        )
        CalendarDay.objects.bulk_create(days if known else [])
        play(scenario, until=until)
        if not known:
            with moving.following(Text("Notice"), first) as moves:
                CalendarDay.objects.bulk_create(days)
            assert moves
        result = dates()
        transaction.set_rollback(True)
    return result


@pytest.mark.parametrize(
    ("story", "until"),
    [
        ("hog-fot", "2025-05-12 16:00"),
        ("coal-board", "2025-07-02 12:00"),
        ("corn-receipt-life", "2025-05-12 12:00"),
        ("iron-ore-bill-of-lading", "2022-05-06 09:00"),
        ("iron-ore-bonded", "2025-05-09 11:00"),
        ("pvc-one-off-default", "2022-01-18 11:00"),
        ("soybean-auction", "2015-01-22 16:00"),
        ("sugar-zce", "2019-09-04 16:00"),
    ],
)
def test_a_late_closure_gives_the_dates_of_a_known_one(story, until):
    scenario = EXAMPLES / f"{story}.yaml"
    late, known = (played(scenario, beijing(until), known=known) for known in (False, True))
    assert {
        key: (late.get(key), known.get(key)) for key in late | known if late.get(key) != known.get(key)
    } == {}
