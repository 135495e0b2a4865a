"""What a bill of lading shows, queries and warns of. 10,700 t at 8% are 9,844 t dry, or 9,007,260 at 900 + 15."""

from importlib import import_module

import pytest
from django.apps import apps

from delivery.models import Delivery, Lading
from portal.core import clock, documents
from portal.models import Document, Todo
from tests.support.pages import signed_in
from tests.support.port import LADING, NOTICE, Port
from tests.support.world import built_once, scan
from warehouses.models import Band, Brand

pytestmark = pytest.mark.django_db

port = built_once(lambda: Port().matched().unloading())


def paper(kind):
    return documents.html_of(Document.objects.filter(kind=kind).first())


def warned(answer):
    return " ".join(one["message"] for one in answer["warnings"])


def warning(port, firm, kind):
    (todo,) = port.todos(firm, kind)
    return str(todo.consequence), todo.amount


def test_a_new_premium_or_rate_does_not_reprice_it(port):
    Brand.objects.update(premium=40)
    Band.objects.filter(indicator__code="iron").update(start=58)
    port.limit("P1", "i", premium=30)
    port.setting("i", "lading_weight_tolerance", "0.1")
    port.setting("i", "damages_share", "0.5")
    port.setting("i", "first_payment_share", "0.5")
    # 9,200 t are paid for, and 800 t cost 20% of 900.
    port.check("10000").hand_over()
    assert port.at("2025-04-29 15:00").paid() == (9_200 * 915 * 8 // 10, 144_000, 0, 0)


def test_notice_of_a_later_day_keeps_the_brand_on_its_terms(port):
    Brand.objects.update(premium=40, is_active=False)
    assert port.do("0001", "notice", **NOTICE | {"arrival_day": "2025-04-29"})["brand_premium"] == "15.0000"


@pytest.mark.slow
def test_a_short_weight_is_announced_before_the_signature_and_shown_after_the_default(port):
    port.check("10000")
    assert "pays the buyer 144,000.00 yuan" in port.page("0001", "sign")
    port.hand_over().at("2025-04-29 15:00")
    assert "pays the buyer 144,000.00 yuan" in paper("handover_notification")
    delivery = Delivery.objects.get()
    assert (delivery.settled_quantity, delivery.settled_payment) == (9_200, 8_418_000)
    page, summary = port.page("0001"), "The seller failed on 8 lots and pays the buyer 144,000.00 yuan."
    assert all(words in page for words in ("Settled, with a default", summary, "9,200 t", "8,418,000.00"))
    assert "Settled, with a default" in signed_in("0002").get("/ladings/").text
    assert (port.row(LADING)["state"], port.row(LADING)["default_summary"]) == ("complete", summary)

    Lading.objects.update(brand_premium=0, default_summary=None)
    Brand.objects.update(premium=40)
    import_module("delivery.migrations.0011_agreed_premiums").fill_ladings(apps, None)
    assert (port.row(LADING)["brand_premium"], port.row(LADING)["default_summary"]) == ("15.0000", summary)


@pytest.mark.slow
def test_after_a_reinspection_the_documents_cite_it_and_all_three_sign_again(port):
    port.check().do("PT1", "sign")
    dispute = port.do("0001", "reinspection", indicators="iron", grounds="Ours differs")["number"]
    assert "Under objection" in port.page("0002")
    job = port.act("DCE", f"disputes/{dispute}/assign", agency="LAB")["inspection"]
    port.act("LAB", f"inspections/{job}/report", values={"iron": "62"})
    assert "undoes the signatures of PT1" in str(port.todos("PT1", "lading_pending")[0].title)
    port.hand_over().at("2025-04-28 15:00")
    for kind in ("bill_of_lading", "handover_notification"):
        assert f"Re-inspection report {job}" in paper(kind) and "premium 15" in paper(kind)
    assert "No objection came" in paper("handover_notification")


@pytest.mark.slow
@pytest.mark.parametrize("wet", ["1070", "107000", "10000"])
def test_an_unlikely_weight_is_queried_reaches_the_buyer_and_can_be_amended(port, wet):
    assert "about 10,638 t was expected" in warned(port.do("0001", "weigh", wet_tonnes=wet))
    assert "about 10,638 t was expected" in port.page("0002", "confirm-weight")
    form = port.page("0001", "weigh")
    assert f'value="{wet}"' in form and "This replaces" in form
    assert port.do("0001", "weigh", wet_tonnes="10700")["warnings"] == []
    page = port.page("0002")
    assert f"from {int(wet):,} t to 10,700 t" in page and "was expected" not in page


def test_the_page_asks_before_it_saves_an_unlikely_weight(port):
    answer = signed_in("0001").post(f"/{LADING}/weigh/", {"wet_tonnes": "1070", "submission": "one"})
    assert "about 10,638 t was expected" in answer.text and port.row(LADING)["wet_tonnes"] is None


@pytest.mark.parametrize("wet", ["0", "0.4", "10700000"])
def test_an_impossible_weight_is_refused(port, wet):
    assert "from 1 to 500,000" in port.cannot("0001", "weigh", wet_tonnes=wet)


def test_an_unlikely_moisture_is_queried_and_reaches_those_who_sign(port):
    assert "60% is unusual" in warned(port.do("0001", "notice", **NOTICE | {"loading_moisture": "60"}))
    assert port.do("0001", "notice", **NOTICE)["warnings"] == []
    port.do("0001", "call", unloading_at="2025-04-28 20:00")
    port.at("2025-04-29 09:00").check(moisture="14")
    page = port.page("PT1", "sign")
    assert "found is 14%, and the seller gave 6%" in page and "9,202 t dry is outside" in page


def test_the_agency_amends_its_report_until_someone_has_relied_on_it(port):
    report = f"inspections/{port.check(iron='16').row(LADING)['report']}/report"
    port.at("2025-04-29 14:00").act("LAB", report, values={"iron": "62", "moisture": "8"})
    text, amount = warning(port, "0001", "accept-quality")
    assert "by 2025-04-30 15:00" in text and amount == 9_844 * 930
    port.do("0002", "sign")
    assert "cannot be amended" in port.refused("LAB", report, values={"iron": "61", "moisture": "8"})


def test_a_letter_is_queried_and_can_be_amended_until_the_buyer_confirms(port):
    queried = warned(port.do("0001", "letter", dry_tonnes="1010", quality_premium="-150", file=scan()))
    assert "outside the 9,700 to 10,300 t" in queried and "Up to 90 either way" in queried
    assert "outside the 9,700" in port.page("0002", "confirm") and 'value="1010"' in port.page(
        "0001", "letter"
    )
    letter = {"dry_tonnes": "10100", "quality_premium": "-15"}
    assert port.do("0001", "letter", **letter, file=scan())["warnings"] == []
    assert "from 1,010 t at a premium of -150 to 10,100 t at -15" in port.page("0002")
    port.do("0002", "confirm")
    port.cannot("0001", "letter", **letter, file=scan())


def test_a_letter_for_goods_that_failed_or_have_not_come_is_queried(port):
    letter = {"dry_tonnes": "10000", "quality_premium": "0"}
    port.inspect(iron="55")
    assert "goods failed" in warned(port.do("0001", "letter", **letter, file=scan()))
    port.do("0002", "object", reason="They failed")
    port.do("0001", "notice", **NOTICE | {"arrival_day": "2025-05-06"})
    assert "due on 2025-05-06" in warned(port.do("0001", "letter", **letter, file=scan()))


def test_silence_says_what_it_accepts_and_what_that_costs(port):
    port.check()
    for firm, kind, words in (
        ("0002", "confirm-weight", "10,700 t"),
        ("0001", "accept-quality", "8% moisture"),
    ):
        text, amount = warning(port, firm, kind)
        assert words in text and amount == 9_007_260 and text in port.page(firm, kind)
    text, amount = warning(port, "0001", "sign")
    assert "pay the other side 1,800,000.00 yuan" in text and text in port.page("0001", "sign")
    assert warning(port, "PT1", "sign")[1] is None
    port.hand_over()
    assert "pays 9,007,260.00 yuan for 9,844 t" in warning(port, "0002", "confirm")[0]


@pytest.mark.slow
def test_failed_goods_are_called_failed_with_their_cost_and_the_real_last_day_for_others(port):
    port.check(iron="55")
    text, amount = warning(port, "0001", "accept-quality")
    assert "goods failed" in text and "pays the buyer 1,800,000.00 yuan" in text and amount == 1_800_000
    assert "The goods failed" in signed_in("0002").get("/ladings/").text
    # Goods for 05-08 need notice by 05-05, which is in the May holiday.
    assert f"{port.todos('0001', 'notice')[0].due_at:%m-%d}" == "04-30"
    port.at("2025-05-06 09:00")
    assert not port.todos("0001", "notice") and port.todos("0001", "ask-postponement")
    assert "Only a postponement gives more time" in port.page("0001", "notice")
    port.at("2025-05-08 16:00")
    assert "goods failed" in str(port.todos("0001", "lading_ended")[0].title)


@pytest.mark.slow
def test_no_new_todo_is_already_overdue(port):
    port.at("2025-05-06 09:00")
    before = set(Todo.objects.filter(state="open").values_list("pk", flat=True))
    port.check().do("0001", "ask-postponement", reason="Typhoon")
    port.at("2025-05-09 09:00").do("DCE", "refuse-postponement", reason="The port was open")
    (todo,) = port.todos("DCE", "find-fault")
    assert todo.due_at > clock.now() and todo.pk not in before
    port.sign()
    assert not port.todos("0001", "notify")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("user", "action", "reason"),
    [
        ("0002", "verify-brand", "has yet to show all the brand documents"),
        ("0002", "confirm-weight", "No weight awaits an answer"),
        ("0001", "reinspection", "No quality report awaits an answer"),
        ("PT1", "sign", "This comes first"),
        ("DCE", "refuse-postponement", "No request for a postponement"),
        ("0001", "letter", "Too late for today"),
    ],
)
def test_a_form_that_cannot_succeed_is_not_offered_and_says_why(port, user, action, reason):
    port.at("2025-04-28 14:10")
    assert f"/{action}/" not in port.page(user).split("Timeline")[0] and reason in port.page(user, action)
