"""A small exchange for tests. Reference data is written directly; all business goes through the API."""

from concurrent.futures import ThreadPoolExecutor
from datetime import datetime
from decimal import Decimal
from pathlib import Path
from threading import Barrier

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection, transaction
from django.db.models import Sum
from rest_framework.test import APIClient

from invoicing.ledger import balances
from invoicing.models import Entry
from portal.core import clock, integrity, steps
from portal.models import Account, Client, Contract, Party, Step, Todo, User, member_of
from rulebook.calendar import BEIJING
from rulebook.contracts import rules_for
from rulebook.prices import price_period
from rulebook.products import product_named
from tests.support.remembering import SEQUENCES, remembered
from warehouses.models import Designation, Place, Receipt

EXAMPLES = Path(__file__).resolve().parents[2] / "examples"
PASSWORD = "a test password"
S1, S2, S3 = "000100001535", "000100001536", "000100001537"
B1, B2, B3 = "000200000007", "000200000008", "000200000009"
OTHER = "000300000021"
DETAILS = {"name": "示例南方饲料", "tax_number": "91000000000000001N", "address": "示例路1号"}


def beijing(text):
    return datetime.fromisoformat(text).replace(tzinfo=BEIJING)


def scan(content=b"%PDF-1.7 a scan"):
    return SimpleUploadedFile("scan.pdf", content)


def at_once(*calls):
    """Run the calls together, each on its own database connection."""
    barrier = Barrier(len(calls))

    def run(call):
        try:
            barrier.wait()
            return call()
        finally:
            connection.close()

    with ThreadPoolExecutor(len(calls)) as pool:
        return list(pool.map(run, calls))


def move_clock(time):
    steps.advance(by=User.objects.filter(role="exchange").earliest("pk"), to=beijing(time))
    assert not Step.objects.filter(state="failed").values_list("report")


def restart_numbers():
    """Numbers such as D000001 come from sequences, which a rolled-back test leaves advanced."""
    with connection.cursor() as cursor:
        cursor.execute(f"SELECT setval(oid, 1, false) FROM {SEQUENCES}")


def built_once(build):
    """A fixture that a module's tests share. Each of them runs in a savepoint within it."""

    @pytest.fixture(scope="module")
    def shared(django_db_setup, django_db_blocker):
        with django_db_blocker.unblock(), transaction.atomic():
            yield build()
            transaction.set_rollback(True)

    return shared


class World:
    """Users are named after their firms: 0001, 0002, 0003, WH1, LAB, and DCE with its colleague DCE2."""

    exchange = "DCE"

    def __new__(cls, *_, **__):
        # Before any `__init__`, since a remembered step must start from the same numbers.
        restart_numbers()
        return super().__new__(cls)

    @remembered
    def __init__(self, start, **rehearsal):
        clock.start_rehearsal(beijing(start), **rehearsal)
        for code in ("0001", "0002", "0003", "WH1", "LAB"):
            kind = {"WH1": "warehouse", "LAB": "agency"}.get(code, "member")
            Party.objects.create(code=code, kind=kind, name=f"示例{code}", name_en=f"Example {code}")
            self.user(code, code, kind)
        for name in (self.exchange, f"{self.exchange}2"):
            self.user(name, self.exchange, "exchange")

    def user(self, name, party, role):
        return User.objects.create_user(
            name, PASSWORD, party_id=party, role=role, email=f"{name}@firm.example"
        )

    def request(self, user, route, data=None, **headers):
        client = APIClient()
        if user:
            client.force_authenticate(User.objects.get(username=user))
        if data is None:
            return client.get(f"/api/v1/{route}")
        return client.post(
            f"/api/v1/{route}", data, format="multipart" if "file" in data else "json", headers=headers
        )

    def post(self, user, route, **data):
        response = self.request(user, route, data)
        assert response.status_code < 300, response.json()
        return response.json()

    def refusal(self, user, route, **data):
        response = self.request(user, route, data)
        assert response.status_code in (400, 403), response.json()
        return " ".join(error["message"] for error in response.json()["errors"])

    def get(self, user, route):
        response = self.request(user, route)
        assert response.status_code == 200, response.json()
        answer = response.json()
        return answer.get("results", answer) if isinstance(answer, dict) else answer

    @remembered
    def at(self, time):
        move_clock(time)
        return self

    def account(self, code, kind="domestic"):
        Client.objects.get_or_create(
            code=code[4:], defaults={"name": f"客户{code[4:]}", "name_en": f"Client {code[4:]}", "kind": kind}
        )
        Account.objects.get_or_create(member_id=code[:4], client_id=code[4:])

    def place(self, code, product, premium=0, kind="storage", **fields):
        fields = {
            "exchange_id": product_named(product).exchange,
            "operator_id": "WH1",
            "name": code,
            "kind": kind,
            "takes_bonded": True,
            **fields,
        }
        Place.objects.get_or_create(code=code, defaults=fields)
        Designation.objects.get_or_create(place_id=code, product=product, defaults={"premium": premium})

    def contract(self, code, edition, last_trading_day=None):
        row = Contract.listed(code, edition)
        row.last_trading_day = last_trading_day
        row.save()

    def with_ports(self):
        Party.objects.create(code="PT1", kind="site", name="示例港务", name_en="Example Port")
        self.user("PT1", "PT1", "site")
        for code in ("P1", "P2"):
            self.place(code, "i", kind="port", operator_id="PT1")

    def receipts(self, owner, product, place, lots, bonded=False, **place_fields):
        self.account(owner)
        self.place(place, product, **place_fields)
        return self.post(
            self.exchange, "receipts/", owner=owner, product=product, place=place, lots=lots, bonded=bonded
        )

    def positions(self, day, contract, *rows):
        """Each row is (code, lots, opened); negative lots are short."""
        for code, _, _ in rows:
            self.account(code)
        records = [
            {
                "code": code,
                "contract": contract,
                "side": "long" if lots > 0 else "short",
                "lots": abs(lots),
                "opened": opened,
            }
            for code, lots, opened in rows
        ]
        return self.post(self.exchange, "uploads/", kind="positions", day=day, rows=records, load=True)

    def quotes(self, contract, settle, *days):
        """With no days, the whole period of the one-off price."""
        rules = rules_for(contract)
        turnover = str(Decimal(settle) * rules.value("multiplier") * 10)
        rows = [
            {
                "date": str(day),
                "contract": contract,
                "settle": str(settle),
                "volume": 10,
                "turnover": turnover,
            }
            for day in days or price_period(rules)
        ]
        return self.post(self.exchange, "uploads/", kind="quotes", rows=rows, load=True)

    def deposit(self, member, amount, kind="deposit"):
        reference = f"bank {Entry.objects.count()}"
        request = self.post(
            self.exchange,
            "funds-requests/",
            member=member,
            kind=kind,
            amount=str(amount),
            bank_reference=reference,
        )
        return self.post(f"{self.exchange}2", f"funds-requests/{request['number']}/approve/")

    def set_funds(self, member, amount):
        if change := Decimal(amount) - self.funds(member):
            self.deposit(member, abs(change), "deposit" if change > 0 else "withdrawal")

    def declare(self, account, contract, place, lots, approve=True):
        number = self.post(
            member_of(account), "declarations/", account=account, contract=contract, place=place, lots=lots
        )["number"]
        if approve:
            self.post(self.exchange, f"declarations/{number}/approve/")
        return number

    def invoice(self, delivery, amount, serial="25000001", confirm=True, **more):
        billing = self.get(self.exchange, f"billings/{delivery}/")
        number = self.post(
            member_of(billing["seller"]),
            f"billings/{delivery}/invoices/",
            serial=serial,
            amount=str(amount),
            **more,
        )["number"]
        if confirm:
            self.post(member_of(billing["buyer"]), f"invoices/{number}/confirm/")
        return number

    @remembered
    def with_corn(self):
        self.receipts(S1, "c", "W1", 30)
        self.receipts(S2, "c", "W2", 20, premium=-20)
        self.positions("2025-05-07", "c2505", *CORN)
        self.quotes("c2505", 2325, "2025-05-07")
        self.quotes("c2505", 2330, "2025-05-08")
        self.deposit("0002", 1_000_000)
        return self

    @remembered
    def match_corn(self):
        self.declare(S1, "c2505", "W1", 30)
        self.declare(S2, "c2505", "W2", 20)
        self.at("2025-05-08 14:00").post("0002", "intents/", account=B3, contract="c2505", first="W2")
        self.at("2025-05-09 09:00")
        # The others close their positions, so that later days have no one-off delivery.
        self.post(
            self.exchange, "uploads/", kind="positions", day="2025-05-12", empty_contracts="c2505", load=True
        )
        return self

    def funds(self, member):
        return balances.funds(self.exchange, member)

    def moved(self, kind, **where):
        return Entry.objects.filter(kind=kind, **where).aggregate(total=Sum("amount", default=0))["total"]

    def holdings(self):
        """Lots by owner and whether they are frozen."""
        totals = {}
        for receipt in Receipt.objects.filter(deregistered=False):
            key = receipt.owner_id + (" frozen" if receipt.held_for else "")
            totals[key] = totals.get(key, 0) + receipt.lots
        return totals

    def pairs(self):
        return sorted(
            (row["buyer"], row["seller"], row["place"] or "", row["lots"])
            for row in self.get(self.exchange, "deliveries/")
        )

    def todos(self, party, kind):
        return list(Todo.objects.filter(party=party, kind=kind, state="open").order_by("pk"))

    def audit(self):
        return integrity.problems()


CORN = [
    (S1, -30, "2025-03-04"),
    (S2, -20, "2025-03-10"),
    (S3, -40, "2025-03-20"),
    (B1, 30, "2025-03-03"),
    (B2, 40, "2025-03-17"),
    (B3, 20, "2025-04-01"),
]
