import pytest
from django.db import connection, transaction

from portal.models import Step, User
from rehearsal.simulation.calls import Api, Failure, Request
from rehearsal.simulation.run import simulate
from rulebook.editions import editions
from tests.support.world import S1, beijing
from warehouses.models import Receipt

pytestmark = pytest.mark.django_db
DELIVERED = ("handed_over", "complete")


def undone(seed, days, **options):
    """A run that starts from the first numbers, and leaves the database empty."""
    with transaction.atomic(), connection.cursor() as cursor:
        cursor.execute(
            "SELECT setval(oid, 1, false) FROM pg_class WHERE relkind = 'S' AND relname !~ '^(auth|django)_'"
        )
        reached = simulate(seed, days, **options)
        transaction.set_rollback(True)
    return reached


@pytest.mark.slow
def test_a_short_run_delivers_under_every_edition_and_breaks_nothing():
    reached = undone(1, 9, pace=0.5, products=["c", "m", "v", "SR"])
    print(reached)
    delivered = {(edition, process) for edition, process, state in reached.deliveries if state in DELIVERED}
    assert {edition for edition, _ in delivered} == set(editions())
    assert {process for _, process in delivered} == {"rolling", "one-off"}
    assert len(reached.done) >= 25
    assert reached.done.total() > reached.refused.total() >= 25


@pytest.mark.slow
def test_the_seed_decides_the_run():
    first, again = (undone(5, 1, products=["c"]) for _ in range(2))
    assert first == again and len(first.done) > 5


def test_a_failed_step_is_named_with_the_seed_the_day_and_the_request(world):
    api = Api(7, None)
    api.advance(beijing("2025-05-08 10:00"))
    Step.objects.filter(kind="open").update(state="failed")
    named = r"Seed 7, 2025-05-08 11:00, DCE POST clock/advance/ .*step open of DCE on 2025-05-08 is failed"
    with pytest.raises(Failure, match=named):
        api.advance(beijing("2025-05-08 11:00"))


def test_a_refusal_that_changes_a_receipt_fails_the_run(world):
    world.receipts(S1, "c", "W1", 30)
    api = Api(7, None)
    request = Request(User.objects.get(username="0001"), "holds/")
    assert api.post(request) is None

    def tamper(execute, sql, *rest):
        """Changes the receipt just after the state before the request has been read."""
        result = execute(sql, *rest)
        if "md5" in sql:
            Receipt.objects.update(held_for="H000001")
        return result

    with connection.execute_wrapper(tamper), pytest.raises(Failure, match="and yet changed"):
        api.post(request)
