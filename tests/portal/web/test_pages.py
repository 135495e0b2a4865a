"""Pages and the API, case by case."""

import base64
import hashlib
from io import BytesIO

import pytest
from django.core.management import call_command
from django.db import DatabaseError, transaction
from django.test import Client
from django.urls import reverse
from pypdf import PdfReader

from portal import models
from portal.models import Document
from portal.web import routes
from tests.support.pages import signed_in
from tests.support.world import B1, PASSWORD, S1


def test_the_calculator_page_shows_its_working(corn):
    def page(name, **inputs):
        return signed_in(None).post(f"/public/calculators/{name}/", inputs).text

    assert "699,000.00" in page("contract_value", contract="C2505", price="2,330", lots="30")
    assert "rounded down to the tick of 1: 2,327" in page("delivery_price", contract="c2505")
    assert "tick of 1: 2,400" in page(
        "delivery_price",
        contract="c2505",
        quotes="date,contract,settle,volume,turnover\n2025-05-06,c2505,2400,1,24005",
    )
    assert "16,924.00" in page(
        "invoice_charges",
        edition="dce-amended",
        payment="3384800",
        due="2022-01-28",
        delivered="2022/2/7",
        vat_rate="0.13",
    )
    assert "at most all 100 lots: 20" in page(
        "buyer_default_lots",
        edition="dce-amended",
        contract="v2201",
        price=8462,
        premium=0,
        due=4231000,
        paid=3554040,
    )
    assert "5,200.00" in page(
        "storage_fee", product="c", tonnes="500", first_day="2025/4/21", last_day="20250509"
    )
    assert "54,000.00" in page(
        "factory_compensation", price=800, behind_tonnes=100, undelivered_tonnes=50, refunded="on"
    )
    assert 'value="c25"' in page("contract_value", contract="c25", price="1", lots="1")


def test_a_form_asks_once_keeps_what_was_typed_and_takes_effect_once(corn):
    client, form = (
        signed_in("0001"),
        {"contract": "c2505", "account": S1, "place": "W1", "lots": "31", "submission": "s"},
    )
    refused = client.post("/declarations/new/", form).text
    assert "net short 30" in refused and 'value="31"' in refused
    form["lots"] = "10"
    assert "Nothing has been done yet" in client.post("/declarations/new/", form).text
    assert corn.get("DCE", "declarations/") == []
    assert [client.post("/declarations/new/", {**form, "confirmed": "1"}).status_code for _ in range(2)] == [
        302,
        302,
    ]
    assert corn.holdings()[f"{S1} frozen"] == 10


def test_an_expired_sign_in_moves_the_whole_page(db):
    response = Client().get(
        "/deliveries/", headers={"HX-Request": "true", "HX-Current-URL": "http://testserver/deliveries/"}
    )
    assert response["HX-Redirect"] == "/sign-in/?next=%2Fdeliveries%2F" and "HX-Request" in response["Vary"]


def test_a_program_signs_in_with_its_password_and_reads_refusals_in_its_language(corn):
    def post(password):
        headers = {
            "Authorization": "Basic " + base64.b64encode(f"0001:{password}".encode()).decode(),
            "Accept-Language": "zh-hans",
        }
        data = {"account": S1, "contract": "c2505", "place": "W1", "lots": 31}
        return Client(enforce_csrf_checks=True).post(
            "/api/v1/declarations/", data, "application/json", headers=headers
        )

    assert post("wrong").status_code == 401
    (error,) = post(PASSWORD).json()["errors"]
    assert (error["field"], error["article"]) == ("lots", "Delivery 11") and "第11条" in error["message"]


@pytest.mark.slow
def test_the_api_schema_is_valid_and_every_action_of_a_page_is_in_it(db, tmp_path):
    call_command("spectacular", "--validate", "--fail-on-warn", "--file", tmp_path / "schema.yaml")
    paths = Client().get("/api/v1/schema/").json()["paths"]
    in_api = {methods["post"].get("summary") for methods in paths.values() if "post" in methods}
    on_pages = {
        p.default_args["action"].title.template for _, p in routes.all_routes() if "action" in p.default_args
    }
    assert len(on_pages) > 15 and on_pages <= in_api


def test_a_notice_is_in_both_languages_never_changes_and_can_be_verified(matched):
    models.Client.objects.filter(pk=B1[4:]).update(name_en="Renamed <b>")
    pdf = matched.request("0002", "documents/N000002/pdf/").getvalue()
    chinese, english = (page.extract_text() for page in PdfReader(BytesIO(pdf)).pages)
    assert "交割通知单" in chinese and "699,000.00" in english and "Client 00000007" in english
    document = Document.objects.get(pk=2)
    with pytest.raises(DatabaseError), transaction.atomic():
        Document.objects.filter(pk=2).update(facts={})
    page = Client().get(reverse("verify", args=[document.token])).text
    assert (
        hashlib.sha256(pdf).hexdigest() in page
        and B1 not in page
        and document.token in english.replace("\n", "")
    )


def test_the_seller_does_not_see_the_buyers_earmark(matched):
    matched.post("0002", "deliveries/D000001/earmark/", amount="123456")
    assert [
        "123,456.00" in signed_in(user).get("/deliveries/D000001/").text for user in ("0001", "0002")
    ] == [False, True]


@pytest.mark.parametrize(
    ("route", "body"),
    [
        ("declarations/", "[" * 100_000),
        ("declarations/", "[]"),
        ("declarations/", '{"place": "\\ud800", "\\ud800": 1}'),
        ("declarations/", '{"lots": [1]}'),
        (
            "contracts/c2505/submit-receipts/",
            '{"receipts": [{"account": "000100001535", "place": "\\u0000", "lots": 1}]}',
        ),
        (
            "public/calculations/",
            '{"calculator": "contract_value", "inputs": {"contract": "c2505", "price": "1e-99999999", "lots": 1}}',
        ),
        ("public/calculations/", '{"calculator": "\\ud800"}'),
    ],
    ids=range(7),
)
def test_a_malformed_body_is_refused_in_the_one_error_shape(corn, route, body):
    response = signed_in("0001").post(f"/api/v1/{route}", body, "application/json")
    assert response.status_code == 400 and response.json()["errors"][0]["message"]


def test_paging_follows_its_cursor_and_survives_a_made_up_one(matched):
    client = signed_in("0001")
    for route in ("deliveries", "billings", "public/declarations"):
        first = client.get(f"/api/v1/{route}/?limit=1").json()
        second = client.get(first["next"]).json()
        assert first["results"] != second["results"] and second["next"] is None
    assert client.get("/api/v1/deliveries/?cursor=cD1hYmM=").status_code == 404
    assert "D000001" in client.get("/deliveries/?page=-1&per_page=-1").text
