from datetime import date

from portal.compiled import Compiled
from portal.models import Step, User
from tests.support.world import beijing


@Compiled
def steps_between(after, exchange, through):
    return Step.objects.filter(exchange=exchange, day__lte=through, due_at__gt=after, state="done")


@Compiled
def user_named(name):
    return User.objects.select_related("party").filter(username=name)


def test_a_compiled_query_answers_as_its_queryset_does_for_each_call(corn):
    corn.at("2025-05-09 16:00")
    sizes = set()
    for arguments in (
        (beijing("2025-05-08 10:00"), "DCE", date(2025, 5, 8)),
        (beijing("2025-05-08 00:00"), "DCE", date.max),
        (beijing("2025-05-08 00:00"), "' OR ''='%s", date.max),
    ):
        expected, rows = list(steps_between(*arguments)), steps_between.rows(*arguments)
        assert [(row.pk, row.report) for row in rows] == [(row.pk, row.report) for row in expected]
        assert steps_between.first(*arguments) == steps_between(*arguments).first()
        assert steps_between.exists(*arguments) == bool(expected)
        sizes.add(len(rows))
    assert len(sizes) == 3


def test_a_compiled_query_brings_related_rows_in_one_query(world, django_assert_num_queries):
    with django_assert_num_queries(2):
        assert [user_named.first(name).party.kind for name in ("WH1", "LAB")] == ["warehouse", "agency"]
