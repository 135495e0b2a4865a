"""Every route, by GET and by POST, as each user of `tests/support/route_rules.py`. What a request changes is undone."""

import gc
import logging
import re
from functools import cache
from random import Random

from django import forms
from django.apps import apps
from django.contrib.contenttypes.models import ContentType
from django.core.handlers.base import BaseHandler
from django.db import transaction
from django.test import RequestFactory

from delivery.models import Declaration
from portal.desk.subscription import open_feed
from portal.files import storage
from portal.files.attachments import WithAttachment
from portal.models import Document, Party, Todo, User
from portal.web.routes import all_routes
from tests.support.awkward import AWKWARD, misread
from tests.support.fuzzing import Values
from tests.support.pages import signed_in
from tests.support.route_rules import rules
from tests.support.world import S1, scan

# The row that each family of routes is tried on. All belong to members 0001 and 0002, or to the exchange.
ROWS = {
    "documents": "N000001", "console": "S000001", "steps": "S000001", "files": "U000001", "uploads": "U000001",
    "ledger": "E000001", "entries": "E000001", "funds": "F000001", "funds-requests": "F000001",
    "invoicing/invoices": "I000001", "invoices": "I000001", "invoicing/terms": "A000001", "invoice-terms": "A000001",
    "invoicing": "D000001", "billings": "D000001", "deliveries": "D000001", "receipts": "W000001",
    "intents": "Y000001", "certificates": "Q000001", "accounts": S1,
    "matching/preview": "c2505", "match-previews": "c2505", "matching": "M000001", "match-runs": "M000001",
    "obligations": "O000001", "defaults": "X000001", "overviews": "D000001", "keys": "K000001",
    "users": "US000001",
    "load-ins": "LI000001", "papers": "PP000001", "trucks": "TK000001", "inspections": "QR000001",
    "holds": "HD000001", "transfers": "TR000001", "load-outs": "LO000001", "appointments": "AP000001",
    "pickups": "PU000001", "samples": "SM000001", "disputes": "DS000001", "fees": "FE000001",
    "storage-bills": "SB000001", "storage-charges": "SC000001", "clearances": "CU000001",
    "efps": "EF000001", "efp-proofs": "PF000001", "handovers": "HO000001", "loads": "LD000001",
    "evidence": "EV000001", "deferrals": "DF000001", "approvals": "AR000001", "epidemics": "EP000001",
    "lading-intents": "LA000001", "ladings": "BL000001", "lading-papers": "LP000001", "remedies": "RM000001",
    "auctions": "AU000001", "bidders": "BD000001", "bids": "BI000001", "allotments": "AL000001",
    "contracts": "c2505", "obligations/#/receipts": "c2505", "places": "W1", "pickup-points": "PT000001",
}  # fmt: skip
# Those that exist only at ZCE, which are walked in a world of their own.
ZCE_ROWS = {
    "responses": "RS000001", "opt-outs": "OO000001", "notice-answers": "NA000001", "efp-intentions": "EI000001",
    "board-intentions": "BN000001", "shipments": "SH000001", "shipment-batches": "BT000001",
    "shipment-claims": "CL000001", "premium-invoices": "PI000001",
}  # fmt: skip
# The clients and deliveries of members 0001 and 0002, which those with no part in them must never read.
_PRIVATE = re.compile(rb"000[12]0000[0-9]{4}|Client 0000(15|000)|\bD00000")
_BY_SECRET = "calendar/feed/"
# The exchanges keep one register of clients and users.
_SHARED = {"Z": f"{_BY_SECRET}|clients|accounts|admin/portal/(client|account)"}


@cache
def routes():
    """For each route and method: its name in the rules, its address with blanks, the method, and any action."""
    found = []
    for written, pattern in all_routes():
        address = re.sub("<number>|<path:object_id>", "#", written.removeprefix("/"))
        name = address.removeprefix("api/v1/").strip("/") or "home"
        handlers = getattr(pattern.callback, "actions", {})
        action = getattr(pattern.callback.cls, handlers["post"]) if "post" in handlers else None
        action = pattern.default_args.get("action", getattr(action, "form", None))
        found.append((name, address, "GET", action))
        found.append((name + "/new" * (handlers.get("post") == "create"), address, "POST", action))
    return found


def rule_of(name, address, table):
    return f"v1/{name}" if address.startswith("api/v1/") and f"v1/{name}" in table else name


def cast(world):
    """The user of each letter. The languages alternate, so that most pages are seen in both."""
    other = "ZCE" if world.exchange == "DCE" else "DCE"
    users = {
        "S": ("0001", "member"), "A": ("0001", "member_admin"), "B": ("0002", "member"),
        "O": ("0003", "member_admin"), "W": ("WH1", "warehouse"), "F": ("FS1", "site"), "T": ("PT1", "site"),
        "L": ("LAB", "agency"), "X": (world.exchange, "exchange"), "Z": (other, "exchange"),
    }  # fmt: skip
    cookies = {}
    for letter, (firm, role) in users.items():
        Party.objects.get_or_create(code=firm, defaults={"kind": role, "name": firm})
        user = User.objects.filter(party=firm, role=role).order_by("pk").first()
        client = signed_in((user or world.user(f"{firm}-{letter}", firm, role)).username)
        cookies[letter] = "; ".join(f"{name}={one.value}" for name, one in client.cookies.items())
    return cookies | {"P": ""}


class Walk:
    def __init__(self, world):
        self.cookies, self.values, self.faults = cast(world), Values(), []
        # The test client would copy every template's context, which takes longer than a refusal does.
        self.handler, self.factory = BaseHandler(), RequestFactory()
        self.handler.load_middleware()
        self.seller = User.objects.get(username="0001")
        self.blanks = {
            "<slug:token>.ics": open_feed(by=self.seller).rpartition("/")[2],
            "<slug:token>|<token>": Document.objects.earliest("pk").token,
            "(?<=dates/)<code>|<contract>": "c2505",
            "<code>": "W1", "<product>": "c", "<name>": "contract_value", "<kind>": "declarations",
            "<id>": str(self.seller.pk), "<app_label>": "portal", "<url>": "nothing/",
            "<path:content_type_id>/#": f"{ContentType.objects.get_for_model(Document).pk}/1",
        }  # fmt: skip
        self.rows = ROWS | ZCE_ROWS | {"todos": Todo.objects.filter(party="0001").earliest("pk").number}
        # Pages on which the awkward text was shown, as text.
        self.shown = set()
        self.requests = 0
        if at_a_site := Declaration.objects.filter(place__operator="FS1").first():
            self.rows["declarations"] = at_a_site.number
        self._fill_rows()

    def _fill_rows(self):
        """Every row gets a file and a reason, and every user an awkward name."""
        file = {"file_sha256": storage.store(scan().read()), "file_type": "pdf"}
        for model in apps.get_models():
            if issubclass(model, WithAttachment):
                model.objects.filter(file_sha256="").update(**file)
            if any(field.name == "reason" for field in model._meta.fields):
                model.objects.filter(reason="").update(reason=AWKWARD)
        for user in User.objects.all():
            User.objects.filter(pk=user.pk).update(username=AWKWARD + user.username)

    def url(self, name, address):
        for blank, value in self.blanks.items():
            address = re.sub(blank, value, address)
        if "#" in address and name.startswith("admin/"):
            rows = apps.get_model(*name.split("/")[1:3]).objects.order_by("pk")
            return "/" + address.replace("#", str(rows[0].pk))
        if "#" in address:
            return "/" + address.replace("#", self.rows.get(name) or self.rows[name.split("/#")[0]])
        return f"/{address}"

    def body(self, action, welcome):
        """Those who get in send awkward text. The others send what could be right, to come as far as they can."""
        if not action:
            return {} if welcome else {"post": "yes"}
        random, body = Random(1), {}
        for name, field in action.base_fields.items():
            if welcome:
                body[name] = AWKWARD
            elif not field.required:
                continue
            elif isinstance(field, forms.FileField):
                body[name] = scan()
            elif value := self.values.real(random, name, field, self.seller):
                body[name] = value
            else:
                choices = field.choices if type(field) in (forms.ChoiceField, forms.TypedChoiceField) else ()
                body[name] = next((key for key, _ in choices if key), "true")
        return body

    def send(self, letter, method, url, body, language):
        headers = {"HTTP_COOKIE": self.cookies[letter], "HTTP_ACCEPT_LANGUAGE": language}
        request = (
            self.factory.get(url, **headers) if method == "GET" else self.factory.post(url, body, **headers)
        )
        request._dont_enforce_csrf_checks = True
        response = self.handler.get_response(request)
        content = response.getvalue()
        if file := getattr(response, "file_to_stream", None):
            file.close()
        self.requests += 1
        return response, content

    def try_route(self, name, address, method, action, who):
        """Whether the route takes this method."""
        url, languages = self.url(name, address), ["en", "zh-hans"]
        # The port has the site's role, and is a party only to bills of lading.
        users = [letter for letter in self.cookies if letter != "T" or name.startswith("lading")]
        welcome = [letter for letter in users if letter in who]
        if method == "POST" and not action:
            # Most such pages answer as they did to GET, which all of these have had.
            welcome = welcome[:1]
        # A page that only one user gets is opened twice, for the other language.
        again = welcome if len(welcome) == 1 and method == "GET" and not url.startswith("/api/") else []
        for letter in (*welcome, *again, *(letter for letter in users if letter not in who)):
            languages.reverse()
            body = self.body(action, letter in who) if method == "POST" else None
            response, content = self.send(letter, method, url, body, languages[0])
            status = response.status_code
            if status == 500 or (method == "POST" and status < 400):
                transaction.savepoint_rollback(self.start)
            if status == 405:
                # The view has no handler for the method, whoever asks.
                return False
            if name == "admin/portal/user/<id>/password":
                # Django itself escapes the name twice in this page's title.
                content = content.replace(b"&amp;lt;", b"&lt;")
            fault = self.judge(letter, who, url, response) or misread(response, content)
            if status == 200 and letter in "OZP" and not re.match(_SHARED.get(letter, _BY_SECRET), name):
                # A form's error gives the code of S1 as its example of a trading code.
                said = content.replace(S1.encode(), b"") if action and method == "POST" else content
                fault = fault or _PRIVATE.search(said)
            if fault:
                self.faults.append(f"{method} {url} as {letter}: {fault}")
            if b"&lt;zq&gt;" in content.partition(b"<main")[2]:
                self.shown.add(url)
        return True

    def judge(self, letter, who, url, response):
        status, to = response.status_code, response.get("Location", "")
        to_sign_in = re.match(r"/(sign-in|admin/login)/\?next=", to) or (url, to) == ("/", "/sign-in/")
        # The admin sends users to its front page when they ask for a row that they may not see.
        to_admin = to == "/admin/" and url != "/admin/login/"
        refused = status in (401, 403, 404) or to_sign_in or to_admin
        if status >= 500:
            return status
        if letter in who:
            return refused and f"refused with {status}"
        told_why = letter.lower() in who and status == 400 and url.startswith("/api/")
        return not (refused or told_why) and f"let in with {status}"

    def all_of(self, wanted):
        """Try the families that pass the test, and give what went wrong."""
        table, takes = rules(), {}
        self.start = transaction.savepoint()
        # Django would log a warning for each refusal.
        logging.disable(logging.WARNING)
        gc.freeze()
        try:
            for name, address, method, action in routes():
                if wanted(name.split("/")[0]):
                    who = table[rule_of(name, address, table)][method]
                    taken = self.try_route(name, address, method, action, who)
                    takes[address] = takes.get(address) or taken
        finally:
            logging.disable(logging.NOTSET)
            gc.unfreeze()
        print(f"{self.requests} requests")
        return self.faults + [
            f"{address} takes neither GET nor POST" for address in takes if not takes[address]
        ]
