from decimal import Decimal

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from portal.core import clock
from portal.models import Document, Setting, Step
from tests.support.pages import signed_in
from tests.support.world import B1, B2, B3, CORN, OTHER, S1, S2, S3, World, at_once, beijing

DECLARATION = {"account": S1, "contract": "c2505", "place": "W1", "lots": 30}
INTENT = {"account": B3, "contract": "c2505", "first": "W2"}


def test_a_declaration_freezes_its_receipts_and_splits_a_larger_one(corn):
    corn.declare(S1, "c2505", "W1", 12, approve=False)
    assert corn.holdings() == {S1: 18, f"{S1} frozen": 12, S2: 20}
    assert len(corn.todos("DCE", "review")) == 1
    assert corn.audit() == []


def test_declarations_end_at_half_past_eleven(corn):
    corn.at("2025-05-08 11:29:59").declare(S2, "c2505", "W2", 20)
    refusal = corn.at("2025-05-08 11:30").refusal("0001", "declarations/", **DECLARATION)
    assert "11:30" in refusal and "Delivery 11" in refusal


@pytest.mark.parametrize(
    ("time", "cause"),
    [
        ("2025-05-08 21:00", "Delivery 52"),
        ("2025-05-09 02:00", "Delivery 52"),
        ("2025-05-10 09:00", "to 2025-05-16"),
        ("2025-05-19 09:00", "to 2025-05-16"),
    ],
)
def test_no_declaration_at_night_on_a_weekend_or_on_the_last_trading_day(corn, time, cause):
    assert cause in corn.at(time).refusal("0001", "declarations/", **DECLARATION)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"lots": 31}, "net short 30"),
        ({"lots": 0}, "whole number"),
        ({"lots": "1.5"}, "1.5"),
        ({"place": "W2"}, "0 free lots"),
        ({"place": "W1:bonded"}, "no bonded delivery"),
        ({"place": "W9"}, "no place W9"),
        ({"account": S3}, "0 free lots"),
        ({"account": B1}, "not yours"),
        ({"contract": "c2507"}, "not known"),
        ({"lotz": 1}, "no such field"),
    ],
)
def test_a_refused_declaration_names_its_cause_and_leaves_nothing(corn, change, cause):
    assert cause in corn.refusal("0001", "declarations/", **DECLARATION | change)
    assert (corn.get("DCE", "declarations/"), corn.holdings()) == ([], {S1: 30, S2: 20})


def test_earlier_declarations_and_longs_at_other_members_count_against_the_position(corn):
    corn.positions("2025-05-07", "c2505", *CORN, ("0003" + S1[4:], 5, "2025-04-01"))
    corn.declare(S1, "c2505", "W1", 20)
    assert "net short 25 lots and has declared 20" in corn.refusal(
        "0001", "declarations/", **DECLARATION | {"lots": 6}
    )


def test_individuals_and_holders_of_odd_lots_are_barred(world):
    world.account(S2, "individual")
    world.receipts(S1, "j", "W1", 30)
    world.receipts(S3, "j", "W1", 30)
    world.positions(
        "2025-05-07", "j2505", (S1, -25, "2025-03-03"), (S2, -10, "2025-03-03"), (S3, -20, "2025-03-03")
    )
    for account, lots, cause in ((S1, 20, "Delivery 10"), (S2, 10, "individual"), (S3, 15, "units of 10")):
        assert cause in world.refusal(
            "0001", "declarations/", account=account, contract="j2505", place="W1", lots=lots
        )


@pytest.mark.parametrize(("product", "cause"), [("v", "no rolling delivery"), ("b", "factory receipts only")])
def test_a_products_own_limits(world, product, cause):
    world.receipts(S1, product, "W1", 30)
    world.positions("2025-05-07", f"{product}2505", (S1, -30, "2025-03-03"))
    assert cause in world.refusal("0001", "declarations/", **DECLARATION | {"contract": f"{product}2505"})


def test_a_declaration_is_public_from_half_past_one_and_then_cannot_be_withdrawn(corn):
    kept, withdrawn = corn.declare(S1, "c2505", "W1", 30), corn.declare(S2, "c2505", "W2", 20)
    corn.at("2025-05-08 13:29").post("0001", f"declarations/{withdrawn}/withdraw/")
    assert corn.get(None, "public/declarations/") == []
    # The time decides, even before the step that publishes has run.
    clock.move_to(beijing("2025-05-08 13:30"))
    assert "cannot be withdrawn" in corn.refusal("0001", f"declarations/{kept}/withdraw/")
    published = corn.at("2025-05-08 13:30").get(None, "public/declarations/")
    assert [(row["place"], row["lots"]) for row in published] == [("W1", 30)]
    assert corn.holdings() == {f"{S1} frozen": 30, S2: 20}


def test_a_rejected_or_unreviewed_declaration_frees_its_receipts_and_tells_the_member(corn):
    rejected = corn.declare(S1, "c2505", "W1", 30, approve=False)
    corn.declare(S2, "c2505", "W2", 20, approve=False)
    corn.post("DCE", f"declarations/{rejected}/reject/", reason="Pledged elsewhere")
    assert "already been decided" in corn.refusal("DCE", f"declarations/{rejected}/approve/")
    corn.at("2025-05-08 15:00")
    assert (corn.pairs(), corn.holdings()) == ([], {S1: 30, S2: 20})
    assert "Pledged elsewhere" in str(corn.todos("0001", "rejected")[0].title)
    assert len(corn.todos("0001", "lapsed")) == 1


def test_an_intent_needs_a_published_place_and_a_net_long_position(corn):
    corn.declare(S2, "c2505", "W2", 20)
    assert "has been published" in corn.refusal("0002", "intents/", **INTENT)
    corn.at("2025-05-08 13:30")
    assert "no net long" in corn.refusal("0001", "intents/", **INTENT | {"account": S1})
    assert "net long 20" in corn.refusal("0002", "intents/", **INTENT, lots=21)
    assert "must differ" in corn.refusal("0002", "intents/", **INTENT, second="W2")
    assert "Too late" in corn.at("2025-05-08 15:00").refusal("0002", "intents/", **INTENT)


def test_an_intent_can_be_replaced_or_withdrawn_and_lapses_with_its_day(corn):
    corn.declare(S2, "c2505", "W2", 10)
    corn.at("2025-05-08 14:00")
    withdrawn = corn.post("0002", "intents/", **INTENT | {"account": B2})["number"]
    corn.post("0002", f"intents/{withdrawn}/withdraw/")
    corn.post("0002", "intents/", **INTENT)
    corn.post("0002", "intents/", **INTENT, lots=4)
    corn.at("2025-05-09 09:00").declare(S2, "c2505", "W2", 10)
    corn.quotes("c2505", 2340, "2025-05-09")
    assert corn.at("2025-05-09 15:00").pairs() == [(B1, S2, "W2", 6), (B1, S2, "W2", 10), (B3, S2, "W2", 4)]


def test_the_close_matches_moves_margins_reduces_positions_and_tells_everyone(corn):
    corn.declare(S1, "c2505", "W1", 30)
    corn.declare(S2, "c2505", "W2", 20)
    corn.at("2025-05-08 14:00").post("0002", "intents/", **INTENT)
    corn.at("2025-05-08 15:00")
    assert corn.pairs() == [(B1, S1, "W1", 30), (B3, S2, "W2", 20)]
    # The margin is 20% of 50 lots x 10 t x 2,330, and each side pays 1 yuan a tonne.
    assert (corn.moved("advance"), corn.funds("0001"), corn.funds("0002")) == (233_000, 232_500, 999_500)
    assert {row["account"]: row["lots"] for row in corn.get("DCE", "positions/")} == {S3: 40, B2: 40}
    assert sorted(Document.objects.values_list("party", flat=True)) == ["0001", "0001", "0002", "0002"]
    assert len(corn.todos("WH1", "matched_here")) == 2
    assert [(todo.amount, todo.due_at) for todo in corn.todos("0002", "pay")] == [
        (559_200, beijing("2025-05-12 15:00")),
        (368_800, beijing("2025-05-12 15:00")),
    ]
    assert {todo.due_at for todo in corn.todos("0002", "invoice_details")} == {beijing("2025-05-09 15:00")}
    assert [
        (row["buying_member"], row["lots"], row["selling_member"])
        for row in corn.get(None, "public/pairings/")
    ] == [("0002", 50, "0001")]
    assert corn.audit() == []


def test_the_buyer_reads_why_and_the_seller_does_not_see_its_intent(matched):
    def reasons(user):
        return " ".join(line["text"] for line in matched.get(user, "deliveries/D000002/")["reasons"])

    assert "First intent for W2" in reasons("0002")
    assert "intent" not in reasons("0001")


def test_the_handover_moves_the_receipts_and_pays_eighty_per_cent(matched):
    assert matched.at("2025-05-12 14:59").holdings() == {f"{S1} frozen": 30, f"{S2} frozen": 20}
    assert matched.at("2025-05-12 15:00").holdings() == {B1: 30, B3: 20}
    assert (matched.moved("proceeds"), matched.funds("0002")) == (928_800, 71_500)
    assert matched.todos("0002", "pay") == []


def test_a_seller_short_of_its_declaration_delivers_the_rest_and_is_banned_for_a_year(corn):
    corn.declare(S1, "c2505", "W1", 30)
    corn.positions(
        "2025-05-08", "c2505", (S1, -25, "2025-03-04"), (S2, -5, "2025-03-10"), (B1, 30, "2025-03-03")
    )
    assert corn.at("2025-05-08 15:00").pairs() == [(B1, S1, "W1", 25)]
    assert corn.holdings()[S1] == 5
    assert len(corn.todos("0001", "ban")) == 1
    # The ban is the client's, at any member and in any contract of the product.
    elsewhere = "0003" + S1[4:]
    clock.move_to(beijing("2026-05-07 09:00"))
    corn.receipts(elsewhere, "c", "W1", 5)
    corn.positions("2026-05-06", "c2605", (elsewhere, -5, "2026-03-03"))
    assert "before 2026-05-08" in corn.refusal(
        "0003", "declarations/", account=elsewhere, contract="c2605", place="W1", lots=5
    )
    clock.move_to(beijing("2026-05-08 09:00"))
    assert corn.declare(elsewhere, "c2605", "W1", 5)


def test_an_individuals_lots_are_never_matched(corn):
    corn.account(OTHER, "individual")
    corn.positions("2025-05-07", "c2505", *CORN, (OTHER, 30, "2025-01-02"), (S2, -30, "2025-03-10"))
    corn.declare(S1, "c2505", "W1", 30)
    assert corn.at("2025-05-08 15:00").pairs() == [(B1, S1, "W1", 30)]


def test_bonded_goods_go_overseas_at_the_bonded_price_once_the_fees_are_set(world):
    world.account(B1, "qualified_foreign")
    world.account(B2, "overseas")
    world.receipts(S1, "i", "W1", 100, bonded=True, premium=Decimal("37.5"))
    world.positions(
        "2025-05-07",
        "i2505",
        (S1, -100, "2025-03-03"),
        (S2, -100, "2025-03-03"),
        (B1, 100, "2025-01-02"),
        (B2, 100, "2025-04-01"),
    )
    world.quotes("i2505", 760, "2025-05-08")
    world.deposit("0002", 6_000_000)
    world.declare(S1, "i2505", "W1:bonded", 100)
    assert "import_fees" in str(world.at("2025-05-08 15:00").todos("DCE", "step")[0].title)
    for name, value in (("import_fees", "1"), ("import_duty_rate", "0")):
        Setting.objects.create(exchange_id="DCE", product="i", name=name, value=value, since="2025-01-01")
    assert world.at("2025-05-12 15:00").pairs() == [(B2, S1, "W1", 100)]
    assert (world.moved("proceeds"), world.audit()) == (7_046_900, [])


def test_the_exchanges_own_quote_page_prices_a_delivery(db, shared_data):
    world = World("2014-01-06 09:00")
    world.receipts(S1, "a", "W1", 5)
    world.positions("2014-01-03", "a1401", (S1, -5, "2013-11-01"), (B1, 5, "2013-11-01"))
    world.declare(S1, "a1401", "W1", 5)
    page = SimpleUploadedFile("quotes.htm", (shared_data / "raw/dce_daily_quotes_20140106.htm").read_bytes())
    world.at("2014-01-06 15:10").post("DCE", "uploads/", kind="quotes", file=page, load=True)
    (delivery,) = world.at("2014-01-06 15:11").get("0002", "deliveries/")
    assert (Decimal(delivery["price"]), delivery["payment"]) == (4425, "221250.00")


def test_a_request_sent_again_with_its_key_takes_effect_once(corn):
    def send(lots):
        return corn.request("0001", "declarations/", DECLARATION | {"lots": lots}, **{"Idempotency-Key": "k"})

    assert send(10).json() == send(10).json()
    assert send(11).status_code == 400
    assert corn.holdings()[f"{S1} frozen"] == 10


@pytest.mark.slow
@pytest.mark.django_db(transaction=True)
def test_simultaneous_declarations_cannot_freeze_the_same_lots(corn):
    answers = at_once(*[lambda: corn.request("0001", "declarations/", DECLARATION | {"lots": 12})] * 6)
    assert sorted(answer.status_code for answer in answers) == [201, 201, 400, 400, 400, 400]
    assert (corn.holdings()[f"{S1} frozen"], corn.audit()) == (24, [])


@pytest.mark.django_db(transaction=True)
def test_simultaneous_repeats_get_one_answer(corn):
    answers = at_once(
        *[
            lambda: corn.request(
                "0001", "declarations/", DECLARATION | {"lots": 5}, **{"Idempotency-Key": "k"}
            )
        ]
        * 4
    )
    assert {answer.json()["number"] for answer in answers} == {corn.get("0001", "declarations/")[0]["number"]}
    assert corn.holdings()[f"{S1} frozen"] == 5


def test_staff_preview_a_match_without_storing_it(corn):
    corn.declare(S1, "c2505", "W1", 30)
    preview = corn.get("DCE", "match-previews/c2505/")
    assert ([(row["buyer"], row["lots"]) for row in preview["matches"]], preview["proved_minimal"]) == (
        [(B1, 30)],
        True,
    )
    assert corn.get("DCE", "match-runs/") == []
    corn.at("2025-05-08 15:00")
    assert "Proved minimal" in str(Step.objects.get(kind="rolling_match").report)


def test_a_buyer_that_lost_a_contested_place_reads_why(corn, client):
    corn.declare(S2, "c2505", "W2", 20)
    corn.at("2025-05-08 14:00")
    for buyer in (B1, B3):
        corn.post("0002", "intents/", **INTENT | {"account": buyer})
    lost = corn.at("2025-05-08 15:00").get("0002", f"intents/?account={B3}")[0]["outcome"]
    assert (
        "got 0" in lost[0]["text"]
        and "ranked 2 of 2, with an average holding period of 37.00" in lost[1]["text"]
    )
    client.force_login(corn.user("desk", "0002", "member"))
    assert "ranked 2 of 2" in client.get("/intents/").text


def test_the_invitation_to_declare_leaves_the_home_page_at_its_deadline(corn, client):
    client.force_login(corn.user("desk", "0001", "member"))
    shown = []
    for time in ("11:29", "11:30"):
        corn.at(f"2025-05-08 {time}")
        shown.append("Declare c2505" in client.get("/").text)
    assert shown == [True, False]


@pytest.mark.slow
def test_a_preview_is_paged_exports_whole_and_follows_a_new_intent(world):
    buyers = [f"0002{n:08}" for n in range(1, 31)]
    world.receipts(S1, "c", "W1", 30)
    world.positions(
        "2025-05-07", "c2505", (S1, -30, "2025-03-03"), *((one, 2, "2025-03-03") for one in buyers)
    )
    world.declare(S1, "c2505", "W1", 30)
    staff, url = signed_in("DCE"), "/matching/preview/c2505/"
    assert [one["buyer"] for one in staff.get(url).context["matches"]] == buyers[:15]
    world.at("2025-05-08 14:00")
    for one in buyers:
        world.post("0002", "intents/", account=one, contract="c2505", first="W1", lots=1)
    pages = [staff.get(url, {"page": page}).context["matches"] for page in (1, 2)]
    assert [[one["buyer"] for one in page] for page in pages] == [buyers[:25], buyers[25:]]
    exported = staff.get(url, {"export": "csv"}).getvalue().decode()
    assert all(one in exported for one in buyers)
