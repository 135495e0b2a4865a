"""The toy process at work. `test_plugging_in.py` runs this in a Python of its own, so no other test sees it."""

import pytest

from delivery.models import Delivery
from portal.core import subjects
from portal.models import AuditEvent, Step
from tests.support.pages import signed_in

subjects.register("tests.delivery.toy.sampling")

ACCEPT = "deliveries/D000002/accept-sample/"
NO_SAMPLE = "No sample awaits an answer."


def report(kind, day):
    return str(Step.objects.get(exchange="DCE", kind=kind, day=day).report)


def states():
    return list(Delivery.objects.order_by("pk").values_list("state", flat=True))


def is_offered(user):
    return f'href="/{ACCEPT}"' in signed_in(user).get("/deliveries/D000002/").text


@pytest.fixture
def paid(matched):
    """Both buyers have paid, on the morning after the handover day."""
    matched.deposit("0002", 1_000_000)
    return matched.at("2025-05-13 10:00")


def test_it_takes_part_in_the_match_of_its_own_deliveries_alone(matched):
    pay_days = {row["place"]: row["pay_day"] for row in matched.get("DCE", "deliveries/")}
    assert pay_days == {"W1": None, "W2": "2025-05-13"}


def test_its_action_gives_one_reason_to_the_button_the_page_and_the_api(matched):
    assert not is_offered("0002")
    assert NO_SAMPLE in signed_in("0002").get(f"/{ACCEPT}").text
    assert matched.refusal("0002", ACCEPT, seal=7) == NO_SAMPLE


def test_it_acts_on_payment_and_its_step_runs(paid):
    assert states() == ["handed_over", "held"]
    assert [one.subject for one in paid.todos("0002", "sample")] == ["D000002"]
    assert report("samples", "2025-05-12") == "Samples awaited: 0."
    assert report("samples", "2025-05-13") == "Samples awaited: 1."


def test_its_action_has_a_button_a_page_and_an_audit_entry(paid):
    assert is_offered("0002") and not is_offered("0001")
    buyer = signed_in("0002")
    assert 'name="seal"' in buyer.get(f"/{ACCEPT}").text
    buyer.post(f"/{ACCEPT}", {"seal": 7})
    event = AuditEvent.objects.get(action="accept_sample")
    assert (event.subject, event.user.username, str(event.text)) == (
        "D000002",
        "0002",
        "The sample is accepted.",
    )
    assert not is_offered("0002")


def test_it_holds_the_payment_until_its_api_route_is_used_and_then_acts_at_the_end(paid):
    paid.at("2025-05-14 10:00")
    assert report("held_payments", "2025-05-13") == "Paid: 0. Still held past their day: 1."
    assert "Only 0002" in paid.refusal("0001", ACCEPT, seal=7)
    assert paid.post("0002", ACCEPT, seal=7)["number"] == "D000002"

    row = paid.at("2025-05-14 16:00").get("0001", "deliveries/D000002/")
    assert (row["state"], row["settled_payment"], row["seller_paid_on"]) == (
        "handed_over",
        "462000.00",
        "2025-05-14",
    )
    assert AuditEvent.objects.get(action="sample_destroyed").subject == "D000002"
    assert paid.audit() == []
