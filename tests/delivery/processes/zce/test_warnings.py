"""ZCE's warnings before the delivery month, and what its to-dos and forms say."""

from portal.models import Client
from tests.support.pages import signed_in
from tests.support.world import B1, S1, beijing
from tests.support.zhengzhou import sugar_world


def test_clients_that_cannot_deliver_must_be_out_before_the_month(db):
    world = sugar_world()
    world.positions("2019-09-04", "CY1910", (S1, -5, "2019-06-03"), (B1, 4, "2019-06-03"))
    Client.objects.filter(code=B1[4:]).update(no_invoices=True)
    world.quotes("CY1910", 20_000, "2019-09-04")
    world.at("2019-09-05 08:00")
    warned = [one for firm in ("0001", "0002") for one in world.todos(firm, "barred") if "CY" in one.subject]
    # A lot of 5 t is worth 100,000, and the fine is 10%. A delivery unit is four lots.
    assert [(one.amount, one.due_at) for one in warned] == [
        (10_000, beijing("2019-09-30 15:00")),
        (40_000, beijing("2019-09-30 15:00")),
    ]


def test_responses_end_at_their_deadline_and_silence_on_a_notice_has_its_amount(db):
    world = sugar_world()
    number, buyer = world.offer(S1, "SR1909", "W1", 20), signed_in("0002")
    world.respond(B1, number, 10)
    assert number in buyer.get("/intentions/").text
    world.at("2019-09-04 14:30")
    assert number not in buyer.get("/intentions/").text
    assert "time for responses has ended" in buyer.get("/responses/new/").text
    (todo,) = world.at("2019-09-04 15:00").todos("0002", "confirm")
    # 100 t at 5,500, less 20 for old sugar.
    assert todo.amount == 548_000 and "against 548,000.00 yuan" in buyer.get(todo.url).text
