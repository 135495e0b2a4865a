"""Schemathesis against the API, in process. Each request is undone, so all of them meet the same world.

Generated text is almost never a client, a place or a row, and would stop at the form. So most of a case's
values are swapped for real ones, and the rest stay as they were generated.
"""

import base64
import os
import re
from collections import Counter
from contextlib import contextmanager
from datetime import timedelta
from functools import cache
from random import Random

import hypothesis
from django import forms
from django.core import signals
from django.core.handlers.wsgi import WSGIHandler
from django.db import close_old_connections, transaction
from django.test import Client, override_settings
from django.urls import resolve

from portal import db
from portal.access.keys import keys
from portal.core import clock
from portal.core.permissions import Permission, may, scopes_of
from portal.models import Account, Contract, Document, User
from portal.web import fields
from portal.web.cases import PAGES
from rulebook.calculators import CALCULATORS
from tests.support.world import B1, DETAILS, PASSWORD, S1
from warehouses.models import Place

# `make fuzz` raises the first and changes the second.
EXAMPLES = int(os.environ.get("JIAOGE_FUZZ_EXAMPLES", 2))
SEED = int(os.environ.get("JIAOGE_FUZZ_SEED", 1))
_FIGURES = ["1", "1", "2", "10", "100", "0", "2330", "999999"]
_FRACTIONS = ["0.001", "0.5", "-1", "99999.99"]


class Outcome:
    def __init__(self):
        self.errors = {}
        self.statuses = Counter()
        # Each operation, with the last error that it gave.
        self.tried = {}
        # Operations that succeeded, or that a service refused.
        self.reached = set()


@cache
def _document():
    return Client().get("/api/v1/schema/").json()


@contextmanager
def _application():
    handler = WSGIHandler()

    def undone(environ, start_response):
        with transaction.atomic():
            response = handler(environ, start_response)
            body = b"".join(response)
            response.close()
            if environ["REQUEST_METHOD"] == "POST" and response.status_code < 300:
                db.check_constraints()
            transaction.set_rollback(True)
        return [body]

    for signal in (signals.request_started, signals.request_finished):
        signal.disconnect(close_old_connections)
    try:
        with override_settings(ALLOWED_HOSTS=["*"]):
            yield undone
    finally:
        for signal in (signals.request_started, signals.request_finished):
            signal.connect(close_old_connections)


class Values:
    """The codes and rows of the world as it stands."""

    def __init__(self):
        self.today = clock.today()
        contracts = list(Contract.objects.values_list("code", "product").order_by("code"))
        places = list(Place.objects.values_list("code", flat=True).order_by("code"))
        self.named = {
            "contract": [code for code, _ in contracts],
            "product": [product for _, product in contracts],
            "token": list(Document.objects.values_list("token", flat=True).order_by("pk")[:1]),
            "calculator": list(CALCULATORS),
            "tax_number": [DETAILS["tax_number"]],
            "serial": ["25000777"],
            "period": [f"{self.today:%Y-%m}"],
            "month": [f"{self.today:%Y-%m}"],
            **dict.fromkeys(("account", "owner", "buyer", "seller", "counterparty"), (S1, B1)),
            **dict.fromkeys(("place", "code", "first", "second"), places),
        }
        self.rows = cache(lambda model, user: list(model.objects.restrict(user).order_by("pk")[:20]))

    def real(self, random, name, field, user):
        """A value that could be right, or None."""
        day = self.today + timedelta(random.choice([0, 0, 1, 3, -1, -30, 100]))
        if isinstance(field, forms.FileField):
            return b"%PDF-1.7 a scan"
        if isinstance(field, forms.BooleanField | forms.MultipleChoiceField):
            return None
        if isinstance(field, fields.AgencyField):
            return "LAB"
        if isinstance(field, fields.NumberedField | fields.FirmField):
            return random.choice([row.number for row in self.rows(field.model, user)] or ["LAB"])
        if isinstance(field, fields.DayField) or name == "day":
            return str(day)
        if isinstance(field, forms.DateTimeField):
            return f"{min(day, self.today + timedelta(1))} 10:00"
        if isinstance(field, fields.LotsField | fields.NumberField):
            whole = isinstance(field, fields.LotsField) or random.random() < 0.8
            return random.choice(_FIGURES if whole else _FRACTIONS)
        if isinstance(field, fields.AccountField) and not isinstance(field, fields.TradingCodeField):
            return random.choice([row.pk for row in self.rows(Account, user)] or [S1])
        if self.named.get(name):
            return random.choice(self.named[name])
        return "Some words" if type(field) is forms.CharField and field.required else None


class _Fuzzer(Values):
    def __init__(self):
        super().__init__()
        self.outcome = Outcome()
        self.users = list(User.objects.select_related("party").order_by("pk"))
        for user in self.users:
            # So that each of them can make its own key.
            User.objects.filter(pk=user.pk, role="member").update(role="member_admin")
            user.refresh_from_db()
        self.secrets = {
            user: keys.create(by=user, user=user, name="Fuzz", scopes=scopes_of(user.role)).secret
            for user in self.users
        }

    def callers(self, operation):
        """The route's action, and the users and row numbers that come furthest with it."""
        view = resolve(re.sub(r"{\w+}", "x", operation.path)).func
        handler = getattr(view.cls, view.actions[operation.method])
        action = getattr(handler, "form", None)
        permission = getattr(handler, "permission", getattr(view.cls, "permission", Permission.SIGNED_IN))
        users = [user for user in self.users if may(user, permission)]
        if "{number}" not in operation.path:
            return action, permission, [(user, None) for user in users]
        model = action.model if action else getattr(view.cls(), "model", None)
        if not model:
            return action, permission, [(user, one) for user in users for one in self._pages(operation, user)]
        pairs = [(user, row) for user in users for row in self.rows(model, user)]
        if declared := getattr(action, "transition", None):
            pairs = [one for one in pairs if may(one[0], permission, *declared.firms(one[1]))] or pairs
            pairs = [(user, row) for user, row in pairs if not declared.obstacle(row, user)] or pairs
        return action, permission, [(user, row.number) for user, row in pairs] or [(users[0], None)]

    def _pages(self, operation, user):
        if "overviews" not in operation.path:
            return self.named["contract"]
        return ["D000001", *(row.number for page in PAGES for row in self.rows(page.model, user)[:1])]

    def make_real(self, case, random, action, user, number, *, wholly):
        def swap(values, known=()):
            for name in sorted({*values, *known}):
                field = action.base_fields.get(name) if action else None
                if (wholly or random.random() < 0.85) and (value := self.real(random, name, field, user)):
                    values[name] = value

        path = case.path_parameters or {}
        swap(path)
        if number and (wholly or random.random() < 0.95):
            path["number"] = number
        if not wholly:
            swap(case.query or {})
        if isinstance(case.body, dict):
            own = action.base_fields.items() if action else ()
            files = {name: one.required for name, one in own if isinstance(one, forms.FileField)}
            if any(files.values()) and wholly:
                case.media_type = "multipart/form-data"
            if wholly:
                case.body = {name: value for name, value in case.body.items() if name not in files}
            swap(case.body, [name for name, one in own if one.required])
            if case.media_type == "application/json":
                case.body |= {name: "scan" for name in files if name in case.body}

    def try_out(self, operation):
        from schemathesis import GenerationMode

        random, sent = Random(f"{SEED} {operation.label}"), []
        action, permission, callers = self.callers(operation)

        def is_valid(case):
            return case.meta.generation.mode == GenerationMode.POSITIVE

        def send(case):
            user, number = random.choice(callers)
            self.make_real(
                case,
                random,
                action,
                user,
                number,
                wholly=not sent or (is_valid(case) and random.random() < 0.3),
            )
            sent.append(case)
            basic = base64.b64encode(f"{user.username}:{PASSWORD}".encode()).decode()
            headers = {
                "Authorization": f"Bearer {self.secrets[user]}"
                if permission.is_for_keys
                else f"Basic {basic}",
                "Accept-Language": random.choice(["en", "zh-hans"]),
            }
            self.note(operation.label, case, user, case.call(headers=headers))

        strategy = operation.as_strategy()
        takes_input = operation.body or operation.query or operation.path_parameters
        if takes_input and EXAMPLES > 2:
            strategy |= operation.as_strategy(GenerationMode.NEGATIVE)
        settings = hypothesis.settings(
            max_examples=EXAMPLES,
            phases=[hypothesis.Phase.generate],
            suppress_health_check=list(hypothesis.HealthCheck),
        )
        hypothesis.seed(random.getrandbits(64))(settings(hypothesis.given(strategy)(send)))()

    def note(self, label, case, user, response):
        status = response.status_code
        self.outcome.statuses[status] += 1
        errors = response.json().get("errors") if status >= 400 else None
        self.outcome.tried[label] = errors
        if status >= 500 or (status >= 400 and not errors):
            sent = f"{case.path_parameters} {case.query} {case.headers} {case.body}"
            self.outcome.errors.setdefault(label, f"{status} as {user}: {sent!a}"[:600])
        elif status < 300 or (status == 400 and errors[0].keys() & {"article", "row"}):
            self.outcome.reached.add(label)


def fuzz(wanted):
    """Try each operation whose family, the first part of its path, passes the test."""
    # Imported here, because it takes a second and most runs of the tests do without it.
    import schemathesis

    document = _document()
    paths = {path: item for path, item in document["paths"].items() if wanted(path.split("/")[3])}
    # Without the sign-in schemes, for which it would generate headers of its own.
    paths = {
        path: {verb: {**one, "security": []} for verb, one in item.items()} for path, item in paths.items()
    }
    with _application() as application:
        schema = schemathesis.openapi.from_dict({**document, "paths": paths})
        schema.app = application
        fuzzer = _Fuzzer()
        for operation in schema.get_all_operations():
            fuzzer.try_out(operation.ok())
    outcome = fuzzer.outcome
    assert len(outcome.tried) == sum(map(len, paths.values()))
    print(f"{len(outcome.reached)} of {len(outcome.tried)} operations reached: {dict(outcome.statuses)}")
    for label in sorted(outcome.tried.keys() - outcome.reached):
        print(f"Not reached: {label} {outcome.tried[label]!a}"[:200])
    return outcome
