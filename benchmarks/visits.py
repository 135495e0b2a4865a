"""Every page and API list that the data at hand fills, found from the URL patterns so that none is forgotten."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any
from urllib.parse import urlencode, urlsplit

from django.contrib import admin
from django.db.models import Count, Model
from django.test import Client
from django.urls import URLPattern, resolve, reverse

from benchmarks import peak_day
from delivery.models import Declaration, Delivery, MatchRun, Obligation
from portal.models import Account, Contract, Document, Position, Todo, Upload, User
from portal.models.base import Restricted
from portal.web.lists import ListPage
from portal.web.routes import all_routes
from rulebook.calculators import CALCULATORS
from warehouses.models import Place, Receipt

ROLES = MEMBER, WAREHOUSE, STAFF, VISITOR = "member", "warehouse", "staff", "visitor"
# Pages that are plain functions do not say which table they show.
_MODELS: dict[str, type[Restricted]] = {
    "contract": Contract,
    "delivery": Delivery,
    "place": Place,
    "receipt": Receipt,
    "run": MatchRun,
    "upload": Upload,
}
# Of a table's rows, the one with the longest page.
_FULLEST: dict[type[Model], Any] = {MatchRun: "-pairs", Delivery: "-lots", Receipt: "-lots"}


@dataclass(frozen=True)
class Visit:
    role: str
    # The same at any scale, where `url` names one row.
    label: str
    url: str

    @property
    def is_api(self) -> bool:
        return self.url.startswith("/api/")


def users() -> dict[str, User | None]:
    """Pick a user for each role. The member buys for the most clients, and the warehouse runs every place."""
    buyers = Obligation.objects.filter(side="long").values_list("account__member").annotate(rows=Count("pk"))
    sellers = peak_day.rolling_receipts().values("owner__member")
    member, _ = buyers.filter(account__member__in=sellers).order_by("-rows", "account__member")[0]
    firms = {MEMBER: member, WAREHOUSE: "WH", STAFF: "DCE"}
    signed_in = {role: User.objects.filter(party=firm).earliest("pk") for role, firm in firms.items()}
    return {**signed_in, VISITOR: None}


def browser(user: User | None) -> Client:
    client = Client(headers={"Host": "localhost", "Accept-Language": "zh-hans"})
    if user:
        client.force_login(user)
    return client


def _arguments(pattern: URLPattern, user: User | None) -> list[str]:
    """What could fill the one blank in an address."""
    if pattern.name == "calculator":
        return list(CALCULATORS)
    if pattern.name == "verify":
        return list(Document.objects.order_by("-pk").values_list("token", flat=True)[:1])
    if pattern.name == "run-preview":
        waiting = Declaration.objects.filter(state__in=Declaration.STANDING).values_list("contract")
        return [code for code, _ in waiting.annotate(rows=Count("pk")).order_by("-rows", "contract")[:1]]
    shown_by = pattern.default_args.get("action") or getattr(pattern.callback, "view_class", None)
    model: Any = _MODELS.get(pattern.name or "") or getattr(shown_by, "model", None)
    if not model:
        return []
    public = not getattr(pattern.callback, "login_required", True)
    rows = model.objects.restrict(user) if user and not public else model.objects.all()
    return [row.number for row in rows.order_by(_FULLEST.get(model, "-pk"), "pk")[:1]]


def _queries(pattern: URLPattern, user: User | None, member: User) -> dict[str, dict[str, Any]]:
    """What people ask of a page beyond its first view."""
    held = Position.objects.restrict(member).order_by("pk")
    account = Account.objects.select_related("client").get(pk=held[0].account_id)
    if pattern.name == "search":
        return {"a contract": {"q": "m2505"}, "a client": {"q": account.client.name}}
    if pattern.name == "statement":
        return {"a month": {"member": member.party_id, "period": f"{peak_day.MATCHING_DAY:%Y-%m}"}}
    view: Any = getattr(pattern.callback, "view_class", object)
    if issubclass(view, ListPage) and view.model.objects.exists():
        return {"searched": {"q": "m2505"}}
    return {}


def _from_todos(user: User) -> Iterator[tuple[str, str]]:
    """The forms as a to-do opens them, filled in."""
    todos = Todo.objects.filter(party=user.party_id, state=Todo.State.OPEN, url__contains="?")
    for kind, url in todos.order_by("kind", "pk").distinct("kind").values_list("kind", "url"):
        yield f"/{resolve(urlsplit(url).path).route} (to-do: {kind})", url


def _reference_data() -> Iterator[tuple[str, str]]:
    yield "/admin/", reverse("admin:index")
    for model in admin.site._registry:
        route = f"admin:{model._meta.app_label}_{model._meta.model_name}"
        listing = reverse(f"{route}_changelist")
        yield listing, listing
        yield f"{listing}add/", reverse(f"{route}_add")
        if row := model._default_manager.order_by("pk").last():
            yield f"{listing}<id>/change/", reverse(f"{route}_change", args=[row.pk])


def _addresses(role: str, user: User | None, member: User) -> Iterator[tuple[str, str]]:
    for address, pattern in all_routes():
        if address.startswith("/admin/"):
            continue
        public = not getattr(pattern.callback, "login_required", True)
        if address.startswith("/api/"):
            if "<" not in address and pattern.name not in ("api-schema", "api-missing") and user:
                yield address, address
        elif (role in (MEMBER, VISITOR)) if address.startswith("/public/") else (user or public):
            if "<" in address:
                for index, argument in enumerate(_arguments(pattern, user)):
                    yield (
                        f"{address} ({argument})" if index else address,
                        reverse(pattern.name, args=[argument]),
                    )
                continue
            yield address, address
            for name, query in _queries(pattern, user, member).items():
                yield f"{address} ({name})", f"{address}?{urlencode(query)}"
    if user:
        yield from _from_todos(user)
    if role == STAFF:
        yield from _reference_data()


def candidates(people: dict[str, User | None]) -> list[Visit]:
    """List every address to try for each role. Some will prove to be downloads, or closed to the role."""
    member = people[MEMBER]
    assert member
    return [
        Visit(role, label, url)
        for role, user in people.items()
        for label, url in _addresses(role, user, member)
    ]
